#pragma once

#include "fit/basis.hpp"

namespace partonflow::detail::inline fit {

/// Where a slope vanishes at the minimum, as that of b^2 does at 0, the curvature of chi-square lies in the
/// second derivatives of the residuals alone. This appends their upward part to the slopes as further rows,
/// which act as springs around the point, so that the method of Gauss and Newton becomes Newton's. It takes
/// slopes once for each parameter, and leaves out those that have none nearby.
void add_stiffness(const Objective& objective, const Solved& at, const VectorXd& residuals, Slopes& slopes);

/// At a minimum, it adds a spring for each flat direction along which chi-square does curve.
void stiffen_flat_directions(const Objective& objective, const Evaluation& at, Slopes& slopes);

/// The change of the residuals from one point to another, with that of the springs.
VectorXd displacement(const Slopes& slopes, const Evaluation& from, const Evaluation& to);

}  // namespace partonflow::detail::inline fit
