// The three-loop matching at mu = m for a pole mass, as coefficients of (alpha_s / 4 pi)^3: compact fits to
// the results of arXiv:2510.02175 and 2512.13508, as docs/n3lo.md describes. Each array runs over the powers
// of the number of light flavours.
#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {
namespace {

constexpr std::array kHGAtMass = {
    Kernel{[](X z) {
      return poly(z.l0, 3913.19, 664.126) * z.over_x +
             poly(z.l0, poly(z.x, -320194, 316761.5), poly(z.x, -89260, 0, -2373500),
                  poly(z.x, -10170, 0, 0, -3737062), poly(z.x, 0, 0, 999400, 2461900),
                  poly(z.x, 0, 8951, 0, -703590), poly(z.x, 4.402, 337.45, 0, 124639),
                  poly(z.x, 0, 0, 0, -12379.979)) +
             poly(z.l1, 0, poly(z.x1, 0, 1041230, 0, -4286500), poly(z.x1, -154.91, 207152.64, 0, 1073593),
                  poly(z.x1, -29.354, 19892.21, 136181.12, -215522), poly(z.x1, -4.485, 929.8321, 15528.213),
                  1.8511);
    }},
    Kernel{[](X z) {
      return -10.224398 * z.over_x +
             poly(z.l0, -195.384, poly(z.x, -211.728, 0, 0, -250), poly(z.x, -74.1617, 0, 0, 270.66),
                  poly(z.x, -25.0351, 0, -86.455, -100.405), poly(z.x, -2.4757, 0, -26.979, 2.2156),
                  poly(z.x, -0.3546, 0.027332)) +
             poly(z.l1, 0, poly(z.x1, -51.6693, 55.602, 0, 97.197), -2.9663, poly(z.x1, 1.64595, -0.8084),
                  poly(z.x1, 0.30864, -0.5698));
    }}};

constexpr std::array kHQAtMass = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.l0, 1644.534, 295.1668) * z.over_x +
                     poly(z.l0, poly(z.x, -1368.25, -465.50546), 1595.79, -404.745,
                          poly(z.x, 80.785, 5.59985, 40.4745), -13.862, 1.185) +
                     poly(z.l1, 0, poly(z.x1, -160.9896, 132.9164, 122.463, 55.555),
                          poly(z.x1, -11.0454, 16.34242), -0.8877, -0.49381));
    }},
    Kernel{[](X z) {
      return z.x1 * (-6.810028 * z.over_x +
                     poly(z.l0, poly(z.x, 74.347, 0, 0, -48.13509), poly(z.x, 48.837, 0, 106.72),
                          poly(z.x, 20.752, 0, 0, 22.8299), poly(z.x, 3.198, 0, 0, -11.68),
                          poly(z.x, 0.493, 0.5315, 0, 2.31233)) +
                     poly(z.l1, 0, poly(z.x1, 13.01108, -5.3741, 0, 20.944), 0.98742,
                          poly(z.x1, 0.197525, 0, -4.27588), poly(z.x1, 0, 0, -0.558796),
                          poly(z.x1, 0, 0, -0.153584)));
    }}};

constexpr std::array kLightAtMass = {
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, 159.876, 0, 0, -603.764, 491.05614),
                         poly(z.x, 73.7378, 76.45, 0, -716.1765), poly(z.x, 39.3565, 0, 0, -432.4),
                         poly(z.x, 6.84807, 1.261, 76.24), poly(z.x, 0.46091, 0.5141, 7.566, -45.1)) +
                    poly(z.l1, 0, poly(z.x1, 76.31598, 0, 0, -419.02), poly(z.x1, 4.5435, 13.96, 0, 167.948),
                         poly(z.x1, 1.053503, 0, 24.223), poly(z.x1, 0, 0, 2.45604));
           },
           {-20.362519065},
           -51.033843609},
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, -2.494795, -11.1625, 0, 9.725532),
                         poly(z.x, -3.160888, 0, -14.71209),
                         poly(z.x, -1.4485832, -0.35647, -2.25551, -1.116524),
                         poly(z.x, -0.1316877, -0.15645, -1.0667, 0.21105));
           },
           {3.4050138869},
           3.1144841059}};

constexpr std::array kLightMinusAtMass = {
    Kernel{
        [](X z) {
          return poly(z.l0, poly(z.x, 189.9925, 0, 0, 0, -142.8953), poly(z.x, 105.4538, 0, 147.47, 157.61),
                      poly(z.x, 52.078, 0, 0, 100.419), poly(z.x, 8.5156, 2.81033, 0, 6.77),
                      poly(z.x, 0.59259, 0.56264, 0, 8.9705), poly(z.x, 0, 0, -0.19286)) +
                 poly(z.l1, 0, poly(z.x1, 76.3035, -97.89), 4.54279, poly(z.x1, 1.05349, -0.7508, -2.98504));
        },
        {-20.362519065},
        -51.033843609},
    kLightAtMass[1]};

