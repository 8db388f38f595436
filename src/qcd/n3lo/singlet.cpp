// The approximate four-loop singlet kernels of Falcioni, Herzog, Moch, Pelloni, Ruijl, Ueda, Vermaseren and
// Vogt, as coefficients of (alpha_s / 4 pi)^4. Each is the sum of its known terms at large and small x, and
// of a fit to its known moments. For each nf there are two fits, whose mean is the best estimate.
#include <numeric>
#include <utility>

#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {
namespace {

/// The two for nf = 3, then those for nf = 4, and so on.
template <std::size_t Flavours, std::size_t Terms>
using Fits = std::array<std::array<double, Terms>, 2 * Flavours>;

// The terms of P_gg in ln^3 x / x and in ln^2 x / x. Those of P_gq are CF / CA of them.
double next_to_leading(int nf) { return -106911.99 - 996.38304 * nf; }
double small_x(X z, int nf) { return z.over_x * sq(z.l0) * (next_to_leading(nf) - 8308.6173 * z.l0); }

double gluon_cusp(int nf) { return poly(nf, 40880.330, -11714.246, 440.04876, 7.3627750); }
double large_x_of_gg(X z, int nf) {
  return z.l1 * poly(nf, 85814.120, -13880.515, 135.11111) + poly(nf, 54482.808, -4341.1337, -21.333333) -
         gluon_cusp(nf);
}
double large_x_of_gq(X z, int nf) {
  return sq(sq(z.l1)) * (poly(nf, 375.39831, -34.494742, 0.87791495) + z.l1 * (13.443073 - 0.54869684 * nf));
}
double large_x_of_pure_singlet(X z, int nf) {
  return -nf * z.x1 * cube(z.l1) *
         (poly(nf, 247.55054, -40.559671, 1.5802469) + z.l1 * (56.460905 - 3.6213992 * nf));
}

// arXiv:2302.07593
struct PureSinglet {
  static double known(X z, int nf) {
    return large_x_of_pure_singlet(z, nf) +
           nf * (1749.2273 * z.over_x * sq(z.l0) +
                 sq(sq(z.l0)) * poly(z.l0, poly(nf, -854.80010, 77.366255, -0.19753086),
                                     28.549794 + 3.7925926 * nf, -7.5061728 + 0.79012346 * nf) +
                 sq(z.x1) * cube(z.l1) * (-199.11111 + 13.695473 * nf - 13.168724 * z.l1));
  }
  static auto basis(X z, int /*nf*/) {
    return std::array{z.x1 * z.l0 * z.over_x,
                      z.x1 * z.over_x,
                      z.x1 * (1 + 2 * z.x),
                      z.x1 * sq(z.x),
                      z.x1 * z.l0,
                      sq(z.l0),
                      cube(z.l0),
                      z.x1 * z.l1,
                      z.x1 * sq(z.l1),
                      sq(z.x1) * sq(z.l1),
                      z.x1,
                      z.x1 * z.x * (1 + z.x)};
  }
  static constexpr Fits<4, 12> kFits = {
      {{67731, 274100, -104493, 34403, 353656, 10620, 40006, -7412.1, -2365.1, 1533, 0, 0},
       {54593, 179748, 0, 0, 4700, -103604, -2758.3, -2801.2, -1986.9, -6005.9, -195263, 12789},
       {90154, 359084, -136319, 45379, 461167, 13869, 52525, -7498.2, -2491.5, 1727.2, 0, 0},
       {72987, 235802, 0, 0, 5212.9, -135378, -3350.9, -1472.7, -1997.2, -8123.3, -254921, 17138},
       {112481, 440555, -166581, 56087, 562992, 16882, 64577, -6570.1, -2365.7, 1761.7, 0, 0},
       {91468, 289658, 0, 0, 4908.9, -165795, -3814.9, 804.5, -1760.8, -10295, -311749, 21521},
       {134701, 518318, -195241, 66517, 658832, 19605, 76125, -4734.5, -2035.2, 1633.1, 0, 0},
       {110032, 341158, 0, 0, 3614.4, -194868, -4172.2, 3924.3, -1324.9, -12520, -365676, 25934}}};
};

// arXiv:2307.04158
struct QuarkFromGluon {
  static double known(X z, int nf) {
    return nf * (3935.7613 * z.over_x * sq(z.l0) +
                 sq(sq(z.l0)) * poly(z.l0, poly(nf, -2866.7643, 301.22403, 4.1316872),
                                     21.573663 + 17.244444 * nf, -19.588477 + 2.7654321 * nf) +
                 sq(sq(z.l1)) *
                     (poly(nf, 35.687794, -3.5116598, -0.082304527) + z.l1 * (1.8518519 - 0.41152263 * nf) +
                      z.x1 * (poly(nf, -40.511391, 5.5418381, 0.16460905) +
                              z.l1 * (2.8806584 + 0.82304527 * nf))));
  }
  static auto basis(X z, int /*nf*/) {
    return std::array{z.over_x * z.l0, z.over_x * z.x1, 1.0,  z.x * (2 - z.x), z.l0, sq(z.l0), cube(z.l0),
                      cube(z.l1),      sq(z.l1),        z.l1, z.l0 * z.l1};
  }
  static constexpr Fits<4, 11> kFits = {
      {{187500, 826060, -150474, 226254, 577733, -180747, 95411, 119.8, 7156.3, 45790, -95682},
       {135000, 484742, -11627, -187478, 413512, -82500, 29987, -850.1, -11425, -75323, 282836},
       {250000, 1089180, -241088, 342902, 720081, -247071, 126405, 272.4, 10911, 60563, -161448},
       {180000, 634090, -55958, -208744, 501120, -116073, 39173, -1020.8, -13864, -100922, 343243},
       {312500, 1345700, -350466, 480028, 837903, -315928, 157086, 472.7, 15415, 75644, -244869},
       {225000, 776837, -119054, -209530, 564202, -152181, 48046, -1143.8, -15553, -126212, 385995},
       {375000, 1595330, -477729, 637552, 931556, -387017, 187509, 715.5, 20710, 91373, -346374},
       {270000, 912695, -200034, -189918, 603114, -190521, 56661, -1224.3, -16453, -150856, 410661}}};
};

// arXiv:2404.09701, as revised in 2512.10783
struct GluonFromQuark {
  static double known(X z, int nf) {
    return kCF / kCA * small_x(z, nf) + large_x_of_gq(z, nf) +
           sq(sq(z.l0)) * poly(z.l0, poly(nf, 7310.6077, -378.87135, -32.438957), -292.21399 + 1.8436214 * nf,
                               52.235940 - 7.3744856 * nf) +
           z.x1 * sq(sq(z.l1)) *
               (poly(nf, 662.42163, -47.992684, 0.87791495) + z.l1 * (22.222222 - 0.54869684 * nf));
  }
  static auto basis(X z, int nf) {
    return std::array{kCF / kCA * next_to_leading(nf) * z.over_x * z.l0,
                      z.over_x * z.x1,
                      1.0,
                      z.x * (2 - z.x),
                      z.l0,
                      sq(z.l0),
                      cube(z.l0),
                      cube(z.l1),
                      sq(z.l1),
                      z.l1,
                      z.l0 * z.l1};
  }
  static constexpr Fits<4, 11> kFits = {
      {{3.5, -27891, -309124, 1056866, -124735, -16246, 131175, 4970.1, 60041, 343181, -958330},
       {7, -1139334, 143008, -290390, -659492, 303685, -81867, 1811.8, -465.9, -51206, 274249},
       {3.5, -8302.8, -347706, 1105306, -127650, -29728, 137537, 4658.1, 59205, 345513, -995120},
       {7, -1129822, 108527, -254166, -667254, 293099, -77437, 1471.3, -1850.3, -52451, 248634},
       {3.5, 14035, -384003, 1152711, -126346, -42967, 144270, 4385.5, 58688, 348988, -1031165},
       {7, -1117561, 76329, -218973, -670799, 282763, -72633, 1170, -2915.5, -52548, 223771},
       {3.5, 39203, -417914, 1199042, -120750, -55941, 151383, 4149.2, 58466, 353589, -1066510},
       {7, -1102470, 46517, -184858, -670056, 272689, -67453, 905, -3686.2, -51523, 199594}}};
};

// arXiv:2410.08089, with nf = 6 from 2512.10783
struct GluonFromGluon {
  static double known(X z, int nf) {
    return small_x(z, nf) + large_x_of_gg(z, nf) - large_x_of_pure_singlet(z, nf) +
           sq(sq(z.l0)) * poly(z.l0, poly(nf, 26165.784, -3344.7551, 91.522635, -0.19753086),
                               poly(nf, -144, -162.08066, 14.380247), poly(nf, 144, -27.786008, 0.79012346));
  }
  static auto basis(X z, int /*nf*/) {
    return std::array{z.x1 * z.l0 * z.over_x,
                      z.x1 * z.over_x,
                      z.x1,
                      z.x1 * z.x,
                      z.x1 * z.l0,
                      sq(z.l0),
                      cube(z.l0),
                      z.x1 * z.l1,
                      z.x1 * sq(z.l1),
                      sq(z.x1) * cube(z.l1),
                      z.x1 * (1 + 2 * z.x),
                      z.x1 * sq(z.x),
                      z.l0 * sq(z.l1),
                      sq(z.x1) * sq(z.l1),
                      sq(z.x1) * z.l1,
                      z.x1 * (2 - sq(z.x)),
                      z.l0 * z.l1};
  }
  static constexpr Fits<4, 17> kFits = {{{-421311, -325557, 1679790, -1456863, 3246307, 2026324, 549188, 8337,
                                          26718, -27049, 0, 0, 0, 0, 0, 0, 0},
                                         {-700113, -2300581, 0, 0, -2661862, 196759, -260607, 84068, 346318,
                                          0, 896407, -162733, 315725, 0, 0, 0, 0},
                                         {-437084, -361570, 1696070, -1457385, 3195104, 2009021, 544380, 9938,
                                          24376, -22143, 0, 0, 0, 0, 0, 0, 0},
                                         {-706649, -2274637, 0, 0, -2683760, 168802, -250799, 36967, 24530, 0,
                                          836544, -199929, 0, -71470, 0, 0, 0},
                                         {-439426, -293679, 1916281, -1615883, 3648786, 2166231, 594588,
                                          50406, 24692, 0, 0, 0, 0, 0, 174067, 0, 0},
                                         {-705978, -2192234, 0, 1730508, -2602682, 178960, -218133, 2285,
                                          19295, 0, 0, 0, 0, -13719, 0, 353143, 0},
                                         {-476018, -469289, 2049351, -1589000, 3185549, 1994521, 527723,
                                          -340674, 22460, 0, 0, 0, 0, 0, 0, 0, -394556},
                                         {-709863, -2134347, 0, 1605315, -2426250, 230631, -185804, -7992.9,
                                          15918, 0, 0, 0, 0, 0, -32771, 360743, 0}}};
};

// arXiv:2310.05744
struct GluonFromQuark2024 {
  static double known(X z, int nf) { return kCF / kCA * small_x(z, nf) + large_x_of_gq(z, nf); }
  static auto basis(X z, int nf) {
    return std::array{
        kCF / kCA * next_to_leading(nf) * z.l0 * z.over_x, z.x1 * z.over_x, 1.0, z.l0, sq(z.l1), cube(z.l1)};
  }
  static constexpr Fits<3, 6> kFits = {{{3.4, -161562, 36469, 72317, -3977.3, 484.4},
                                        {5.4, -546482, -39464, -401000, 13270, 3289},
                                        {3.4, -158805, 35098, 87258, -4834.1, 176.6},
                                        {5.4, -547215, -41523, -390350, 12571, 3007},
                                        {3.4, -154336, 33889, 103440, -5745.8, -128.6},
                                        {5.4, -546236, -43421, -378460, 11816, 2727.3}}};
};

// arXiv:2310.05744
struct GluonFromGluon2024 {
  static double known(X z, int nf) { return small_x(z, nf) + large_x_of_gg(z, nf); }
  static auto basis(X z, int nf) {
    return std::array{next_to_leading(nf) * z.l0 * z.over_x,
                      z.x1 * z.over_x,
                      (1 + sq(z.x)) * z.x1,
                      z.l0,
                      z.x1 * sq(z.l1),
                      z.x1 * cube(z.l1)};
  }
  static constexpr Fits<3, 6> kFits = {{{3.4, -345063, 86650, 158160, -15741, -9417},
                                        {5.4, -1265632, -656644, -1352233, 203298, 39112},
                                        {3.4, -342625, 100372, 189167, -29762, -12102},
                                        {5.4, -1271540, -649661, -1334919, 191263, 36867},
                                        {3.4, -337540, 119366, 223769, -45129, -15046},
                                        {5.4, -1274800, -637406, -1314010, 177882, 34362}}};
};

template <class Form, int Nf, int Variation>
double approximation(X z) {
  const auto terms = Form::basis(z, Nf);
  const auto fit = [&](int which) {
    return std::inner_product(terms.begin(), terms.end(), Form::kFits[2 * (Nf - 3) + which].begin(), 0.0);
  };
  return Form::known(z, Nf) + (Variation == 0 ? (fit(0) + fit(1)) / 2 : fit(Variation - 1));
}

template <class Form>
KernelSum kernel_of(int nf, int variation) {
  static constexpr auto kKernels = []<int... I>(std::integer_sequence<int, I...> /*places*/) {
    return std::array{Kernel{approximation<Form, 3 + I / kVariations, I % kVariations>}...};
  }
  (std::make_integer_sequence<int, Form::kFits.size() / 2 * kVariations>());
  return sum_of(kKernels.at((nf - 3) * kVariations + variation));
}

constexpr Kernel kOverOneMinusX{nullptr, {1}};

}  // namespace

Singlet singlet(int nf, const N3loKernels& choice) {
  const bool is_older = choice.set == N3loSet::of_2024;
  const double delta = poly(nf, 68587.64, -18143.983, 423.81135, 0.90672154) +
                       (is_older ? 0 : std::array{0.0, -0.2, 0.2}.at(choice.gg));
  return {.pure_singlet = kernel_of<PureSinglet>(nf, choice.qq),
          .qg = kernel_of<QuarkFromGluon>(nf, choice.qg),
          .gq = (is_older ? kernel_of<GluonFromQuark2024> : kernel_of<GluonFromQuark>)(nf, choice.gq),
          .gg = (is_older ? kernel_of<GluonFromGluon2024> : kernel_of<GluonFromGluon>)(nf, choice.gg) +
                gluon_cusp(nf) * sum_of(kOverOneMinusX) + delta * sum_of(kIdentity)};
}

}  // namespace partonflow::detail::inline qcd::n3lo
