// The coefficients of the powers of ln(mu^2 / m^2) in the three-loop matching, in the form of matching.cpp.
#include "qcd/n3lo/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::n3lo {
namespace {

constexpr std::array kHGLog = {
    Kernel{[](X z) {
      return poly(z.l0, -3061.29, -597.3336) * z.over_x +
             poly(z.l0, poly(z.x, 5963, 0, -1768.1803), poly(z.x, 0, 0, 0, 5771.641),
                  poly(z.x, 1424, -5091.54), poly(z.x, -34.92, -978.202, 0, -6170.24),
                  poly(z.x, 24.66, 0, 5894.7, 2174.846), poly(z.x, 0, 0, 619.879), poly(z.x, 0, 0, 285.68)) +
             poly(z.l1, 0, -101.58, poly(z.x1, -167.33, -426.15), poly(z.x1, -22.217, 77.808),
                  poly(z.x1, 11.1112, -23.01));
    }},
    Kernel{[](X z) {
      return 35.91769 * z.over_x +
             poly(z.l0, poly(z.x, -255.266, 0, 221.956, 0, -126.742667), -192.7,
                  poly(z.x, -96.762, 0, 0, 178.717), poly(z.x, -13.278, 26.89, 0, -28.7197),
                  poly(z.x, -2.207, 5.40223, 0, 11.1632)) +
             poly(z.l1, 0, poly(z.x1, -7.7694, 0, -25.25744), poly(z.x1, 7.40785, -6.9594),
                  poly(z.x1, 1.48149, -2.8007));
    }}};

constexpr std::array kHQLog = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.l0, -1280.036, -265.4815) * z.over_x +
                     poly(z.l0, poly(z.x, 986.1, 0, 0, 0, 0, -13.763), -1134.59, poly(z.x, 282.895, -86.9816),
                          poly(z.x, -68.7, -23.718), poly(z.x, 8.033, -21.1)) +
                     poly(z.l1, 0, poly(z.x1, -51.6587, 0, 0, -72.154), poly(z.x1, -15.1128, 0, 0, 55.178),
                          poly(z.x1, -2.963, 0.9758, 0, -11.7605), 0.061557 * z.x1));
    }},
    Kernel{[](X z) {
      return z.x1 * (17.909462 * z.over_x +
                     poly(z.l0, poly(z.x, 55.125, 0, 0, 0, -50.27573), poly(z.x, 57.36, 0, 165.1925),
                          poly(z.x, 15.085, 0, 69.091), poly(z.x, 2.356, 0, 34.997, 41.1138),
                          poly(z.x, 0, -0.4395, 0, -9.726), poly(z.x, 0, 0, 0, 2.1674)) +
                     poly(z.l1, 0, 5.925866, poly(z.x1, 1.777775, 0, 1.89756)));
    }}};

constexpr std::array kLightLog = {
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, -181.4465, 0, 1247.3, 0, -966.4655),
                         poly(z.x, -80.8834, -224.45, 0, 2330), poly(z.x, -22.4192, -19.6731, 0, 315.65),
                         poly(z.x, -2.37036, -3.251, -296.552), poly(z.x, 0, 0, -34.148, 46.28867),
                         poly(z.x, 0, 0, -6.89987)) +
                    poly(z.l1, 0, poly(z.x1, -63.2099, 0, 0, 893.1), -2.8841 * z.x1,
                         poly(z.x1, 0, 0, -116.286), poly(z.x1, 0, 0, -17.0831), poly(z.x1, 0, 0, -3.38854));
           },
           {-44.784138261},
           -41.701323359},
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, 9.613025, 0, 0, 0, -4.60891), poly(z.x, 4.34566, -0.22887, 10.5),
                         poly(z.x, 0.592592, 0.60516, 2.97993, 6.33), poly(z.x, 0, 0, 0.24314, -0.5368),
                         poly(z.x, 0, 0, 0, 0.382)) +
                    poly(z.x1, 0, 0, 0, 0.030232) * z.l1;
           },
           {-8.9547325103},
           -4.9927904199}};

