#include <fmt/core.h>

#include "partonflow/errors.hpp"
#include "predict/data_prediction.hpp"
#include "predict/pipeline.hpp"

namespace partonflow {

DataPredictor::DataPredictor(const DataSet& data, const Table& example, const DisSettings& settings,
                             const std::optional<Table>& denominator) {
  const detail::Hadrons sides = {detail::Hadron(example), detail::Hadron(denominator.value_or(example))};
  const detail::DataPlan plan({&data, 1}, sides, settings, true);
  prediction_ = plan.prediction(settings);
  for (std::size_t side = 0; side < (plan.has_ratios() ? 2U : 1U); ++side)
    nuclei_.emplace_back(sides[side].mass_number, sides[side].protons);
  values(example, denominator);
  notices_ = plan.doubts({&data, 1}, sides, settings).all();
}

std::vector<double> DataPredictor::values(const Table& table, const std::optional<Table>& denominator) const {
  const detail::Tables tables{{table, denominator.value_or(table)}};
  for (std::size_t side = 0; side < nuclei_.size(); ++side) {
    const Table& given = tables.values[side].value();
    const auto [mass_number, protons] = nuclei_[side];
    if (given.mass_number() != mass_number)
      throw InputError(fmt::format("the table has A = {}, but the example had A = {}; prepare for this one",
                                   given.mass_number(), mass_number));
    if (given.protons() && given.protons() != protons)
      throw InputError(
          fmt::format("the table has Z = {}, which the example did not have; prepare for this one",
                      given.protons().value_or(0)));
  }
  return prediction_->evaluate(tables, nullptr).values;
}

std::vector<double> predict(const DataSet& data, const PdfMember& member, const DisSettings& settings,
                            std::vector<Notice>* notices) {
  const detail::Hadrons hadrons = {detail::Hadron({member.input(), member.theory(), member})};
  const detail::DataPlan plan({&data, 1}, hadrons, settings);
  if (notices != nullptr) *notices = plan.doubts({&data, 1}, hadrons, settings).all();
  std::vector<double> values;
  detail::predict_members(hadrons, *plan.prediction(settings), {},
                          [&](std::size_t /*place*/, const detail::Predicted& found,
                              const detail::Tables& /*tables*/) { values = found.values; });
  return values;
}

}  // namespace partonflow
