// The four-loop non-singlet kernels of Moch, Ruijl, Ueda, Vermaseren and Vogt, arXiv:1707.08315, with
// the terms in nf^2 and nf^3 of arXiv:1610.07477. They are coefficients of (alpha_s / 4 pi)^4, and each array
// runs over the powers of nf.
#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {
namespace {

/// The large-Nc limit, with the logarithm of 1 - x that all other approximations share.
constexpr std::array kManyColours = {
    Kernel{[](X z) {
             return 25000 * (z.x1 * (poly(z.x, 3.5254, 8.6935, -1.5051, 1.8300) + 11.410 * z.l1) +
                             z.l0 * (z.x * (11.883 - 0.09066 * z.l0) + 13.376 * z.l1)) +
                    poly(z.l0, -29733.85 - 2601.749, 51671.33, 17120.95, 2863.226, 297.8255, 16, 0.5) +
                    (19069.80 - 2118.867) * z.l1;
           },
           {21209.02},
           25796.17},
    Kernel{[](X z) {
             return 25000 * (z.x1 * (poly(z.x, -0.74077, 1.4860, -0.23631, 0.31584) + 2.5251 * z.l1) +
                             z.l0 * (z.x * poly(z.l0, 2.2242, -0.02460, 0.00310) + 2.5203 * z.l1)) +
                    poly(z.l0, 8115.605 + 312.1643, -9239.374, -2917.312, -430.5308, -36, -4.0 / 3) +
                    (337.9310 - 3079.761) * z.l1;
           },
           {-5179.372},
           -5819.607}};

constexpr Kernel kPlusNf2{
    [](X z) {
      return 250 * (z.x1 * (poly(z.x, 3.0008, 0.8619, -0.12411, 0.31595) + 0.03394 * z.l1) +
                    z.l0 * (0.40431 * z.l1 - z.x * poly(z.l0, 0.37529, 0.21684, 0.02295))) +
             poly(z.l0, -376.0092, 393.0056, 112.5705, 16.52675, 0.7901235) + 26.68861 * z.l1;
    },
    {195.5772},
    193.8591};
constexpr Kernel kMinusNf2{
    [](X z) {
      return 250 * (z.x1 * (poly(z.x, 3.2206, 1.7507, 0.13281, 0.45969) + 2.7511 * z.l1) +
                    z.l0 * (3.2709 * z.l1 + z.x * poly(z.l0, 1.5641, -0.37902, -0.03248))) +
             poly(z.l0, -376.0092, 437.8810, 128.2948, 19.59945, 0.9876543) + 26.68861 * z.l1;
    },
    kPlusNf2.plus, kPlusNf2.delta};
constexpr Kernel kNf3{[](X z) {
                        return poly(z.l0, -2.426296 - 0.8460488 * z.x,
                                    0.5267490 * z.over_x1 - 3.687243 + 3.160494 * z.x,
                                    1.448560 * z.x - 1.316872 * (z.over_x1 + 0.1),
                                    0.131687 * (1 + z.x) - 0.2633745 * z.over_x1);
                      },
                      {3.272344},
                      3.014982};

/// What the limit leaves out, in two approximations.
template <std::size_t Powers>
using Pair = std::array<std::array<Kernel, Powers>, 2>;

double small_x_of_plus(X z) { return -sq(sq(z.l0)) * poly(z.l0, 55.87553, 2.831276, 0.1488340); }
double small_x_of_plus_nf(X z) { return sq(sq(z.l0)) * (4.658436 + 0.2798354 * z.l0); }

constexpr Pair<2> kRestOfPlus = {
    {{Kernel{[](X z) {
               return z.x1 * (3948.16 - 2464.61 * z.x * (2 - z.x) - sq(z.l1) * (1777.27 + 204.183 * z.l1)) -
                      sq(z.l0) * (1839.44 + 402.156 * z.l0) + 507.152 + small_x_of_plus(z);
             },
             {-507.152},
             -2405.03},
      Kernel{[](X z) {
               return z.x1 * (z.x * (-1116.34 + 1071.24 * z.x) - z.l1 * (143.813 + 18.8803 * sq(z.l1))) -
                      sq(z.l0) * (59.3041 + 8.4620 * z.l0) - 7.33927 + small_x_of_plus_nf(z);
             },
             {7.33927},
             267.965}},
     {Kernel{[](X z) {
               return z.x1 * (z.x * (8698.39 - 10490.47 * z.x) + sq(z.l1) * (-173.936 + 223.078 * z.l1)) +
                      poly(z.l0, 505.209, 1389.73, 189.576) + small_x_of_plus(z);
             },
             {-505.209},
             -2394.47},
      Kernel{[](X z) {
               return z.x1 * (-690.151 - 656.386 * sq(z.x) + z.l1 * (-745.573 + 8.61438 * sq(z.l1))) +
                      sq(z.l0) * (133.702 + 34.0569 * z.l0) - 7.53662 + small_x_of_plus_nf(z);
             },
             {7.53662},
             269.028}}}};

constexpr Pair<2> kRestOfMinus = {
    {{Kernel{[](X z) {
               return z.x1 * (5992.88 * (1 + 2 * z.x) + 31321.44 * sq(z.x) +
                              z.l1 * (31897.82 + 4653.76 * z.l1)) +
                      poly(z.l0, 511.228, -1618.07, 0, 2.25480, 0, 6 * 0.4964335, 0.4964335);
             },
             {-511.228},
             -2426.05},
      Kernel{[](X z) {
               return z.x1 *
                          (114.457 * (1 + 2 * z.x) + 2570.73 * sq(z.x) + z.l1 * (1856.63 + 440.17 * z.l1)) +
                      poly(sq(z.l0), -7.08645, -127.012, 2.69618);
             },
             {7.08645},
             266.624}},
     {Kernel{[](X z) {
               return z.x1 * (z.x * (4043.59 - 15386.6 * z.x) + z.l1 * (-3997.39 + 511.567 * sq(z.l1))) +
                      poly(z.l0, 502.481, 0, 1532.96, 31.6023, 0, 18 * 0.4964335, 0.4964335);
             },
             {-502.481},
             -2380.255},
      Kernel{[](X z) {
               return z.x1 * (-335.995 * (2 + z.x) - 1605.91 * sq(z.x) +
                              z.l1 * (-1360.04 + 38.7337 * sq(z.l1))) +
                      poly(z.l0, -7.82077, 0, -9.76627, 0, 0, 0.14218);
             },
             {7.82077},
             270.468}}}};

// From nf^1.
constexpr Pair<1> kApproximateSea = {
    {{Kernel{[](X z) {
       return z.x1 * (z.x * (4989.2 - 1607.73 * z.x) + sq(z.l1) * (60.40 + 4.685 * z.l1)) +
              z.l0 * poly(z.l0, 3687.6, 3296.6, 1271.11, 533.44, 97.27, 4);
     }}},
     {Kernel{[](X z) {
       return z.x1 * (1030.79 * z.x + 1266.77 * (2 - sq(z.x)) - z.l1 * (254.63 + 0.28953 * sq(z.l1))) +
              z.l0 * poly(z.l0, 2987.83, 273.05, -923.48, -236.76, -33.886, -4);
     }}}}};
constexpr Kernel kSeaNf2{[](X z) {
  return 250 * (z.x1 * (poly(z.x, -4.7656, 1.6908, 0.1703) + 0.17155 * z.l1) +
                z.l0 * (z.x * poly(z.l0, -0.41652, 0.90777, 0.12478) + 0.17191 * z.l1)) -
         z.l0 * poly(z.l0, 647.3971, 66.41219, 5.353347, 5.925926, 0.3950617) +
         z.x1 * z.l1 * (19.70002 - 3.435474 * z.l1);
}};

template <std::size_t Powers>
KernelSum chosen(const Pair<Powers>& pair, int variation, int nf, int lowest = 0) {
  const auto one = [&](int which) { return in_powers_of_nf(pair.at(which), nf, lowest); };
  return variation == 0 ? 0.5 * (one(0) + one(1)) : one(variation - 1);
}

}  // namespace

NonSinglet non_singlet_2024(int nf, const N3loKernels& choice) {
  const KernelSum shared = in_powers_of_nf(kManyColours, nf) + cube(nf) * sum_of(kNf3);
  return {shared + chosen(kRestOfPlus, choice.plus, nf) + sq(nf) * sum_of(kPlusNf2),
          shared + chosen(kRestOfMinus, choice.minus, nf) + sq(nf) * sum_of(kMinusNf2),
          chosen(kApproximateSea, choice.sea, nf, 1) + sq(nf) * sum_of(kSeaNf2)};
}

}  // namespace partonflow::detail::inline qcd::n3lo