constexpr std::array kLightMinusLog = {
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, -201.19, 0, 0, 0, 300.5782), poly(z.x, -100.996, 0, 0, -785.3),
                         poly(z.x, -29.92627, 10.7233, 407.66, -101.6), poly(z.x, -3.1605, 0, 81.28),
                         poly(z.x, 0, 0.119018, 19.625, -28.165), 0, poly(z.x, 0, 0, -0.087488)) +
                    poly(z.l1, 0, poly(z.x1, -63.20988, 61.184), poly(z.x1, 0, 0, 5.6118),
                         poly(z.x1, 0, 0, 0, -9.2166), 0, poly(z.x1, 0, 0, 0, -0.7391));
           },
           {-44.784138261},
           -41.701323359},
    kLightLog[1]};

constexpr std::array kGGLog = {
    Kernel{[](X z) {
             return poly(z.l0, 1310.6, 290.00924) * z.over_x +
                    poly(z.l0, poly(z.x, 0, 0, 0, 0, 0, -1177.543), poly(z.x, 3258.215, 4671.89),
                         poly(z.x, 677.44, 0, -14568.3, 25790), poly(z.x, 129.81, -592.1805, -11280, -11790),
                         poly(z.x, 17.409, 0, 0, 3613), 0, poly(z.x, 0, 0, 65.4494)) +
                    poly(z.l1, 0, -360.0002, poly(z.x1, 0, 20.6439, 167.273), poly(z.x1, 0, 2.96636, 50.76));
           },
           {-109.06060738},
           -637.58991952},
    Kernel{[](X z) {
             return -54.419756 * z.over_x +
                    poly(z.l0, poly(z.x, 0, 0, 0, 74.56792), poly(z.x, -55.9048, 0, -177.07),
                         poly(z.x, 13.0492, 0, -213.09, -77.8904), poly(z.x, -3.586, -10.533, 0, 17.2704)) +
                    poly(z.l1, 0, poly(z.x1, 2.6666676, 19.304, -198.56, -150.76),
                         poly(z.x1, 0, -5.3715, -35.968, 34.6227), poly(z.x1, 0, 0, -3.49983));
           },
           {-20.148148148},
           20.925925926}};

constexpr std::array kGQLog = {
    Kernel{[](X z) {
      return poly(z.l0, 444.698, 133.634) * z.over_x +
             poly(z.l0, poly(z.x, -735, 0, 0, 0, 69.524), 0, poly(z.x, -112.558, -358.24, 0, -93.1842),
                  3.80235, poly(z.x, 2.27548, -33.935), -1.72722 * z.x, -0.5512 * z.x) +
             poly(z.l1, 0, poly(z.x1, -138.5181, -158.23, 31.742), poly(z.x1, -10.5674, -39.9625),
                  poly(z.x1, 0.987664, 1.11602, 13.749));
    }},
    Kernel{[](X z) {
      return -26.8642 * z.over_x + poly(z.x, 15.012, 9.295, 0, -4.949102) +
             poly(z.l1, 0, poly(z.x1, 9.48146, 1.92507, -2.9495, -1.1424), poly(z.x1, 1.777777, 1.7514),
                  poly(z.x1, 0, 0, -0.70558));
    }}};

constexpr std::array kQGLog = {Kernel{[](X z) {
  return 38.6502 * z.over_x +
         poly(z.l0, poly(z.x, -674.155, 0, 0, 533.4287), poly(z.x, -431.33, 0, 0, -1402),
              poly(z.x, -140.81, 0, 0, 1517.4), poly(z.x, -19.76, 0, -617.9, -466.345),
              poly(z.x, -2.233, 0, -99.774, 43.9637), poly(z.x, 0, 0, -27.0752)) +
         poly(z.l1, 0, poly(z.x1, 8.27698, -9.40734, 16.692), poly(z.x1, 7.407673, -9.9847),
              poly(z.x1, 0.740746, -1.3425));
}}};

constexpr std::array kPSLog = {Kernel{[](X z) {
  return z.x1 *
         (17.909469 * z.over_x +
          poly(z.l0, poly(z.x, 121.148, 0, 0, -113.377), poly(z.x, 88.203, 102.63, 166.3),
               poly(z.x, 17.428, 16.5535), poly(z.x, 1.197, 0, 15.365)) +
          poly(z.l1, 0, poly(z.x1, 11.8521, 0.15331, -18.175, -24.623), poly(z.x1, 3.555566, 0, 0, 9.0423)));
}}};