constexpr std::array kGGAtMass = {
    Kernel{[](X z) {
             return poly(z.l0, -1888.302, -307.969) * z.over_x +
                    poly(z.l0, poly(z.x, 0, 0, 0, 0, 0, 2146, -302.199), poly(z.x, -3819.43, 0, 0, -6612),
                         poly(z.x, -897.1, 0, 2982, -4187), poly(z.x, -239.96, 454.46, 1022.3),
                         poly(z.x, -22.04916, 61.868, 0, -1040), -2.045252) +
                    poly(z.l1, 0, 358.315, poly(z.x1, 20.903, -66.75), poly(z.x1, 5.33324, 0, -50.34),
                         0.7528 * z.x1);
           },
           {-45.815667896},
           53.795479858},
    Kernel{[](X z) {
             return 22.225096 * z.over_x +
                    poly(z.l0, poly(z.x, 0, 0, 0, -30.20188), poly(z.x, 30.952, 0, 0, 42.797), 16.52 * z.x,
                         poly(z.x, 1.4144, 5.697), poly(z.x, 0.3945, 1.3499, 0, 2.2201)) +
                    poly(z.l1, 0, poly(z.x1, -3.555543, -3.82441, 21.414, 27.95),
                         poly(z.x1, -0.4444441, 1.182, 0, -19.9304), poly(z.x1, 0, 0.7974, 0, 2.549),
                         poly(z.x1, 0, 0, 0, -0.74819));
           },
           {7.6612812456},
           11.129866602}};

constexpr std::array kGQAtMass = {
    Kernel{[](X z) {
      return poly(z.l0, -678.6843, -153.5599) * z.over_x +
             poly(z.l0, 814.54, -425.1, poly(z.x, 42.244, 324.54), poly(z.x, -16.476, 0, 33.38, 22.933),
                  poly(z.x, -1.15304, 18.661), 0, 0.149883 * z.x) +
             poly(z.l1, 0, poly(z.x1, 72.2995, 0, -24.304), poly(z.x1, 25.13, 27.18),
                  poly(z.x1, -0.37363, 6.6022), poly(z.x1, -0.41153, -0.446748, -4.473));
    }},
    Kernel{[](X z) {
      return 10.21504 * z.over_x +
             poly(z.l0, poly(z.x, -11.796, 0, 0, 7.472347), poly(z.x, 0, 0, 0, -6.792), 0,
                  poly(z.x, 0, 0, 0, -1.1821), 0, poly(z.x, 0, 0, 0, -0.02152)) +
             poly(z.l1, 0, poly(z.x1, -3.16162, 0.36632), poly(z.x1, -3.16056, -1.5018, 0, 3.352),
                  poly(z.x1, -0.395063, -0.4394, -0.38524, -0.14062));
    }}};

constexpr std::array kQGAtMass = {Kernel{[](X z) {
  return -19.66198 * z.over_x +
         poly(z.l0, poly(z.x, 1362.035, -1312.5, 0, 0, 120.81737), poly(z.x, 897.23, 543.51, 0, -256.1),
              255.567, 48.169, 4.488, 0.357) +
         poly(z.l1, 0, poly(z.x1, 7.25928, 0, -53.5242, -223.1), poly(z.x1, -5.98904, 14.4, 0, 30.3706),
              poly(z.x1, -0.82309, 1.42421, 0, -20.81433), poly(z.x1, -0.061729, 0.135329));
}}};

constexpr std::array kPSAtMass = {Kernel{[](X z) {
  return z.x1 * (-6.8100274 * z.over_x +
                 poly(z.l0, poly(z.x, -173.7912, 154.42725), poly(z.x, -116.6442, -71.97055, 27.67),
                      poly(z.x, -26.4426, -16.5908), -1.96, poly(z.x, -0.1002, 0, 1.23177)) +
                 poly(z.l1, 0, poly(z.x1, -20.80565, 0, 0, 1.38482), poly(z.x1, -4.93819, 0, 3.558),
                      -0.987652, poly(z.x1, 0, 0, 0.12199)));
}}};

constexpr std::array kHVAtMass = {Kernel{[](X z) {
  return z.x1 * (poly(z.l0, poly(z.x, -8.297, 0, 0, 0, 4.1933), -39.004, poly(z.x, 17.276, -8.017),
                      poly(z.x, 1.2178, -12.11, -2.4068), poly(z.x, -0.7399, -0.69287, -2.1253),
                      poly(z.x, 0.2963032, 0.4422)) +
                 poly(z.l1, 0, -8.55735, poly(z.x1, 0.42942, 1.8586, 7.203), poly(z.x1, 0, 0.1895, 0.33846),
                      0.008232 * z.x1));
}}};

}  // namespace

Matching matching_at_mass(int nf) {
  const auto of = [nf](const auto& kernels, int lowest = 0) {
    return kThreeLoops * in_powers_of_nf(kernels, nf, lowest);
  };
  return {.power = 3,
          .light = of(kLightAtMass),
          .gq = of(kGQAtMass),
          .gg = of(kGGAtMass),
          .hq = of(kHQAtMass),
          .hg = of(kHGAtMass),
          .light_minus = of(kLightMinusAtMass),
          .qg = of(kQGAtMass, 1),
          .pure_singlet = of(kPSAtMass, 1),
          .heavy_valence = of(kHVAtMass)};
}

}  // namespace partonflow::detail::inline qcd::n3lo
