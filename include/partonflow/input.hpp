#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "partonflow/flavour.hpp"
#include "partonflow/theory.hpp"

namespace partonflow {

namespace detail::inline evolution {
struct InputOrigin;
}

/// The distributions x f(x) at a starting scale. A batch calls them from several threads at once.
struct Input {
  /// Fills xf[i], which arrives zeroed, for x[i].
  using Sampler = std::function<void(std::span<const double> x, std::span<Partons> xf)>;
  using PhotonSampler = std::function<void(std::span<const double> x, std::span<double> xf)>;

  Input(Scale start, std::function<Partons(double x)> xf);
  Input(Scale start, Sampler sampler);

  /// The same distributions as those of a nucleus, per nucleon. With `free_nucleon`, recombination is
  /// driven by that nucleon's gluon; without, by the nucleus's own. Another mass number forgets `protons`.
  Input in_nucleus(int a, const std::optional<Input>& free_nucleon = {}) const;

  /// A set of fragmentation functions may start its heavy quarks from functions of their own, which `sample`
  /// does not hold. This is the highest scale at which one that lies ahead does so.
  std::optional<double> last_heavy_start(const Theory& theory) const;

  Scale scale;
  Sampler sample;
  double x_min = 0;  ///< It is never sampled below this.
  /// For interpolated inputs: the accuracy that is worth aiming at when none is asked for.
  std::optional<double> bearable_accuracy;
  bool is_proton = true;  ///< If not, structure functions refuse to apply isospin to it.
  int mass_number = 1;
  std::shared_ptr<const Input> nucleon;
  std::vector<std::string> warnings;  ///< Passed on to the result.
  /// Internal: the errors and kinks of a set or a table. Without it, an input counts as exact.
  std::shared_ptr<const detail::InputOrigin> origin;
  /// If it is known, evolution as another kind draws a warning.
  std::optional<Kind> kind;
  /// For Theory::qed. Without it the photon starts from zero.
  PhotonSampler photon;
  /// The Z of a nucleus, if it is known. It is ignored unless it lies between 0 and the mass number.
  std::optional<int> protons;
  /// An error of all its values, as from the integrals of sum rules. It adds to a result's errors and
  /// accuracy.
  double relative_error = 0;
};

/// "les-houches", "les-houches-polarised", "mrs-g", "sk-nucleon" or "sk-calcium", at its published scale.
Input preset(std::string_view name);

}  // namespace partonflow
