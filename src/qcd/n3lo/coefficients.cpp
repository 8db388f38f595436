// The parametrised three-loop coefficient functions of Moch, Vermaseren and Vogt, as coefficients of
// (alpha_s / 4 pi)^3. Each array runs over the powers of nf. The singlet and gluon ones are for one flavour.
#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {
namespace {

constexpr std::array<decltype(Kernel::plus), 3> kSoft = {
    {{4442.76, -7328.45, 1171.54, 501.099, -16320.0 / 81, 1536.0 / 81},
     {-729.359, 294.906, 220.573, -6592.0 / 81, 640.0 / 81},
     {1.00830, 7.67505, -464.0 / 81, 64.0 / 81}}};

// F2: hep-ph/0504242.
constexpr std::array kF2Quark = {
    Kernel{[](X z) {
             return poly(z.x, -4926, 7725, 57256, 12898) -
                    z.l0 * poly(z.l0, 775.8, 899.6, 309.1, 8796.0 / 243, 32.0 / 27 - 4.719 * z.x) +
                    z.l1 * poly(z.l1, 18832, -2978 - 56000 * z.x1, -3368, 6336.0 / 27, -512.0 / 27) -
                    z.l0 * z.l1 * (6158 + 1836 * z.l0);
           },
           kSoft[0], -9170.38},
    Kernel{[](X z) {
             return poly(z.x, 831.6, -6752, -2778) +
                    z.l0 * poly(z.l0, 275.6, 187.3, 12224.0 / 243, 728.0 / 243 + 4.102 * z.x) +
                    z.l1 * poly(z.l1, -501.1, -828.7, 153.5, -1920.0 / 243 + 171 * z.x1) +
                    z.l0 * z.l1 * (4365 + 716.2 * z.l0 - 5983 * z.l1);
           },
           kSoft[1], 2574.687},
    Kernel{[](X z) {
             return z.x * (129.2 + 102.5 * z.x) - z.l0 * poly(z.l0, 8.042, 1984.0 / 243, 368.0 / 243) +
                    z.l1 * poly(z.l1, -19.09, 18.21, -192.0 / 243) +
                    z.l0 * z.l1 * (-96.07 - 12.46 * z.l0 + 85.88 * z.l1);
           },
           kSoft[2], -103.2366}};

constexpr std::array kF2Singlet = {
    Kernel{[](X z) {
      return z.x1 *
                 (poly(z.x, 8501, -4714, 61.50) + z.l1 * poly(z.l1, -542, 130.57, -6032.0 / 81, 856.0 / 81)) +
             z.l0 * poly(z.l0, 1615, 1208 + 3333 * z.x, -333.73, 4244.0 / 81, -40.0 / 9 - 15.44 * z.x) +
             z.l0 * z.l1 * (8831 * z.l0 + 4162 * z.x1) - z.over_x * (2731.82 * z.x1 + 414.262 * z.l0);
    }},
    Kernel{[](X z) {
      return z.x1 * (poly(z.x, -220.27, 59.80, -177.6) + z.l1 * poly(z.l1, 23.09, 208.0 / 81, -64.0 / 81) +
                     40.2426 * z.over_x) -
             z.l0 * poly(z.l0, 209.8, 90.38 + 215.4 * z.x, 3568.0 / 243 + 24.14 * z.x, 184.0 / 81) -
             z.l0 * z.l1 * (160.3 * z.l0 + 135.4 * z.x1);
    }}};

constexpr std::array kF2Gluon = {
    Kernel{[](X z) {
             return poly(z.x, -15729, -310510, 331570) - z.over_x * (6362.54 + 932.089 * z.l0) +
                    z.l0 * poly(z.l0, -11860, -700.8 - 244150 * z.x, -1440, 4961.0 / 162,
                                -134.0 / 9 - 253.3 * z.x) +
                    z.l1 * poly(z.l1, -2405, 979.2, 89.31, -1871.0 / 18 + 1372 * z.x1, 966.0 / 81) +
                    z.l0 * z.l1 * (138230 - 237010 * z.l0);
           },
           {},
           0.625},
    Kernel{[](X z) {
      return poly(z.x, 4.762, -190, -818.4) + 84.423 * z.over_x +
             z.l0 * poly(z.l0, 739, 418 - 4019 * z.x, 104.3, 809.0 / 81, 12.0 / 9) +
             z.l1 * poly(z.l1, -226.1, 3.607, -14.72, 131.0 / 81) - z.l0 * z.l1 * (791.5 + 4646 * z.l0);
    }}};

// The flavour class fl11.
constexpr Kernel kF2TwoLinesQuark{
    [](X z) {
      return z.x * (z.x1 * (poly(z.x, 126.42, -50.29, -50.15) - 9.075 * z.x * z.l1) - 26.717 + 59.59 * z.l0 -
                    sq(z.l0) * (320.0 / 81 * (z.l0 + 5) + z.x * poly(z.l0, 101.8, 34.79, 3.070)));
    },
    {},
    -11.888};
constexpr Kernel kF2TwoLinesGluon{[](X z) {
  return z.l1 * poly(z.l1, 19.04 * z.x, 3.211, 0.623 * z.x1) +
         z.x * (poly(z.x, -64.47, 121.6, -45.82) - z.l0 * z.l1 * (31.68 + 37.24 * z.l0) +
                z.l0 * poly(z.l0, -82.40, -16.08, 520.0 / 81 + 11.27 * z.x, 60.0 / 81));
}};

// FL: hep-ph/0411112.
constexpr std::array kFLQuark = {
    Kernel{[](X z) {
             return poly(z.x, -2220.5, -7884, 4168) -
                    z.l0 * poly(z.l0, 1355.7, 7456.0 / 27, 1280.0 / 81 - 208.3 * z.x) +
                    z.l1 * poly(z.l1, -2729, 650.6, -177.40 - 125.3 * z.x1, 512.0 / 27 + 195.6 * z.x1) -
                    z.l0 * z.l1 * (844.7 * z.l0 + 517.3 * z.l1);
           },
           {},
           0.113},
    Kernel{[](X z) {
             return poly(z.x, 408.4, -9.345, -919.3) +
                    z.l0 * poly(z.l0, 200.73, 1728.0 / 81, -1792.0 / 81 * z.x) +
                    z.l1 * poly(z.l1, 344.1, -112.35 + 239.7 * z.x1, 1024.0 / 81 + 20.63 * z.x1) +
                    z.l0 * z.l1 * (887.3 + 294.5 * z.l0 - 59.14 * z.l1);
           },
           {},
           0.006},
    Kernel{[](X z) {
      return 64.0 / 81 *
             (-19 + 6 * (z.l1 - z.l0) +
              z.x * (317.0 / 6 - 6 * (kZeta2 + z.li2) + z.l0 * (50 + 9 * z.l0 - 12 * z.l1) +
                     z.l1 * (3 * z.l1 - 25)));
    }}};

constexpr std::array kFLSinglet = {
    Kernel{[](X z) {
      return sq(z.x1) * (z.l1 * poly(z.l1, 5124, -11904.0 / 27, 1568.0 / 27) - 795.6 - 1036 * z.x -
                         885.53 * z.over_x) +
             z.l0 * poly(z.l0, z.x1 * (6059 * z.l1 - 143.6 - 182 * z.over_x), 8544.0 / 27 + 2184 * z.l1,
                         -1600.0 / 27);
    }},
    Kernel{[](X z) {
      return sq(z.x1) * (z.l1 * (29.52 - 96.0 / 27 * z.l1) - 14.16 + 69.84 * z.x + 40.239 * z.over_x) +
             z.l0 * (z.x1 * (73.06 * z.l1 - 69.41) + z.l0 * (35.18 * z.l1 - 35.24 * z.x - 384.0 / 27));
    }}};

constexpr std::array kFLGluon = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.x, 3709, -33514, -9533) + z.l1 * poly(z.l1, 53160, 6319, -47024.0 / 27, 144) -
                     2044.70 * z.over_x) +
             z.l0 * poly(z.l0, -1117 + 72549 * z.l1 - 409.506 * z.over_x, 45.37 + 66773 * z.x + 88238 * z.l1,
                         -5360.0 / 27);
    }},
    Kernel{[](X z) {
      return z.x1 * (577.3 - 729 * z.x + z.l1 * poly(z.l1, -592.3 + 1511 * z.x, -3648.0 / 27, 288.0 / 27) +
                     88.5037 * z.over_x) +
             z.l0 * poly(z.l0, 366 + 311.3 * z.l1, 3000.0 / 27 + 14.24 * z.l1, 480.0 / 27 + 30.78 * z.x);
    }}};

