// Buza, Matiounine, Smith, Migneron and van Neerven, hep-ph/9601302, appendix A, for F2 and FL; Hekhorn,
// arXiv:1910.01536, for xF3.
#include <cmath>

#include "qcd/massive/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::massive {

CutKernels pair_from_light_quark(double xi) {
  const auto at = [xi](double v, double* out) {
    const double eta = (1 + xi / 4) * std::expm1(v);
    const double r = 1 / (1 + eta);  // 4 m^2 / s
    const double z = xi * r / (xi * r + 4);
    const double y = 4 / (xi * r + 4);
    const double b1 = std::sqrt(eta * r);
    const double b2 = std::sqrt(eta * r + r * z);
    const double l1 = std::log(sq(1 + b1) / r);
    const double l3 = b2 * std::log(sq(b1 + b2) / (r * z));
    const double ratio = (1 + b1) / (1 + b2);
    const double small = r / ((1 + b1) * (1 + b2));
    const double h = l1 * std::log((1 + b2) / z / std::sqrt(r)) - dilogarithm_of(y * ratio) +
                     dilogarithm_of(y * small) + dilogarithm_of(small) - dilogarithm_of(ratio);
    const double r2 = r * r;
    const double norm = z / (324 * y);
    const double common = b1 * (1436 + 10 * r) + h * poly(y, 288, -288, 144 - 108 * r2) +
                          l1 * (216 - 27 * r2 - 144 * y) - l3 * (912 - 552 * r * y);
    out[0] = norm * (common + y * (b1 * poly(y, -3032 - 364 * r, 2488 + 5108 * r, -6456 * r) +
                                   r2 * (972 * h * sq(y) * z - l1 * poly(y, 54, 486, -972)) +
                                   l3 * poly(y, 1344, -816 - 2496 * r, 2256 * r)));
    out[1] = norm * 6 * y *
             (b1 * poly(y, 92 * r - 152, 200 + 532 * r, -744 * r) +
              r2 * (108 * h * sq(y) * z - l1 * poly(y, 18, 54, -108)) + l3 * z * (48 - 264 * r * y));
    out[2] = norm * (common + y * (b1 * poly(y, -2120 - 916 * r, 1744 + 1640 * r, -1200 * r) +
                                   r2 * (108 * h * sq(y) + l1 * (54 - 108 * y)) +
                                   l3 * poly(y, 1056, -672 - 912 * r, 600 * r)));
  };
  return {std::log1p(4 / xi), 3, at};
}

}  // namespace partonflow::detail::inline qcd::massive
