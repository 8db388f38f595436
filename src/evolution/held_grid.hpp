#pragma once

#include "partonflow/derivatives.hpp"
#include "solver/solver.hpp"

namespace partonflow::detail::inline evolution {

/// A direction, with the theory a little way ahead and behind. They have the same thresholds.
struct Variation {
  Input::Sampler input;
  Input::Sampler nucleon;
  Theory ahead;
  Theory behind;
  double distance = 1;
  Input::PhotonSampler photon = {};
};

struct DerivativeData {
  struct Term {
    double factor;
    Table table;
  };
  struct Along {
    Term tangent;
    /// If the coupling changes: the table's layout with that ahead and behind, and their distance.
    std::shared_ptr<const Layout> ahead = {};
    std::shared_ptr<const Layout> behind = {};
    double distance = 1;
    std::vector<Term> differences = {};  ///< Further terms, each in a theory of its own.
  };

  Table table;
  std::vector<Along> directions = {};
  std::vector<std::string> warnings = {};
};

/// For a direction with differences. Throws RangeError if they lie on both sides of a threshold at this
/// scale.
void require_same_flavours(const DerivativeData::Along& along, double q);

/// Evolves on the grid of an earlier result, so that its own results are smooth in the input and the theory.
/// They are not checked, and have no error estimates. Safe to share between threads.
class HeldGrid {
 public:
  /// `example` is from this evolver.
  HeldGrid(Evolver evolver, const Table& example)
      : evolver_(std::move(evolver)), layout_(example.data().layout) {}
  /// The layout has the columns of the evolver's theory.
  HeldGrid(Evolver evolver, std::shared_ptr<const Layout> layout)
      : evolver_(std::move(evolver)), layout_(std::move(layout)) {}

  Table evolve(const Theory& theory, const Input& input) const {
    return derivatives(theory, input, {}).table;
  }
  /// The result also covers the scales of `more` points.
  DerivativeData derivatives(const Theory& theory, const Input& input, std::span<const Variation> variations,
                             std::span<const Point> more = {}) const;

 private:
  /// The example's, unless the thresholds or the start have moved, or it lacks a scale.
  Route route_for(const Problem& problem) const;

  Evolver evolver_;
  std::shared_ptr<const Layout> layout_;
};

}  // namespace partonflow::detail::inline evolution