constexpr std::array kHVLog = {Kernel{[](X z) {
  return z.x1 * (poly(z.l0, poly(z.x, 313.48, -238.4, 0, -102.553, 0, 10.274762), poly(z.x, 177.642, 315.76),
                      poly(z.x, 6.85734, -27.04), poly(z.x, -2.96431, 0, 0, 8.3534),
                      poly(z.x, 1.481462, 1.768, 6.864), poly(z.x, 0, 0, 1.04929)) +
                 poly(z.l1, 0, poly(z.x1, 2.576606, 0, 0, -143.23), 0, poly(z.x1, 0, 0, 0.56697, -12.3084),
                      poly(z.x1, 0, 0, 0.04589)));
}}};

constexpr std::array kHGLogSquared = {
    Kernel{[](X z) {
      return poly(z.l0, 749.247, 160) * z.over_x +
             poly(z.l0, poly(z.x, 0, 0, 0, 0, 0, -602.44), poly(z.x, 1126.8, 16248.1, 0, -14127),
                  poly(z.x, -62.5496, 2983.39), poly(z.x, 49.73, 104.2256), poly(z.x, 0, 0, 402.2465)) +
             poly(z.l1, 0, poly(z.x1, -267.412, 0, -25150), poly(z.x1, -43.345, 121.01203, -9168),
                  poly(z.x1, 22.222, -50.0724, -1317.42, 1154.89), poly(z.x1, 0, 0, -152.6132));
    }},
    Kernel{[](X z) {
      return 1.2839505 * z.over_x +
             poly(z.l0, poly(z.x, -119.1224, 0, 0, 100.36955), poly(z.x, -78.377, 0, 0, -266.44),
                  poly(z.x, -16.132, 27.89, 0, 271.4), poly(z.x, -3.56, 6.6033, -40.5394, -128.11),
                  poly(z.x, 0, 0, 0, 31.7306), poly(z.x, 0, 0, 0, -5.4398)) +
             poly(z.l1, 0, poly(z.x1, 7.40737, -9.30283, 12.1366), poly(z.x1, 2.222221, -4.42875, 4.23491));
    }}};

constexpr std::array kHQLogSquared = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.l0, 311.0504, 71.1111) * z.over_x +
                     poly(z.l0, poly(z.x, -348.413, 0, 0, 0, -74.94666), poly(z.x, 212.907, 0, 339.2),
                          poly(z.x, -96.395, 0, 716.8, 196.979), poly(z.x, 16.483, 0, -91.8717, -131.33)) +
                     poly(z.l1, 0, poly(z.x1, -58.66668, -14.442, 263.24, 869.6),
                          poly(z.x1, 0, 0, 32.963, -105.1718), poly(z.x1, 0, 0, 0, 63.085)));
    }},
    Kernel{[](X z) {
      return z.x1 * (poly(z.l0, poly(z.x, 24.73565, -16.23, 0, 0, 0, -2.57973), poly(z.x, 15.407563, 13.71),
                          poly(z.x, 3.55556, 6.548, 32.38, -4.653), 0, poly(z.x, 0, 0, 1.4819),
                          poly(z.x, 0, 0, 0.028988), poly(z.x, 0, 0, 0.017123)) +
                     poly(z.l1, 0, poly(z.x1, 3.555555, 0, 0, 30.515), poly(z.x1, 0, 0, -2.633986),
                          poly(z.x1, 0, 0, -0.48164, 2.706), poly(z.x1, 0, 0, -0.032835)));
    }}};