constexpr Kernel kFLTwoLinesQuark{[](X z) {
  return z.x * (z.x1 * poly(z.x, 107, 321.05, -54.62) +
                poly(z.l0, -26.717, 9.773 + 363.8 * z.x, -640.0 / 81 + 68.32 * z.x, -320.0 / 81));
}};
constexpr Kernel kFLTwoLinesGluon{[](X z) {
  return z.x1 * poly(z.l1, z.x * (-66.745 + 0.615 * z.x), 19.72 * z.x, 1.550, -0.0105) +
         z.x * z.l0 *
             poly(z.l0, -71.66 + 0.121 * z.x, -15.40 + 2.201 * z.x, 280.0 / 81 + 2.260 * z.x, 20.0 / 27);
}};

// xF3: arXiv:0812.4168.
constexpr std::array kF3Quark = {
    Kernel{[](X z) {
             return -1853 - 5709 * z.x + z.x * z.x1 * (5600 - 1432 * z.x) -
                    z.l0 * poly(z.l0, 293.3, 1488, 496.95, 4036.0 / 81, 536.0 / 405, 0.463 * z.x) +
                    z.l1 * poly(z.l1, 14363, 3990, -1396, 8896.0 / 27, -512.0 / 27) -
                    z.l0 * z.l1 * (4007 + 1312 * z.l0);
           },
           kSoft[0], -9172.68},
    Kernel{[](X z) {
             return 516.1 - 465.2 * z.x + z.x * z.x1 * (635.3 + 310.4 * z.x) +
                    z.l0 * poly(z.l0, 366.9, 305.32, 48512.0 / 729, 304.0 / 81 - 1.2 * z.x) +
                    z.l1 * poly(z.l1, 959.1, -660.7, 32576.0 / 243, -640.0 / 81 + 31.95 * z.x1) +
                    z.l0 * z.l1 * (1496 + 270.1 * z.l0 - 1191 * z.l1);
           },
           kSoft[1], 2575.46},
    Kernel{[](X z) {
             return 11.32 + 51.94 * z.x - z.x * z.x1 * (44.52 + 11.05 * z.x) -
                    z.l0 * poly(z.l0, 16, 2848.0 / 243, 368.0 / 243, -0.0647 * z.x) +
                    z.l1 * poly(z.l1, -49.65, 992.0 / 81, -64.0 / 81) -
                    z.l0 * z.l1 * (39.99 + 5.103 * z.l0 - 16.30 * z.l1);
           },
           kSoft[2], -103.2602}};

