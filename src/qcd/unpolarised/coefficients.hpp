#pragma once

#include "numerics/kernel.hpp"

namespace partonflow::detail {

enum class Function { f2, fl, xf3 };

/// One order of a massless coefficient function at mu_r = mu_f = Q: the coefficient of
/// (alpha_s / 2 pi)^order. The last two are for one flavour q + qbar.
struct Coefficients {
  KernelSum plus;   ///< Acts on q + qbar.
  KernelSum minus;  ///< Acts on q - qbar.
  KernelSum singlet;
  KernelSum gluon;
};

Coefficients coefficient_functions(Function function, int order, int nf);

}  // namespace partonflow::detail
