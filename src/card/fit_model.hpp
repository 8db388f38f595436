#pragma once

#include "card/compared_data.hpp"
#include "evolution/held_grid.hpp"
#include "fit/minimiser.hpp"

namespace partonflow::detail::inline card {

/// Chi-square as a function of some of a card's parameters, for one thread.
class FitModel {
 public:
  /// `varied` are places among the card's parameters. `noise` is as in residuals_of, and then for each prior.
  FitModel(CardData card, const ComparedData& data, std::vector<std::size_t> varied,
           std::vector<double> noise = {});

  /// From the card's values. The grids are held while it steps, and checked at the end.
  Minimum minimum(int most_steps,
                  const std::function<void(const std::vector<double>&, double)>& on_step = {});

  /// These three are at the last point whose slopes were taken, which is the minimum.
  const CardData& card() const { return card_; }
  const std::vector<ByDataSet>& prediction_slopes() const { return prediction_slopes_; }
  /// [varied][parameter]: the others follow through their sum rules.
  const Matrix& parameter_slopes() const { return parameter_slopes_; }
  /// Why the last trial point was rejected, if one was.
  const std::string& rejection() const { return rejection_; }

 private:
  /// The card a little way on both sides of a parameter's value.
  struct Neighbours {
    CardData ahead;
    CardData behind;
    double distance;
  };

  CardData card_at(const std::vector<double>& values) const;
  Neighbours neighbours(std::size_t place, double share) const;
  void hold_grids();
  /// With `along`, their slopes too: [0] is the predictions, and [1 + k] their slopes along k.
  std::vector<ByDataSet> predict(const CardData& card, std::span<const Neighbours> along = {}) const;
  Residuals residuals(const CardData& card, const ByDataSet& predictions, bool with_slopes) const;
  Residuals linearised(const std::vector<double>& values);

  CardData card_;
  const ComparedData& data_;
  std::vector<std::size_t> varied_;
  std::vector<double> noise_;
  std::vector<std::optional<Evolver>> evolvers_;  ///< For each hadron that is needed.
  std::vector<std::optional<HeldGrid>> grids_;
  std::vector<ByDataSet> prediction_slopes_;
  Matrix parameter_slopes_;
  std::string rejection_;
};

}  // namespace partonflow::detail::inline card
