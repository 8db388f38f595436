#pragma once

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "data/residuals.hpp"

namespace partonflow::detail::inline card {

/// The subject, the denominator or else the nucleon beside a nucleus, and the further nuclei.
std::vector<Hadron> hadrons_of(const CardData& card);

/// The target of a data set, or the denominator of a ratio.
struct Side {
  std::size_t hadron = 0;
  std::optional<Target> target = {};  ///< If it is made by isospin.
  bool is_nucleus = false;
  bool is_isoscalar = false;

  DisSettings settings(DisSettings of_card) const;
  bool operator==(const Side&) const = default;
};

/// The points of all sets that are predicted from the same side, which share the work at each scale.
struct Pool {
  /// One side of one set.
  struct Share {
    std::size_t set = 0;
    std::size_t side = 0;
    std::ptrdiff_t begin = 0;
    std::ptrdiff_t end = 0;

    std::vector<double> of(const std::vector<double>& all) const {
      return {all.begin() + begin, all.begin() + end};
    }
  };

  Side side;
  std::vector<DisPoint> points = {};
  std::vector<Share> shares = {};
  mutable std::optional<Predictor> predictor = {};
};

/// A card's measurements after their cuts, with the hadrons that they are predicted from.
class ComparedData {
 public:
  ComparedData(const CardData& card, const DataBlock& block);

  /// With the card's own settings it is prepared once, at the first call, which must not race with another.
  Predictor predictor(const Pool& pool, const Table& example, const DisSettings& dis) const;

  CompareOptions options;
  Cuts cuts;
  std::vector<DataSet> sets;
  std::vector<DataSetFit> fits;            ///< Their descriptions.
  std::vector<std::vector<Side>> sides;    ///< For each set.
  std::vector<std::string> own_cuts;       ///< Empty where they are the common ones.
  std::vector<std::vector<Point>> needed;  ///< Of each hadron.
  std::vector<Pool> pools;
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> files;

 private:
  void add(const DataFile& file);
  void add_side(const Target& target, const std::string& source);
  void add_to_pool(const Side& side);
  Cuts cuts_of(const CompareOptions& given) const;
  /// A nuclear input of that mass number as it stands; failing that, a proton by isospin.
  Side side_for(const Target& target, bool is_denominator, const std::string& source) const;

  DisSettings dis_;
  std::vector<Input> inputs_;  ///< Of the hadrons' first members.
};

/// `band`, if not empty, is the predictions' uncertainty.
Comparison compare_data(const CardData& card, const ComparedData& data, const ByDataSet& band = {});

}  // namespace partonflow::detail::inline card
