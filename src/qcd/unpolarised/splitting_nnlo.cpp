// The parametrised NNLO kernels of Moch, Vermaseren and Vogt, as coefficients of (alpha_s / 4 pi)^3.
// Each array runs over the powers of nf.
#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::unpolarised {
namespace {

// hep-ph/0403192, (4.22) and (4.23). The nf^2 part is exact, and the same in both.
constexpr Kernel kNonSingletNf2{
    [](X z) {
      return (32 * z.x * z.l0 * z.over_x1 * (3 * z.l0 + 10) + 64 + poly(z.l0, 384, 352, 48) * z.x1) *
             (1.0 / 81);
    },
    {-64.0 / 81},
    1.13067};

constexpr std::array kPlus = {Kernel{[](X z) {
                                       return poly(z.x, 1641.1, -3135, 243.6, -522.1) +
                                              z.l0 * poly(z.l0, 1258, 294.9, 2400.0 / 81, 128.0 / 81) +
                                              z.l1 * poly(z.l0, 714.1, 563.9, 256.8);
                                     },
                                     {1174.898},
                                     1295.384},
                              Kernel{[](X z) {
                                       return poly(z.x, -197, 381.1, 72.94, 44.79) -
                                              z.l0 *
                                                  poly(z.l0, 152.6, 2608.0 / 81, 192.0 / 81 + 1.497 * z.x) -
                                              z.l1 * (5120.0 / 81 + 56.66 * z.l0);
                                     },
                                     {-183.187},
                                     -173.927}};

constexpr std::array kMinus = {Kernel{[](X z) {
                                        return poly(z.x, 1860.2, -3505, 297, -433.2) +
                                               z.l0 * poly(z.l0, 1465.2, 399.2, 2880.0 / 81, 116.0 / 81) +
                                               z.l1 * poly(z.l0, 714.1, 684, 251.2);
                                      },
                                      {1174.898},
                                      1295.470},
                               Kernel{[](X z) {
                                        return poly(z.x, -216.62, 406.5, 77.89, 34.76) -
                                               z.l0 *
                                                   poly(z.l0, 172.69, 3216.0 / 81, 256.0 / 81 + 1.136 * z.x) -
                                               z.l1 * (5120.0 / 81 + 65.43 * z.l0);
                                      },
                                      {-183.187},
                                      -173.933}};

// hep-ph/0403192, (4.24); from nf^1.
constexpr std::array kSea = {Kernel{[](X z) {
  return z.x1 * (poly(z.x, 151.49, 44.51, -43.12, 4.820) - z.l1 * (163.9 * z.over_x + 7.208 * z.x)) +
         z.l0 * (poly(z.l0, 178.04, 6.892, -80.0 / 27, 40.0 / 27) + z.l1 * (-173.1 + 46.18 * z.l0));
}}};

// hep-ph/0404111, (4.32); from nf^1.
constexpr std::array kPureSinglet = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.x, 177.4, 392.9, -101.4) - z.over_x * (506 + 3584.0 / 27 * z.l0) +
                     z.l0 * poly(z.l0, -661.6, 131.4, -400.0 / 9, 160.0 / 27) -
                     z.l1 * (poly(z.l1, 72.11, 9.751, 5.926) + 57.04 * z.l0));
    }},
    Kernel{[](X z) {
      return z.x1 *
             (poly(z.x, 100.1, -125.2, 49.26, -12.59) + 256.0 / 81 * z.over_x +
              z.l0 * poly(z.l0, 61.75, 17.89, 32.0 / 27) + z.l1 * (5.944 + 1.778 * z.l1 - 1.889 * z.l0));
    }}};

