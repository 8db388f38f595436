#include <fmt/core.h>

#include "observables/point_weights.hpp"
#include "partonflow/data.hpp"

namespace partonflow {
namespace {

Predictor side_of(const DataSet& data, const Target& target, const Table& table, DisSettings settings) {
  const detail::Provenance& input = table.data().input;
  const bool stands = target.nucleons > 1 && input.mass_number == target.nucleons;
  if (!stands && !input.is_proton) {
    throw InputError(
        fmt::format("{}: the data are for Z = {}, A = {}, and the table is neither that nucleus nor a "
                    "proton; give one of these, "
                    "and the denominator of a ratio apart",
                    data.file.string(), target.protons, target.nucleons));
  }
  settings.target = stands ? std::nullopt : std::optional(target);
  settings.isoscalar = (settings.isoscalar || data.isoscalar) && target.nucleons > 1;
  std::vector<DisPoint> points;
  for (const Measurement& measurement : data.points) points.push_back(measurement.point);
  return {table, std::move(points), settings};
}

}  // namespace

DataPredictor::DataPredictor(const DataSet& data, const Table& example, const DisSettings& settings,
                             const std::optional<Table>& denominator) {
  const auto add = [&](const Target& target, const Table& table) {
    sides_.push_back(side_of(data, target, table, settings));
    mass_numbers_.push_back(table.mass_number());
  };
  add(data.target, example);
  if (data.denominator) add(*data.denominator, denominator.value_or(example));
}

std::vector<double> DataPredictor::values(const Table& table, const std::optional<Table>& denominator) const {
  const auto of_side = [&](std::size_t side, const Table& source) {
    if (source.mass_number() != mass_numbers_[side])
      throw InputError(fmt::format("the table has A = {}, but the example had A = {}; prepare for this one",
                                   source.mass_number(), mass_numbers_[side]));
    return sides_[side].values(source);
  };
  std::vector<double> result = of_side(0, table);
  if (sides_.size() > 1)
    std::ranges::transform(result, of_side(1, denominator.value_or(table)), result.begin(), std::divides{});
  return result;
}

std::vector<double> predict(const DataSet& data, const PdfMember& member, const DisSettings& settings) {
  if (data.points.empty()) return {};
  Options options;
  for (const Measurement& m : data.points)
    options.points.push_back({detail::nachtmann_x(m.point.x, m.point.q, settings),
                              detail::factorisation_scale(m.point.q, settings)});
  const Table table = member.table(options);
  return DataPredictor(data, table, settings).values(table);
}

}  // namespace partonflow
