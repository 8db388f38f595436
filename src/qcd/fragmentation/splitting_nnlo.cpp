// The parametrised NNLO kernels of Almasy, Moch and Vogt, arXiv:1107.2263, as coefficients of (alpha_s / 4
// pi)^3. Each array runs over the powers of nf.
#include "qcd/fragmentation/formulas.hpp"
#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline qcd::fragmentation {
namespace {

constexpr std::array kPlus = {
    Kernel{[](X z) {
             return poly(z.x, 1658.7, -4249.4, -1075.3, 593.9) +
                    z.l0 * poly(z.l0, 1327.5, -189.37, -352.0 / 9, 128.0 / 81) -
                    z.l1 * poly(z.l0, 707.67, 56.907 + 559.1 * z.x, 519.37);
           },
           {1174.898},
           1295.625},
    Kernel{[](X z) {
             return poly(z.x, -198.10, 466.29, 181.18, -31.84) +
                    z.l0 * poly(z.l0, -168.89 - 39.113 * z.x, -176.0 / 81, 64.0 / 27) +
                    z.l1 * poly(z.l0, 5120.0 / 81, -50.758 + 85.72 * z.x, 28.551 - 23.102 * z.x);
           },
           {-183.187},
           -173.935}};

constexpr std::array kMinus = {
    Kernel{[](X z) {
             return poly(z.x, 1981.3, -4885.7, -577.42, 407.89) -
                    z.l0 *
                        poly(z.l0, -1625.5, 38.298, 1024.0 / 27 + 437.03 * z.x, 140.0 / 81 + 34.683 * z.x) +
                    z.l1 * poly(z.l0, -707.94, 4563.2 - 5140.6 * z.x, 1905.4 + 1969.5 * z.x);
           },
           {1174.898},
           1295.622},
    Kernel{[](X z) {
             return poly(z.x, -217.84, 511.92, 209.19, -85.786) +
                    z.l0 * poly(z.l0, -188.99 + 92.453 * z.x, -784.0 / 81, 128.0 / 81) +
                    z.l1 * poly(z.l0, 5120.0 / 81, 71.428 - 23.722 * z.x, 30.554 - 18.975 * z.x);
           },
           {-183.187},
           -173.9376}};

// From nf^1.
constexpr std::array kPureSinglet = {
    Kernel{[](X z) {
      return z.x1 * (z.over_x * poly(z.l0, 479.87, 324.07, -128.0 / 9, -256.0 / 9) +
                     poly(z.x, -106.65, -848.97, 368.79, -61.284) +
                     z.l0 * poly(z.l0, 656.49 + 96.171 * z.l1, 425.14, 47.322, 9.072) -
                     z.l1 * poly(z.l1, 8.65, 9.751, 5.926));
    }},
    Kernel{[](X z) {
      return z.x1 * (-128.0 / 81 * z.over_x + poly(z.x, 87.795, -57.688, -41.827, 25.628, -7.9934) +
                     z.l0 * poly(z.l0, 57.713 + 26.294 * z.x - 2.1031 * z.l1, 9.1682, -1.9 - 7.8645 * z.x,
                                 0.019122) +
                     z.l1 * (16.611 + 1.778 * z.l1));
    }}};

// For a quark and its antiquark together.
constexpr std::array kQuarksFromGluon = {
    Kernel{[](X z) {
      return z.over_x * poly(z.l0, 1141.7, 675.83, -64, -64) +
             poly(z.x, 603.71, -882.48, 4723.2, -4745.8, -175.28) +
             z.l0 * poly(z.l0, 1864 - (1809.4 + 107.59 * z.x) * z.l1, 1512, 361.28, 42.328 - 885.5 * z.x) +
             z.l1 * poly(z.l1, 693.84, 263.07, 350.0 / 9, 100.0 / 27);
    }},
    Kernel{[](X z) {
      return -z.over_x * poly(z.l0, 2.8986, 3.1752, 32.0 / 27) +
             poly(z.x, -113.81, 341.26, -853.35, 492.1, 14.803) +
             z.l0 * poly(z.l0, 619.75 + z.l1 * (966.96 - 709.1 * z.x - 1.593 * z.l1), 255.62,
                         21.569 - 333.8 * z.x) -
             z.l1 * poly(z.l1, 103.609, 35.446, 100.0 / 27);
    }},
    Kernel{[](X z) {
      const double logs = z.l0 + z.l1;
      return 4.0 / 9 * (4 + 6 * logs + (sq(z.x) + sq(z.x1)) * poly(logs, 3.8696, 4, 3));
    }}};

// For one quark or antiquark.
constexpr std::array kGluonFromQuark = {
    Kernel{[](X z) {
      return z.over_x * poly(z.l0, 5803.7, 4776.5, 1001.89, 3712.0 / 3, 256) +
             poly(z.x, 272.85, -7188.7, 5693.2, 146.98, 128.19) +
             z.l0 * poly(z.l0, 4.4136 - z.l1 * (1300.6 + 71.23 * z.l1), -0.71252, -126.38 + 543.8 * z.x,
                         -30.062) +
             z.l1 * poly(z.l1, -152.60, -220.13, 520.0 / 27, 400.0 / 81);
    }},
    Kernel{[](X z) {
      return z.over_x * poly(z.l0, 6.0041, 141.93, 2912.0 / 27, 1280.0 / 81) +
             poly(z.x, -871.3, 790.13, -241.23, 43.252) -
             z.l0 * poly(z.l0, 492 - 55.048 * z.l1, 343.1, 48.600 + 4.3465 * z.x) +
             z.l1 * poly(z.l1, -16.914, 1040.0 / 81, 80.0 / 81);
    }}};

constexpr std::array kGG = {Kernel{[](X z) {
                                     return z.over_x * poly(z.l0, 14214.4, 10233, 3651.1, 3168, 576) +
                                            poly(z.x, -28489, 7469, 30421, -53017, 19556) +
                                            z.l0 * poly(z.l0, 12258, 13528, 3281.7 + 5685.8 * z.x, 191.99) -
                                            z.l1 * poly(z.l0, 3590.1, 186.4, 21328);
                                   },
                                   {2643.521},
                                   4425.451},
                            Kernel{[](X z) {
                                     return z.over_x * poly(z.l0, -804.13, -5.47, 2368.0 / 9, 448.0 / 9) +
                                            poly(z.x, 248.95, 260.6, 272.79, 2133.2, -926.87) +
                                            z.l0 * poly(z.l0, 4.9934, 482.94, 155.10 + 485.18 * z.x, 18.085) +
                                            z.l1 * poly(z.l0, 319.97, 1266.5 + 87.771 * z.l1, -29.709);
                                   },
                                   {-412.172},
                                   -528.719},
                            Kernel{[](X z) {
                                     return z.over_x * poly(z.l0, 472.0 / 243, 368.0 / 81, 32.0 / 27) +
                                            poly(z.x, -77.190, 153.27, -106.03, 11.995) -
                                            z.l0 * poly(z.l0, 69.712, 44.8, 5.0372) -
                                            z.l0 * z.l1 * (115.01 - 96.522 * z.x + 62.908 * z.l0);
                                   },
                                   {-16.0 / 9},
                                   6.4628}};

}  // namespace

Splitting splitting_nnlo(int nf) {
  const KernelSum plus = in_powers_of_nf(kPlus, nf) + unpolarised::non_singlet_nf2(nf);
  const KernelSum minus = in_powers_of_nf(kMinus, nf) + unpolarised::non_singlet_nf2(nf);
  return {.plus = kThreeLoops * plus,
          .minus = kThreeLoops * minus,
          .valence = kThreeLoops * (minus + unpolarised::sea_nnlo(nf)),
          .qq = kThreeLoops * (plus + in_powers_of_nf(kPureSinglet, nf, 1)),
          .qg = kThreeLoops * 2 * nf * in_powers_of_nf(kGluonFromQuark, nf),
          .gq = kThreeLoops / 2 * in_powers_of_nf(kQuarksFromGluon, nf),
          .gg = kThreeLoops * in_powers_of_nf(kGG, nf)};
}

}  // namespace partonflow::detail::inline qcd::fragmentation
