#pragma once

#include "fit/minimiser.hpp"
#include "partonflow/fit.hpp"

// Minima that are checked at the full accuracy, from one start or from many.
namespace partonflow::detail::inline fit {

/// Minima whose chi-square differs by less than this are equally low.
inline constexpr double kSameChi2 = 0.05;

struct CheckedMinimum : Minimum {
  Objective objective;  ///< With the grids and the errors that it ended with.
  Evaluation checked;   ///< The same point, as `compare` finds it.
};

/// Minimises on held grids, and goes on with finer ones if the residuals differ at the full accuracy. Errors
/// that follow the predictions (t0) are renewed likewise, unless `keeps_t0`. It throws only if the start is
/// invalid.
CheckedMinimum checked_minimum(Objective objective, Evaluation start, Descent descent,
                               bool with_errors = false, bool keeps_t0 = true);

/// Where seeded starts around the problem's own end, in the order of the starts. Invalid ones are left out.
std::vector<CheckedMinimum> from_other_starts(const Objective& objective, const Solved& start,
                                              const FitOptions& options);

/// Gaussian random numbers that depend on the seed and the stream alone.
std::vector<double> seeded_normals(std::uint64_t seed, std::uint64_t stream, std::size_t count);

}  // namespace partonflow::detail::inline fit
