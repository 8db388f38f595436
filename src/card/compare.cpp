#include "partonflow/compare.hpp"

#include <fmt/format.h>

#include <cmath>

#include "card/compared_data.hpp"
#include "card/comparison_report.hpp"
#include "card/members.hpp"
#include "predict/ensemble.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

struct Predictions {
  std::vector<double> values;
  std::vector<double> errors;
};

class Comparer {
 public:
  Comparer(const CardData& card, const ComparedData& data)
      : card_(card), data_(data), hadrons_(hadrons_of(card)), members_(data.sets.size()) {
    for (const Hadron& hadron : hadrons_) {
      if (banded_ == nullptr && hadron.block.is_whole_set) banded_ = &hadron.block.set.value();
    }
  }

  Comparison compare(const ByDataSet& band) {
    Results& results = comparison_.points;
    results.warnings = data_.warnings;
    results.settings = describe(card_, true);
    results.inputs = data_.files;
    results.inputs.insert(results.inputs.end(), card_.files.begin(), card_.files.end());
    results.settings.emplace_back("cuts", cuts_text(data_.cuts));
    for (std::size_t hadron = 0; hadron < hadrons_.size(); ++hadron) predict(hadron);
    ComparisonParts parts{.form = data_.options.chi2.value_or(Chi2Form::covariance),
                          .own_cuts = data_.own_cuts,
                          .has_band = banded_ != nullptr || !band.empty(),
                          .has_errors = data_.options.errors,
                          .data = data_.sets};
    for (std::size_t set = 0; set < data_.sets.size(); ++set) {
      Predictions central = of_member(set, 0);
      parts.predictions.push_back(std::move(central.values));
      parts.errors.push_back(std::move(central.errors));
      parts.bands.push_back(band.empty() ? band_of(set) : Uncertainty{{}, band[set], band[set]});
    }
    comparison_.data_sets = data_.fits;
    report(parts, comparison_);
    if (banded_ != nullptr)
      results.settings.emplace_back(
          "uncertainty", MemberSpread(Ensemble(*banded_), card_.output.confidence_level).description());
    describe_accuracy(results, card_.accuracy, reached_ + approximation_, floor_);
    warn_of_approximations(results, card_.accuracy, approximation_);
    return std::move(comparison_);
  }

 private:
  /// For every member of one hadron, the sides that it makes.
  void predict(std::size_t hadron) {
    if (data_.needed[hadron].empty()) return;
    const TableRequest request{
        {.accuracy = card_.accuracy, .points = data_.needed[hadron], .checkpoint = data_.options.checkpoint}};
    for_each_table(card_, hadrons_[hadron], request, [&](std::size_t place, const Table& table) {
      merge_warnings(comparison_.points.warnings, table.warnings());
      reached_ = std::max(reached_, table.accuracy());
      floor_ = std::max(floor_, table.accuracy_scope().floor);
      for (const Pool& pool : data_.pools) {
        if (pool.side.hadron != hadron) continue;
        const Predictor predictor = data_.predictor(pool, table, card_.dis);
        const std::vector<double> values = predictor.values(table);
        const std::vector<double> errors =
            data_.options.errors && place == 0 ? predictor.errors(table) : std::vector<double>();
        for (const Pool::Share& share : pool.shares)
          members_[share.set][share.side].push_back(
              {share.of(values), errors.empty() ? errors : share.of(errors)});
        if (place == 0) note_approximations(predictor.approximation_errors(table), values);
      }
    });
  }

  void note_approximations(const std::vector<double>& errors, const std::vector<double>& values) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (values[i] != 0) approximation_ = std::max(approximation_, errors[i] / std::abs(values[i]));
    }
  }

  Predictions of_member(std::size_t set, std::size_t place) const {
    if (data_.sets[set].points.empty()) return {};
    // A single member serves all of the other side's.
    const auto of_side = [&](std::size_t side) {
      return members_[set][side][members_[set][side].size() > 1 ? place : 0];
    };
    Predictions result = of_side(0);
    if (data_.sides[set].size() == 1) return result;
    const Predictions below = of_side(1);
    for (std::size_t i = 0; i < result.values.size(); ++i) {
      result.values[i] /= below.values[i];
      if (place == 0 && !result.errors.empty())
        result.errors[i] =
            (result.errors[i] + std::abs(result.values[i]) * below.errors[i]) / std::abs(below.values[i]);
    }
    return result;
  }

  /// Ratios are taken member by member, so that what the two sides share cancels.
  Uncertainty band_of(std::size_t set) {
    if (banded_ == nullptr) return {};
    MemberSpread spread(Ensemble(*banded_), card_.output.confidence_level);
    for (int member = 0; member < banded_->size(); ++member) spread.add(of_member(set, member).values);
    Uncertainty band = spread.result();
    merge_warnings(comparison_.points.warnings, band.warnings);
    return band;
  }

  const CardData& card_;
  const ComparedData& data_;
  std::vector<Hadron> hadrons_;
  const PdfSet* banded_ = nullptr;  ///< The set whose members give the uncertainty, if any.
  std::vector<std::array<std::vector<Predictions>, 2>> members_;  ///< [set][side][member]
  double reached_ = 0;
  double approximation_ = 0;
  double floor_ = 0;
  Comparison comparison_;
};

Card card_of(const SetData& set, const std::string& member) {
  return Card::parse(fmt::format("input: {{lhapdf: {}, member: {}, evolve: false}}",
                                 in_quotes(set.folder.string()), member));
}

}  // namespace

Comparison compare_data(const CardData& card, const ComparedData& data, const ByDataSet& band) {
  return Comparer(card, data).compare(band);
}

}  // namespace detail::inline card

Comparison compare(const Card& card, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  return card.data().located([&] {
    const detail::DataBlock block(card.data().top()["data"], card.data().folder, options, files);
    if (block.files.empty())
      throw InputError("there are no data; name files after the card, or under 'files' in its block 'data'");
    return compare_data(card.data(), detail::ComparedData(card.data(), block));
  });
}

Comparison compare(const PdfMember& member, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  return compare(detail::card_of(*member.data().metadata.set, std::to_string(member.data().number)), files,
                 options);
}

Comparison compare(const PdfSet& set, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  return compare(detail::card_of(set.data(), set.size() > 1 ? "all" : "0"), files, options);
}

}  // namespace partonflow