// The flavour class fl02.
constexpr Kernel kF3Valence{[](X z) {
  return z.x1 *
         (poly(z.l0, 48.79, -477 + 218.1 * z.x, -113.4, 17.26 + 82.27 * z.x, 0, -16.0 / 27) -
          z.x1 * (242.4 - 150.7 * z.x) + z.l1 * (-24.57 + 2.147 * z.l1 - z.l0 * (81.70 + 9.412 * z.l1)));
}};

// The function for q + qbar less that for q - qbar: Davies, Moch, Vermaseren and Vogt, arXiv:1606.08907.
constexpr std::array kF2Difference = {
    Kernel{[](X z) {
             return z.x1 *
                    (poly(z.x, 273.59, -44.95, -73.56, 40.68) + z.l1 * (46.30 + 5.447 * z.l1 - 329.8 * z.l0) +
                     z.l0 * poly(z.l0, 388 - 316.2 * z.x, 120.67 - 71.63 * z.x, 55.90, 8.483, 0.1356));
           },
           {},
           -0.0008},
    Kernel{[](X z) {
             return z.x1 * (poly(z.x, -19.093, 12.97, 36.44, -29.256) + z.l1 * (1.395 - 13.395 * z.l0) +
                            z.l0 * poly(z.l0, -38.958 + 14.44 * z.x, -19.82 + 17.74 * z.x, -5.317, -0.76));
           },
           {},
           0.0001}};

constexpr std::array kFLDifference = {
    Kernel{[](X z) {
      return sq(z.x1) *
             (poly(z.x, -620.53, -394.5, 1609, -596.2) + z.l1 * (105.5 + 0.442 * z.l1 - 482.5 * z.l0) +
              z.l0 * poly(z.l0, 208.47 - 1751 * z.x, 62.18 + 197.5 * z.x, 0.217));
    }},
    Kernel{[](X z) {
      return sq(z.x1) * (poly(z.x, -6.5, -12.435, 23.66, 0.914) +
                         z.l0 * poly(z.l0, -31.91 - 5.711 * z.x, -6.627 - 28.635 * z.x, 0.015));
    }}};

constexpr std::array kF3Difference = {
    Kernel{[](X z) {
             return z.x1 *
                    (poly(z.x, -553.5, 1412.5, -990.3, 361.1) +
                     z.l1 * (133.5 + 10.135 * z.l1 - 382.5 * z.l0) +
                     z.l0 * poly(z.l0, -602.32 - 2.805 * z.x, 83.684 - 325.92 * z.x, 90.62, 9.688, 0.1458));
           },
           {},
           -0.0029},
    Kernel{[](X z) {
             return z.x1 * (poly(z.x, -16.777, 77.78, -24.81, -28.89) + z.l1 * (1.519 - 16.17 * z.l0) +
                            z.l0 * poly(z.l0, -7.897 + 43.21 * z.x, -21.522 + 67.04 * z.x, -7.701, -0.7714));
           },
           {},
           0.00006}};

}  // namespace

Coefficients coefficients(Function function, int nf) {
  const auto of = [nf](const auto& kernels) { return kThreeLoops * in_powers_of_nf(kernels, nf); };
  if (function == Function::xf3)
    return {.plus = of(kF3Quark) + of(kF3Difference),
            .minus = of(kF3Quark),
            .valence = kThreeLoops * sum_of(kF3Valence)};
  const bool is_f2 = function == Function::f2;
  const KernelSum quark = of(is_f2 ? kF2Quark : kFLQuark);
  return {.plus = quark,
          .minus = quark - of(is_f2 ? kF2Difference : kFLDifference),
          .singlet = of(is_f2 ? kF2Singlet : kFLSinglet),
          .gluon = of(is_f2 ? kF2Gluon : kFLGluon),
          .two_lines_quark = kThreeLoops * sum_of(is_f2 ? kF2TwoLinesQuark : kFLTwoLinesQuark),
          .two_lines_gluon = kThreeLoops * sum_of(is_f2 ? kF2TwoLinesGluon : kFLTwoLinesGluon)};
}

}  // namespace partonflow::detail::inline qcd::n3lo
