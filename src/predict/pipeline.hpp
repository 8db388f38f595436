#pragma once

#include "partonflow/card.hpp"
#include "predict/ensemble.hpp"
#include "predict/hadrons.hpp"
#include "predict/prediction.hpp"

// The one way from hadrons to checked predictions.
namespace partonflow::detail::inline predict {

struct Request {
  std::optional<double> accuracy = {};
  RunOptions run = {};
  std::vector<Needs> more =
      {};  ///< For each hadron, what the caller wants of its table beside the prediction.
};

/// How good the predictions of all members are.
struct Quality {
  Notices notices;
  std::optional<double> asked;  ///< Without it, the input limits the accuracy.
  double reached = 0;
  double floor = 0;
  std::string uncertainty = {};  ///< The rule by which the members were combined, if they were.

  /// Adds the entries on the accuracy, and gives the results these notices.
  void describe(Results& results) const;
};

using TakeMember = std::function<void(std::size_t place, const Predicted&, const Tables&)>;

/// Makes the tables that a prediction needs, and hands over its values for each member in turn. Hadrons with
/// several members go member by member, and one with a single member serves them all.
Quality predict_members(const Hadrons& hadrons, const Prediction& prediction, const Request& request,
                        const TakeMember& take);

/// For the first hadron that has an ensemble, if one has.
std::optional<MemberSpread> spread_of(const Hadrons& hadrons, double confidence_level);
/// Tells the quality of the rule and its doubts.
Uncertainty result_of(const MemberSpread& spread, Quality& quality);

void add_notice(Results& results, const Notice& notice);

/// Structure functions need the distributions better than asked, if anything was asked.
double gain_for(const Hadron& hadron, const Needs& needs, std::optional<double> accuracy);

}  // namespace partonflow::detail::inline predict