constexpr std::array kLightLogSquared = {
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, 1.81596, 0, -20.1704, 0, 13.34788),
                         poly(z.x, -3.5556, 8.749, 0, -67.94), poly(z.x, 2.37037, 4.08),
                         poly(z.x, 0, 0, 11.99), poly(z.x, 0, 0, 1.506), poly(z.x, 0, 0, 0.37446)) +
                    poly(z.l1, 0, poly(z.x1, 18.962978, 0, 0, -48.79), poly(z.x1, 0, 1.318, 0, 9.4796),
                         poly(z.x1, 0, 0.06373, 3.036), poly(z.x1, 0, 0, 0.43734));
           },
           {16.858690525},
           6.3045791076}};

constexpr std::array kLightMinusLogSquared = {Kernel{
    [](X z) {
      return poly(z.l0, poly(z.x, 2.65846, 0, 0, 0, -7.6653), poly(z.x, -1.18516, -13.03, 0, 18.65),
                  poly(z.x, 3.555556, 0, 0, 1.31563), poly(z.x, 0, -0.240514, -2.569),
                  poly(z.x, 0, -0.009054, -0.8136)) +
             poly(z.l1, 0, poly(z.x1, 18.962963, -9.479, 7.35, 9.982), 0, poly(z.x1, 0, 0, 0, 0.80332));
    },
    {16.858690525},
    6.3045791076}};

constexpr std::array kGGLogSquared = {Kernel{
    [](X z) {
      return poly(z.l0, -390.4579, -71.1111) * z.over_x +
             poly(z.l0, poly(z.x, -35.243, 460.3, 0, 0, -81.42), -573.4, 77.941 * z.x,
                  poly(z.x, -19.86, 26.33, 0, 54.599), poly(z.x, -0.1459, 0, 0, -16.8397), -0.0023454) +
             poly(z.l1, 0, poly(z.x1, 96, 0, 0, -58.238), poly(z.x1, 0, -0.21542, -40.86),
                  poly(z.x1, 0, 0, -6.474));
    },
    {46.820942569},
    87.325874805}};

constexpr std::array kGQLogSquared = {Kernel{[](X z) {
  return poly(z.l0, -132.516, -32.79013) * z.over_x +
         poly(z.l0, poly(z.x, 324.6, 0, 0, -153.0763), poly(z.x, 0, 0, 0, 302.7),
              poly(z.x, 56.61, 165.02, -253.328), poly(z.x, -0.17165, 38.44), poly(z.x, 0, 8.432, -37.519)) +
         poly(z.l1, 0, poly(z.x1, -14.61732, 17.377, 64.5757, 74.6042),
              poly(z.x1, -2.962964, -2.9555, 0, -39.85584));
}}};

constexpr std::array kQGLogSquared = {Kernel{[](X z) {
  return -1.2839508 * z.over_x +
         poly(z.l0, poly(z.x, 111.1497, -92.3973), poly(z.x, 76.054, 0, 58.895),
              poly(z.x, 15.899, -21.94, 0, -6.343), poly(z.x, 3.552, -7.204, 0, 2.73576),
              poly(z.x, 0, 0, 1.86113)) +
         poly(z.l1, 0, poly(z.x1, -7.40743, 9.65065, -13.825), poly(z.x1, -2.222223, 4.4583, -5.1363));
}}};

constexpr std::array kPSLogSquared = {Kernel{[](X z) {
  return z.x1 * (poly(z.l0, poly(z.x, -24.73444, 18.808503), poly(z.x, -15.40742, -20.066, 16.656),
                      poly(z.x, -3.555556, -6.942, -11.62, 3.9085), poly(z.x, 0, 0, 0, -0.9021),
                      poly(z.x, 0, 0, -1.234), poly(z.x, 0, 0, -0.1273), poly(z.x, 0, 0, -0.023154)) +
                 poly(z.l1, 0, -3.5555565, poly(z.x1, 0, 0, 0.81832), poly(z.x1, 0, 0, 0.075741, -0.15942)));
}}};

