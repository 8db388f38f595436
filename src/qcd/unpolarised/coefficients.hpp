#pragma once

#include "qcd/kernels.hpp"

namespace partonflow::detail {

enum class Function { f2, fl, xf3 };

Coefficients coefficient_functions(Function function, int order, int nf);

}  // namespace partonflow::detail