// hep-ph/0404111, (4.33); from nf^1.
constexpr std::array kQG = {
    Kernel{[](X z) {
      return poly(z.x, 2522, -3316, 2126) - z.over_x * (1268.3 + 896.0 / 3 * z.l0) +
             z.l0 * poly(z.l0, 424.9, 881.5, -44.0 / 3 - 252.5 * z.x, 536.0 / 27) +
             z.l1 * poly(z.l1, 104.42, -120.5, -70.0 / 9, 100.0 / 27) + z.l0 * z.l1 * (1823 - 25.22 * z.l0);
    }},
    Kernel{[](X z) {
      return poly(z.x, -252, 158, 145.4, -139.28) + 1112.0 / 243 * z.over_x -
             z.l0 * poly(z.l0, 254, 90.8 + 98.07 * z.x, 376.0 / 27 - 11.70 * z.x, 16.0 / 9) +
             z.l1 * poly(z.l1, -5.496, 200.0 / 27, 20.0 / 27) - z.l0 * z.l1 * (53.09 + 80.616 * z.l0);
    }}};

// hep-ph/0404111, (4.34)
constexpr std::array kGQ = {
    Kernel{[](X z) {
      return poly(z.x, -4307, 489.3, 1452, 146) + z.over_x * (6163.1 + 1189.3 * z.l0) +
             z.l0 * poly(z.l0, 4033, -1794 - 972.9 * z.x - 447.3 * z.l1, 1568.0 / 9, -4288.0 / 81) +
             z.l1 * poly(z.l1, 2193, 606.3, 2200.0 / 27, 400.0 / 81);
    }},
    Kernel{[](X z) {
      return poly(z.x, -183.8, 33.35, -277.9) + z.over_x * (-46.41 + 71.082 * z.l0) +
             z.l0 * poly(z.l0, 174.8, 20.39 + 108.6 * z.x, 704.0 / 81, 128.0 / 27) -
             z.l1 * (poly(z.l1, 296.7, 68.069, 400.0 / 81) + 49.68 * z.l0);
    }},
    Kernel{[](X z) {
      const double odds = z.over_x - 1;
      return poly(z.l1, 64 * (2 * z.x - odds), 320 * (odds + 0.8 * z.x), 96 * (odds + 0.5 * z.x)) *
             (1.0 / 27);
    }}};

// hep-ph/0404111, (4.35)
constexpr std::array kGG = {
    Kernel{[](X z) {
             return poly(z.x, -20852, 3968, -3363, 4848) + z.over_x * (14214 + 2675.8 * z.l0) +
                    z.l0 * poly(z.l0, 274.4, -7471, 72, -144) + z.l1 * poly(z.l0, 3589, 7305, 8757);
           },
           {2643.521},
           4425.894},
    Kernel{[](X z) {
             return poly(z.x, -350.2, 755.7, -713.8, 559.3) + z.over_x * (182.96 + 157.27 * z.l0) +
                    z.l0 * poly(z.l0, 1541, 491.3, 832.0 / 9, 512.0 / 27) +
                    z.l1 * poly(z.l0, -320, 26.15, -808.7);
           },
           {-412.172},
           -528.723},
    Kernel{[](X z) {
             return poly(z.x, -13.878, 153.4, -187.7, 52.75) - 680.0 / 243 * z.over_x +
                    z.l0 * poly(z.l0, -3.422, 9.680, -32.0 / 27) -
                    z.l0 * z.l1 * (115.6 - 85.25 * z.x + 63.23 * z.l0);
           },
           {-16.0 / 9},
           6.4630}};

}  // namespace

KernelSum non_singlet_nf2(int nf) { return nf * nf * sum_of(kNonSingletNf2); }
KernelSum sea_nnlo(int nf) { return in_powers_of_nf(kSea, nf, 1); }

Splitting splitting_nnlo(int nf) {
  const KernelSum shared = non_singlet_nf2(nf);
  const KernelSum plus = in_powers_of_nf(kPlus, nf) + shared;
  const KernelSum minus = in_powers_of_nf(kMinus, nf) + shared;
  return {.plus = kThreeLoops * plus,
          .minus = kThreeLoops * minus,
          .valence = kThreeLoops * (minus + sea_nnlo(nf)),
          .qq = kThreeLoops * (plus + in_powers_of_nf(kPureSinglet, nf, 1)),
          .qg = kThreeLoops * in_powers_of_nf(kQG, nf, 1),
          .gq = kThreeLoops * in_powers_of_nf(kGQ, nf),
          .gg = kThreeLoops * in_powers_of_nf(kGG, nf)};
}

}  // namespace partonflow::detail::inline qcd::unpolarised