constexpr std::array kHGLogCubed = {
    Kernel{[](X z) {
      return poly(z.l0, -167.3086, -32) * z.over_x +
             poly(z.l0, poly(z.x, 345.8, -185.5184), poly(z.x, -41.577, 0, 251.18),
                  poly(z.x, 33.86, -83.32, 0, -211.71), poly(z.x, 0, 0, 83.435, 86.62),
                  poly(z.x, 0, 0, 18.4584, -21.231)) +
             poly(z.l1, 0, poly(z.x1, -28.2952, 96.9, -317.97), poly(z.x1, 14.814846, -31.004),
                  poly(z.x1, 0, 0, -12.6142));
    }},
    Kernel{[](X z) {
      return 3.3580246 * z.over_x +
             poly(z.l0, poly(z.x, -14.357, 0, 0, 0, 10.110087), poly(z.x, -2.0654, -7.0262, 0, -32.74),
                  poly(z.x, -1.777, 0, 8.2288), poly(z.x, 0, -0.2748, 3.4414), poly(z.x, 0, 0, 0, -1.0241)) +
             poly(z.l1, 0, poly(z.x1, 1.4814815, -2.962, 0, -8.0386), poly(z.x1, 0, 0, -0.27941, 1.23176),
                  poly(z.x1, 0, 0, 0, -0.582359));
    }}};

constexpr std::array kHQLogCubed = {
    Kernel{[](X z) {
      return z.x1 * (poly(z.l0, -71.90128, -14.2222246) * z.over_x +
                     poly(z.l0, poly(z.x, 37.332, 0, 0, 0, 10.273), poly(z.x, -42.985, 0, 0, -58.723),
                          poly(z.x, 13.09, 8.818, 0, 10.851), poly(z.x, 0, 1.9915, 0, -5.459)) +
                     poly(z.l1, 0, poly(z.x1, 5.925927, 0, -21.8966, -23.39),
                          poly(z.x1, 0, 0, -5.234, 6.3879), poly(z.x1, 0, 0, -0.39464)));
    }},
    Kernel{[](X z) {
      return z.x1 * (1.5802469 * z.over_x + poly(z.l0, poly(z.x, 2.7582, -2.149, 0, 0, -1.0042617),
                                                 poly(z.x, 2.36944, 4.1117, 0, 1.265155),
                                                 poly(z.x, 0, 0, 1.5965), poly(z.x, 0, 0, 0, 0.3916),
                                                 poly(z.x, 0, 0, 0.12742), poly(z.x, 0, 0, 0, 0.01214)));
    }}};

constexpr std::array kLightLogCubed = {
    Kernel{[](X z) {
             return poly(z.l0, poly(z.x, -5.7283952, 0, 0, -5.728395), poly(z.x, 0, 0, 6.225, 5.2305),
                         poly(z.x, 0, 0, 1.24), poly(z.x, 0, 0, 0.09104), poly(z.x, 0, 0, 0, 0.1063)) +
                    poly(z.l1, 0, poly(z.x1, 0, 0, 2.997, 2.72776), poly(z.x1, 0, 0, 0.52198, -1.0783),
                         poly(z.x1, 0, 0, 0.035216));
           },
           {11.456790123},
           8.5925925926},
    Kernel{[](X z) { return poly(z.x, 0.39506173, 0.39506173); }, {-0.79012345679}, -0.59259259259}};

constexpr std::array kGGLogCubed = {
    Kernel{[](X z) {
             return poly(z.l0, 97.38273, 14.222223) * z.over_x +
                    poly(z.l0, poly(z.x, -153.5654, 0, 0, 0, 33.071559), poly(z.x, 32.41, 0, -153.925),
                         poly(z.x, -13.08, 0, 0, -188.74), poly(z.x, 0, -2.923, 62.32, 163.844),
                         poly(z.x, 0, 0, 0, -34.5325), poly(z.x, 0, 0, 0, 10.0716)) +
                    poly(z.l1, 0, poly(z.x1, 0, -5.916, -50.53, -220.67), poly(z.x1, 0, 0, -4.36656),
                         poly(z.x1, 0, 0, 0, -16.4207));
           },
           {23.111111111},
           -0.2962962963},
    Kernel{[](X z) {
             return -4.938272 * z.over_x + poly(z.l0, poly(z.x, 1.1735, 1.0825498, 0, 0, 4.46),
                                                poly(z.x, -4.7425, -4.813, 0, -8.379386),
                                                poly(z.x, 0, 0, 0, -0.83774), poly(z.x, 0, 0, 0, -0.81128),
                                                poly(z.x, 0, 0, -0.093144, -0.27174));
           },
           {-1.7777777778}}};

