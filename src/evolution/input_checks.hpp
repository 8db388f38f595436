#pragma once

#include <optional>
#include <string>

#include "partonflow/input.hpp"
#include "qcd/flavours14.hpp"
#include "settings/notices.hpp"
#include "solver/table_data.hpp"

// Whether an input looks like what it should be, wherever it comes from.
namespace partonflow::detail::inline evolution {

/// The integrals of x f and of f, from x_min to 1.
struct Integrals {
  Flavours14 momenta;
  Flavours14 numbers;

  double momentum() const;
  double valence(Flavour quark) const;
};

Integrals integrals_of(const Input::Sampler& sample, double x_min, const Input::PhotonSampler& photon = {});

/// A warning if the momentum sum above x_min is far above 1; `what` names the distributions.
std::optional<std::string> momentum_warning(const std::string& what, const Input::Sampler& sample,
                                            double x_min);

/// The same check for a function that no reader has seen. `start` holds its values on the layout's grid, and
/// it is called again only if those look wrong.
Notices function_notices(const Input& input, const Layout& layout, Columns start);

}  // namespace partonflow::detail::inline evolution
