#pragma once

#include <memory>

#include <mutex>
#include <tuple>
#include "evolution/physics.hpp"
#include "partonflow/flavour.hpp"

namespace partonflow::detail::inline evolution {

/// The columns of a table: the 13 flavours of each copy or level, and then the higher-twist gluon or the
/// photon.
struct FlavourColumns {
  FlavourColumns(const Theory& theory, const Medium& medium)
      : checked(kFlavourCount + (theory.qed ? 1 : 0)),
        driver((medium.copies() - 1) * kFlavourCount),
        count(driver + checked * levels_of(theory) + (has_higher_twist(theory) ? 1 : 0)) {}

  Index driving_gluon() const { return driver + index_of(Flavour::g); }
  Index higher_twist() const { return count - 1; }

  Index checked;  ///< The first ones, which are the result.
  Index driver;   ///< The first column of the copy whose gluon recombines.
  Index count;
};

/// The stages of the last model. They do not depend on the coupling or the masses. Safe to share between
/// threads.
struct StageCache {
  using Key = std::tuple<Kind, Order, MassScheme, bool, bool, int, bool, std::pair<int, int>, bool, bool,
                         Index, bool, N3loKernels>;

  std::mutex mutex;
  Key key;
  std::shared_ptr<const Stages> stages;
};

/// The equations of all flavours, for the stages that a route passes.
Model flavour_model(std::shared_ptr<const Physics> physics, const Route& route, StageCache* cache = nullptr);

}  // namespace partonflow::detail::inline evolution
