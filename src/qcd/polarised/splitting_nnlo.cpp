// The parametrised NNLO kernels of Moch, Vermaseren and Vogt, as coefficients of (alpha_s / 4 pi)^3.
// Each array runs over the powers of nf.
#include "qcd/notation.hpp"
#include "qcd/polarised/formulas.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::polarised {
namespace {

// arXiv:1506.04517; from nf^1.
constexpr std::array kSea = {Kernel{[](X z) {
  return z.x1 * (poly(z.x, 179.1, 117.8, -385.5, 75.94) +
                 z.l0 * poly(z.l0, -29.29 + 460.8 * z.x, -42.97 + 8.818 * z.x) + 2.681 * z.l1);
}}};

// arXiv:1409.5131, (4.9); from nf^1.
constexpr std::array kPureSinglet = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.x, -1362.6, 1617.4, -674.8, 167.41) -
                     z.l0 * poly(z.l0, 739.0 - 232.57 * z.l1, 368.6 - 349.9 * z.x, 90.9198 + 81.50 * z.x,
                                 344.0 / 27) -
                     z.l1 * poly(z.l1, 204.76, 12.61, 6.541));
    }},
    Kernel{[](X z) {
      return z.x1 * (poly(z.x, 49.13, -30.77, -4.307, -0.5094) +
                     z.l0 * poly(z.l0, 45.482, 13.287 + 10.657 * z.x, 1.1741 - 0.8253 * z.x) +
                     z.l1 * (9.517 + 1.7805 * z.l1));
    }}};

// arXiv:1409.5131, (4.10); from nf^1.
constexpr std::array kQG = {
    Kernel{[](X z) {
      return poly(z.x, -2972.4, 4672, -1221.6, -18.0) -
             z.l0 * poly(z.l0, 1461.2 - 825.4 * z.l1, 894.8 - 1145.3 * z.x, 385.64 + 73.30 * z.x, 151.0 / 3) +
             z.l1 * poly(z.l1, 278.32, -90.26, -5.30, 3.784);
    }},
    Kernel{[](X z) {
      return poly(z.x, 499.65, -432.18, -141.63, -11.34) +
             z.l0 * poly(z.l0, 526.3 - 47.30 * z.l1, 196.96 + 179.1 * z.x, 30.739 + 10.186 * z.x, 16.0 / 9) +
             z.l1 * poly(z.l1, -6.256, 7.32, 0.7374);
    }}};

// arXiv:1409.5131, (4.11)
constexpr std::array kGQ = {
    Kernel{[](X z) {
      return poly(z.x, 6159, -3825.9, 1942, -742.1) +
             z.l0 *
                 poly(z.l0, 4046.6 - 1424.8 * z.l1, 2140 - 850.7 * z.x, 888.003 + 175.1 * z.x, 11512.0 / 81) +
             z.l1 * poly(z.l1, 1843.7, 451.55, 59.3, 5.143);
    }},
    Kernel{[](X z) {
      return poly(z.x, -301.07, -296.0, 406.13, -101.62) -
             z.l0 * poly(z.l0, 308.98 + 16.18 * z.l1, 202.46 + 126.53 * z.x, 39.3872 + 30.023 * z.x,
                         128.0 / 27) -
             z.l1 * poly(z.l1, 171.78, 47.86, 4.963);
    }},
    Kernel{[](X z) { return 16.0 / 27 * poly(z.l1, -12 + 10 * z.x, 8 + 2 * z.x, 6 - 3 * z.x); }}};

// arXiv:1409.5131, (4.12)
constexpr std::array kGG = {
    Kernel{[](X z) {
             return poly(z.x, 30988, -39925, 13447, -4576) +
                    z.l0 * poly(z.l0, 23091 - 12292 * z.l1, 10902 - 863 * z.x, 3777.5 + 1167 * z.x, 504) +
                    z.l1 * (3801 - 13247 * z.x1);
           },
           {2643.521},
           4427.762},
    Kernel{[](X z) {
             return poly(z.x, -1173.5, 2648.6, -2160.8, 1251.7) -
                    z.l0 * poly(z.l0, 3524 + 7932 * z.l1, 1877.2 - 613.1 * z.x, 357.798 - 131 * z.x,
                                766.0 / 27) -
                    z.l1 * (295.7 + 6746 * z.x1);
           },
           {-412.172},
           -528.536},
    Kernel{[](X z) {
             return poly(z.x, -16.606, 32.905, -18.30, 2.637) -
                    z.l0 * poly(z.l0, 13.29 + 16.944 * z.l1, 6.679 - 15.764 * z.x, 1.1809) - 0.210 * z.l1;
           },
           {-16.0 / 9},
           6.4607}};

}  // namespace

Splitting splitting_nnlo(int nf) {
  const Splitting p = unpolarised::splitting_nnlo(nf);
  return {.plus = p.minus,
          .minus = p.plus,
          .valence = p.plus + kThreeLoops * in_powers_of_nf(kSea, nf, 1),
          .qq = p.minus + kThreeLoops * in_powers_of_nf(kPureSinglet, nf, 1),
          .qg = kThreeLoops * in_powers_of_nf(kQG, nf, 1),
          .gq = kThreeLoops * in_powers_of_nf(kGQ, nf),
          .gg = kThreeLoops * in_powers_of_nf(kGG, nf)};
}

}  // namespace partonflow::detail::inline qcd::polarised