constexpr std::array kGQLogCubed = {
    Kernel{[](X z) {
      return poly(z.l0, 48.658378, 5.530861) * z.over_x +
             poly(z.l0, poly(z.x, -58.8, 0, 0, 0, 26.141622), -75.479 * z.x,
                  poly(z.x, -8.84, -60.09, 0, -73.92), poly(z.x, 0.01388, -12.333, 0, 31.09),
                  poly(z.x, 0, -2.29902, 0, -14.136), poly(z.x, 0, 0, 0, 2.7192)) +
             poly(z.l1, 0, poly(z.x1, 1.9753086, 1.977), poly(z.x1, 0, 0, -0.4165, 3.7105));
    }},
    Kernel{[](X z) {
      return -2.37037 * z.over_x + poly(z.l0, poly(z.x, 2.36903, 0, 0, 0, -1.183845),
                                        poly(z.x, 0, 0, 0, 3.5502), poly(z.x, 0, 0, -2.025, 0.25265),
                                        poly(z.x, 0, 0, -0.253), poly(z.x, 0, 0, -0.1132, 0.13765), 0,
                                        poly(z.x, 0, 0, -0.003897));
    }}};

constexpr std::array kQGLogCubed = {Kernel{[](X z) {
  return 3.358024 * z.over_x +
         poly(z.l0, poly(z.x, -13.48, 0, 9.23308), poly(z.x, -1.87344, -11.111, 0, -6.8605),
              poly(z.x, -1.766, 0, 0, 6.4715), poly(z.x, 0, 0, 0, -1.5575), poly(z.x, 0, 0, -1.10042), 0,
              poly(z.x, 0, 0, -0.006888)) +
         poly(z.x1, 1.481481, -2.9638, 2.9443) * z.l1;
}}};

constexpr std::array kPSLogCubed = {Kernel{[](X z) {
  return z.x1 * (1.5802469 * z.over_x +
                 poly(z.l0, poly(z.x, 2.7627, -2.4393, 0, 0, -0.7184617), poly(z.x, 2.37, 4.5232), 0,
                      poly(z.x, 0, 0, 0, 0.25451), poly(z.x, 0, 0, 0.0575)) +
                 poly(z.l1, 0, poly(z.x1, 0, 0, -0.7574, -1.937), poly(z.x1, 0, 0, -0.05694, 0.7988),
                      poly(z.x1, 0, 0, 0, -0.11885), poly(z.x1, 0, 0, 0, 0.029891)));
}}};

}  // namespace

std::vector<Matching> matching_logarithms(int nf) {
  const auto of = [nf](const auto& kernels, int lowest = 0) {
    return kThreeLoops * in_powers_of_nf(kernels, nf, lowest);
  };
  return {{.power = 3,
           .light = of(kLightLog),
           .gq = of(kGQLog),
           .gg = of(kGGLog),
           .hq = of(kHQLog),
           .hg = of(kHGLog),
           .logs = 1,
           .light_minus = of(kLightMinusLog),
           .qg = of(kQGLog, 1),
           .pure_singlet = of(kPSLog, 1),
           .heavy_valence = of(kHVLog)},
          {.power = 3,
           .light = of(kLightLogSquared),
           .gq = of(kGQLogSquared),
           .gg = of(kGGLogSquared),
           .hq = of(kHQLogSquared),
           .hg = of(kHGLogSquared),
           .logs = 2,
           .light_minus = of(kLightMinusLogSquared),
           .qg = of(kQGLogSquared, 1),
           .pure_singlet = of(kPSLogSquared, 1)},
          {.power = 3,
           .light = of(kLightLogCubed),
           .gq = of(kGQLogCubed),
           .gg = of(kGGLogCubed),
           .hq = of(kHQLogCubed),
           .hg = of(kHGLogCubed),
           .logs = 3,
           .light_minus = of(kLightLogCubed),
           .qg = of(kQGLogCubed, 1),
           .pure_singlet = of(kPSLogCubed, 1)}};
}

}  // namespace partonflow::detail::inline qcd::n3lo
