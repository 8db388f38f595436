// Those of e+e- -> hadron + X, as coefficients of alpha_s / 4 pi or its square: Rijken and van Neerven,
// hep-ph/9609377 and hep-ph/9609379, in the harmonic polylogarithms of Mitov and Moch, hep-ph/0604160.
#include "qcd/fragmentation/formulas.hpp"
#include "qcd/notation.hpp"

namespace partonflow::detail::inline qcd::fragmentation {
namespace {

using H = const HarmonicPolylogarithms&;

// NLO
double soft_logs(X z) { return 2 * (1 + sq(z.x)) * z.over_x1 * z.l0 - (1 + z.x) * z.l1; }
constexpr Kernel kTransverse1{
    [](X z) { return kCF * (2 * soft_logs(z) + 3 * z.x1); }, {-3 * kCF, 4 * kCF}, (8 * kZeta2 - 9) * kCF};
constexpr Kernel kAsymmetric1{[](X z) { return kCF * (2 * soft_logs(z) + z.x1); }, kTransverse1.plus,
                              kTransverse1.delta};
constexpr Kernel kLongitudinal1{[](X /*z*/) { return 2 * kCF; }};
constexpr Kernel kLongitudinalGluon1{[](X z) { return 8 * kCF * z.x1 * z.over_x; }};
constexpr Kernel kTransverseGluon1{
    [](X z) { return 4 * kCF * z.over_x * ((1 + sq(z.x1)) * (z.l1 + 2 * z.l0) - 2 * z.x1); }};

// NNLO non-singlet. The transverse and the asymmetric one share their terms in 1 / (1 - x), whose limits are
// the plus distributions, and have those in 1 / (1 + x) with opposite signs.
constexpr decltype(Kernel::plus) kSoft = {
    kCF * (kCA * (40 * kZeta3 + 44.0 / 3 * kZeta2 - 3155.0 / 54) + kCF * (25.5 - 8 * kZeta3)),
    kCF*(kCA*(367.0 / 9 - 8 * kZeta2) + kCF * (16 * kZeta2 - 27)), -(22.0 / 3 * kCA + 18 * kCF) * kCF,
    8 * sq(kCF)};
constexpr decltype(Kernel::plus) kSoftPerFlavour = {(247.0 / 27 - 8.0 / 3 * kZeta2) * kCF, -58.0 / 9 * kCF,
                                                    4.0 / 3 * kCF};
constexpr double kDelta = kCF * (kCA * (poly(kZeta2, -5465.0 / 72, 215.0 / 3, -9.8) + 140.0 / 3 * kZeta3) +
                                 kCF * (poly(kZeta2, 331.0 / 8, -39, 30) - 78 * kZeta3));
constexpr double kDeltaPerFlavour = (457.0 / 36 - 38.0 / 3 * kZeta2 + 4.0 / 3 * kZeta3) * kCF;

double less_soft(X z, double numerator, const decltype(Kernel::plus)& soft) {
  return z.over_x1 * (numerator - poly(z.l1, soft[0], soft[1], soft[2], soft[3]));
}

double over_one_minus_x(H h) {
  return kCF * kCA *
             ((-3155.0 / 54 + 28 * kZeta3) + (206.0 / 3 - 32 * kZeta2) * h.h0 +
              (-367.0 / 9 - 8 * kZeta2) * h.h1 - 22.0 / 3 * h.h00 + 44.0 / 3 * h.h01 - 44.0 / 3 * h.h11 +
              36 * h.h000 - 8 * h.h010 - 24 * h.h0m0 - 16 * h.h100 + 8 * h.h101 - 8 * h.h110) +
         sq(kCF) *
             ((51.0 / 2 + 12 * kZeta2 - 152 * kZeta3) + (-106 + 40 * kZeta2) * h.h0 + 27 * h.h1 + 66 * h.h00 +
              12 * h.h01 + 24 * h.h10 - 36 * h.h11 - 160 * h.h000 + 8 * h.h001 - 72 * h.h010 + 40 * h.h011 +
              48 * h.h0m0 + 40 * h.h100 + 32 * h.h101 + 48 * h.h110 - 48 * h.h111);
}

double over_one_minus_x_per_flavour(H h) {
  return kCF * (247.0 / 27 - 32.0 / 3 * h.h0 + 58.0 / 9 * h.h1 + 4.0 / 3 * h.h00 - 8.0 / 3 * h.h01 +
                8.0 / 3 * h.h11);
}

double over_one_plus_x(H h) {
  return kCF * kCA *
             (-28 * kZeta3 + (8 + 8 * kZeta2) * h.h0 + 32 * kZeta2 * h.hm - 36 * h.h000 + 8 * h.h001 +
              8 * h.h0m0 + 24 * h.hm00 - 16 * h.hm01 + 32 * h.hmm0) +
         sq(kCF) * (56 * kZeta3 + (-16 - 16 * kZeta2) * h.h0 - 64 * kZeta2 * h.hm + 72 * h.h000 -
                    16 * h.h001 - 16 * h.h0m0 - 48 * h.hm00 + 32 * h.hm01 - 64 * h.hmm0);
}

double transverse(X z, H h) {
  return kCF * kCA *
             ((24.0 / 5 * z.over_x + poly(z.x, 1271.0 / 270, 4829.0 / 270 - 4 * kZeta2 - 36 * kZeta3,
                                          -24.0 / 5, 24.0 / 5 * kZeta2)) +
              (-24.0 / 5 * z.over_x +
               poly(z.x, -359.0 / 15 + 12 * kZeta2, -143.0 / 5 + 20 * kZeta2, -24.0 / 5)) *
                  h.h0 +
              poly(z.x, -25.0 / 9 + 8 * kZeta2, 311.0 / 9) * h.h1 +
              poly(z.x, -12 * kZeta2, 20 * kZeta2) * h.hm +
              poly(z.x, 11.0 / 3, 23.0 / 3, 0, -24.0 / 5) * h.h00 + poly(z.x, -22.0 / 3, -22.0 / 3) * h.h01 +
              poly(z.x, 22.0 / 3, 22.0 / 3) * h.h11 +
              (24.0 / 5 * sq(z.over_x) + poly(z.x, -4, -4, 0, 24.0 / 5)) * h.hm0 - 36 * z.x * h.h000 +
              poly(z.x, -4, 4) * h.h001 + poly(z.x, 4, 4) * h.h010 + 16 * z.x * h.h0m0 +
              poly(z.x, 4, 12) * h.h100 + poly(z.x, -4, -4) * h.h101 + poly(z.x, 4, 4) * h.h110 +
              poly(z.x, -16, 8) * h.hm00 + poly(z.x, 8, -8) * h.hm01 + poly(z.x, -8, 24) * h.hmm0) +
         sq(kCF) *
             ((-48.0 / 5 * z.over_x + poly(z.x, 279.0 / 10 - 24 * kZeta2 + 56 * kZeta3,
                                           -279.0 / 10 + 128 * kZeta3, 48.0 / 5, -48.0 / 5 * kZeta2)) +
              (48.0 / 5 * z.over_x + poly(z.x, 376.0 / 5 - 4 * kZeta2, 166.0 / 5 - 20 * kZeta2, 48.0 / 5)) *
                  h.h0 +
              poly(z.x, 13 - 8 * kZeta2, -51 + 8 * kZeta2) * h.h1 +
              poly(z.x, 24 * kZeta2, -40 * kZeta2) * h.hm + poly(z.x, -66, -30, 0, 48.0 / 5) * h.h00 +
              poly(z.x, 12, -4) * h.h01 + poly(z.x, -28, 28) * h.h10 + poly(z.x, 16, 8) * h.h11 +
              (-48.0 / 5 * sq(z.over_x) + poly(z.x, 8, 8, 0, -48.0 / 5)) * h.hm0 +
              poly(z.x, 66, 138) * h.h000 + poly(z.x, -8, -24) * h.h001 + poly(z.x, 36, 36) * h.h010 +
              poly(z.x, -16, -16) * h.h011 - 32 * z.x * h.h0m0 + poly(z.x, -12, -28) * h.h100 +
              poly(z.x, -16, -16) * h.h101 + poly(z.x, -24, -24) * h.h110 + poly(z.x, 24, 24) * h.h111 +
              poly(z.x, 32, -16) * h.hm00 + poly(z.x, -16, 16) * h.hm01 + poly(z.x, 16, -48) * h.hmm0);
}

double transverse_per_flavour(X z, H h) {
  return kCF * (poly(z.x, -59.0 / 27, -17.0 / 27) + poly(z.x, 10.0 / 3, 6) * h.h0 +
                poly(z.x, -14.0 / 9, -26.0 / 9) * h.h1 + poly(z.x, -2.0 / 3, -2.0 / 3) * h.h00 +
                poly(z.x, 4.0 / 3, 4.0 / 3) * h.h01 + poly(z.x, -4.0 / 3, -4.0 / 3) * h.h11);
}

double asymmetric(X z, H h) {
  return kCF * kCA *
             (poly(z.x, 325.0 / 54 + 12 * kZeta2 - 36 * kZeta3, 895.0 / 54 + 8 * kZeta2, 8 * kZeta2) +
              poly(z.x, 27 + 20 * kZeta2, -193.0 / 3 + 12 * kZeta2) * h.h0 +
              poly(z.x, -19.0 / 9, 305.0 / 9 + 8 * kZeta2) * h.h1 +
              poly(z.x, 20 * kZeta2, -12 * kZeta2) * h.hm + poly(z.x, 59.0 / 3, 71.0 / 3, -8) * h.h00 +
              poly(z.x, -46.0 / 3, -46.0 / 3) * h.h01 + poly(z.x, 22.0 / 3, 22.0 / 3) * h.h11 +
              (8 * z.over_x + poly(z.x, 4, 4, 8)) * h.hm0 - 36 * h.h000 + poly(z.x, 4, -4) * h.h001 +
              poly(z.x, 4, 4) * h.h010 + 16 * h.h0m0 + poly(z.x, 12, 4) * h.h100 +
              poly(z.x, -4, -4) * h.h101 + poly(z.x, 4, 4) * h.h110 + poly(z.x, 8, -16) * h.hm00 +
              poly(z.x, -8, 8) * h.hm01 + poly(z.x, 24, -8) * h.hmm0) +
         sq(kCF) * (poly(z.x, -19.0 / 2 - 52 * kZeta2 + 128 * kZeta3, 19.0 / 2 - 20 * kZeta2 + 56 * kZeta3,
                         -16 * kZeta2) +
                    poly(z.x, -2 - 20 * kZeta2, 92 - 4 * kZeta2) * h.h0 +
                    poly(z.x, -5 + 8 * kZeta2, -33 - 8 * kZeta2) * h.h1 +
                    poly(z.x, -40 * kZeta2, 24 * kZeta2) * h.hm + poly(z.x, -86, -74, 16) * h.h00 +
                    poly(z.x, 32, 8) * h.h01 + poly(z.x, -12, 12) * h.h10 + poly(z.x, 8, 16) * h.h11 +
                    (-16 * z.over_x + poly(z.x, -8, -8, -16)) * h.hm0 + poly(z.x, 138, 66) * h.h000 +
                    poly(z.x, -24, -8) * h.h001 + poly(z.x, 36, 36) * h.h010 + poly(z.x, -16, -16) * h.h011 -
                    32 * h.h0m0 + poly(z.x, -28, -12) * h.h100 + poly(z.x, -16, -16) * h.h101 +
                    poly(z.x, -24, -24) * h.h110 + poly(z.x, 24, 24) * h.h111 + poly(z.x, -16, 32) * h.hm00 +
                    poly(z.x, 16, -16) * h.hm01 + poly(z.x, -48, 16) * h.hmm0);
}

double asymmetric_per_flavour(X z, H h) {
  return kCF * (poly(z.x, 55.0 / 27, -131.0 / 27) + poly(z.x, 2, 22.0 / 3) * h.h0 +
                poly(z.x, -2.0 / 9, -38.0 / 9) * h.h1 + poly(z.x, -2.0 / 3, -2.0 / 3) * h.h00 +
                poly(z.x, 4.0 / 3, 4.0 / 3) * h.h01 + poly(z.x, -4.0 / 3, -4.0 / 3) * h.h11);
}

template <double (*Own)(X, H), double (*OwnPerFlavour)(X, H), int Sign>
constexpr std::array kWithSoftTerms = {
    Kernel{[](X z) {
             const HarmonicPolylogarithms h(z);
             return Own(z, h) + less_soft(z, over_one_minus_x(h), kSoft) +
                    Sign * over_one_plus_x(h) / (1 + z.x);
           },
           kSoft, kDelta},
    Kernel{[](X z) {
             const HarmonicPolylogarithms h(z);
             return OwnPerFlavour(z, h) + less_soft(z, over_one_minus_x_per_flavour(h), kSoftPerFlavour);
           },
           kSoftPerFlavour, kDeltaPerFlavour}};

constexpr Kernel kLongitudinal2{[](X z) {
  const HarmonicPolylogarithms h(z);
  return kCF * kCA *
             ((-24.0 / 5 * z.over_x +
               poly(z.x, 1729.0 / 45, -98.0 / 15 + 16 * kZeta2, -16.0 / 5, 16.0 / 5 * kZeta2)) +
              (24.0 / 5 * z.over_x + poly(z.x, -146.0 / 15, 8.0 / 5, -16.0 / 5)) * h.h0 +
              (46.0 / 3 - 8 * kZeta2) * h.h1 - 8 * kZeta2 * h.hm + poly(z.x, 0, -16, 0, -16.0 / 5) * h.h00 +
              (-24.0 / 5 * sq(z.over_x) + poly(z.x, 8, 16, 0, 16.0 / 5)) * h.hm0 + 16 * h.h0m0 + 8 * h.h100 +
              8 * h.hm00 - 16 * h.hmm0) +
         sq(kCF) * ((48.0 / 5 * z.over_x + poly(z.x, -147.0 / 5 + 4 * kZeta2, -18.0 / 5 - 32 * kZeta2,
                                                32.0 / 5, -32.0 / 5 * kZeta2)) +
                    (-48.0 / 5 * z.over_x + poly(z.x, 34.0 / 5, 24.0 / 5, 32.0 / 5)) * h.h0 +
                    poly(z.x, -14 + 16 * kZeta2, -4) * h.h1 + 16 * kZeta2 * h.hm +
                    poly(z.x, -12, 32, 0, 32.0 / 5) * h.h00 - 4 * h.h01 - 16 * h.h10 + 8 * h.h11 +
                    (48.0 / 5 * sq(z.over_x) + poly(z.x, -16, -32, 0, -32.0 / 5)) * h.hm0 - 32 * h.h0m0 -
                    16 * h.h100 - 16 * h.hm00 + 32 * h.hmm0);
}};
constexpr Kernel kLongitudinalPerFlavour2{[](X z) { return 4.0 / 3 * kCF * (z.x - 25.0 / 6 + z.l0 + z.l1); }};

// NNLO singlet
constexpr Kernel kTransverseSinglet2{[](X z) {
  const HarmonicPolylogarithms h(z);
  return kCF *
         ((-80.0 / 27 * z.over_x + poly(z.x, -118.0 / 3 - 8 * kZeta2 + 16 * kZeta3,
                                        70.0 / 3 - 32 * kZeta2 + 16 * kZeta3, 512.0 / 27)) +
          (-16.0 / 3 * z.over_x + poly(z.x, -200.0 / 3 + 16 * kZeta2, -104.0 / 3 + 16 * kZeta2, -128.0 / 9)) *
              h.h0 +
          (8.0 / 3 * z.over_x + poly(z.x, 92.0 / 3, -68.0 / 3, -32.0 / 3)) * h.h1 +
          (64.0 / 3 * z.over_x + poly(z.x, -14, -14, 16.0 / 3)) * h.h00 +
          (-32.0 / 3 * z.over_x + poly(z.x, 4, 20, 16.0 / 3)) * h.h01 +
          (16.0 / 3 * z.over_x + poly(z.x, 4, -4, -16.0 / 3)) * h.h11 +
          (-16.0 / 3 * z.over_x + poly(z.x, -16, -16, -16.0 / 3)) * h.hm0 + poly(z.x, 44, 44) * h.h000 +
          poly(z.x, -24, -24) * h.h001 + poly(z.x, 8, 8) * h.h011);
}};

constexpr Kernel kLongitudinalSinglet2{[](X z) {
  const HarmonicPolylogarithms h(z);
  return kCF * ((-8 * z.over_x + poly(z.x, -56.0 / 3 + 8 * kZeta2, 104.0 / 3, -8)) +
                (32.0 / 3 * z.over_x + poly(z.x, -16, -16, 8.0 / 3)) * h.h0 +
                (-16.0 / 3 * z.over_x + poly(z.x, 0, 8, -8.0 / 3)) * h.h1 + 24 * h.h00 - 8 * h.h01);
}};

constexpr Kernel kTransverseGluon2{[](X z) {
  const HarmonicPolylogarithms h(z);
  return kCF * kCA *
             (((4438.0 / 27 - 56 * kZeta2 - 240 * kZeta3) * z.over_x +
               poly(z.x, -36 + 32 * kZeta2 + 64 * kZeta3, -106 + 64 * kZeta2 - 136 * kZeta3, -928.0 / 27)) +
              ((496.0 / 3 + 32 * kZeta2) * z.over_x +
               poly(z.x, 772.0 / 3 - 128 * kZeta2, 172.0 / 3 - 16 * kZeta2, 256.0 / 9)) *
                  h.h0 +
              ((-356.0 / 3 + 32 * kZeta2) * z.over_x +
               poly(z.x, 236.0 / 3 - 48 * kZeta2, 4.0 / 3 + 24 * kZeta2, 32.0 / 3)) *
                  h.h1 +
              (32 * kZeta2 * z.over_x + poly(z.x, 16 * kZeta2, 8 * kZeta2)) * h.hm +
              (-464.0 / 3 * z.over_x + poly(z.x, -32, 4, -32.0 / 3)) * h.h00 +
              (496.0 / 3 * z.over_x + poly(z.x, -96, -16, -32.0 / 3)) * h.h01 +
              (64 * z.over_x + poly(z.x, -64, 8)) * h.h10 +
              (-344.0 / 3 * z.over_x + poly(z.x, 96, -16, 32.0 / 3)) * h.h11 +
              (80.0 / 3 * z.over_x + poly(z.x, 80, 56, 32.0 / 3)) * h.hm0 +
              (-320 * z.over_x + poly(z.x, -176, -248)) * h.h000 +
              (96 * z.over_x + poly(z.x, 128, 96)) * h.h001 + (-96 * z.over_x + poly(z.x, 96, -48)) * h.h010 +
              (-16 * z.over_x + poly(z.x, -48, -24)) * h.h011 + (64 * z.over_x + poly(z.x, 64, 32)) * h.h0m0 +
              (-48 * z.over_x + poly(z.x, 64, -32)) * h.h100 + (32 * z.over_x + poly(z.x, -32, 16)) * h.h101 +
              (64 * z.over_x + poly(z.x, -64, 32)) * h.h110 + (-16 * z.over_x + poly(z.x, 16, -8)) * h.h111 +
              (80 * z.over_x + poly(z.x, 96, 48)) * h.hm00 + (-32 * z.over_x + poly(z.x, -32, -16)) * h.hm01 +
              poly(z.x, -32, -16) * h.hmm0) +
         sq(kCF) *
             (((316.0 / 5 - 64 * kZeta3) * z.over_x + poly(z.x, -604.0 / 5 - 32 * kZeta2 + 32 * kZeta3,
                                                           154.0 / 5 - 72 * kZeta2 - 80 * kZeta3, -16.0 / 5,
                                                           16.0 / 5 * kZeta2)) +
              (144.0 / 5 * z.over_x +
               poly(z.x, 418.0 / 5 + 32 * kZeta2, -262.0 / 5 - 16 * kZeta2, -16.0 / 5)) *
                  h.h0 +
              ((-8 - 48 * kZeta2) * z.over_x + poly(z.x, 80 * kZeta2, 24 - 40 * kZeta2)) * h.h1 +
              (32 * kZeta2 * z.over_x + poly(z.x, 64 * kZeta2, 32 * kZeta2)) * h.hm +
              poly(z.x, -64, 166, 0, -16.0 / 5) * h.h00 + (96 * z.over_x + poly(z.x, -80, 12)) * h.h01 -
              16 * z.x * h.h10 + (-96 * z.over_x + poly(z.x, 112, -28)) * h.h11 +
              (-64.0 / 5 * sq(z.over_x) + poly(z.x, -64, -96, 0, 16.0 / 5)) * h.hm0 +
              poly(z.x, 88, -44) * h.h000 + (-64 * z.over_x + poly(z.x, 16, -8)) * h.h001 +
              (-64 * z.over_x + poly(z.x, 64, -32)) * h.h010 + (96 * z.over_x + poly(z.x, -80, 40)) * h.h011 -
              128 * h.h0m0 + (96 * z.over_x + poly(z.x, -128, 64)) * h.h100 +
              (48 * z.over_x + poly(z.x, -48, 24)) * h.h101 + (16 * z.over_x + poly(z.x, -16, 8)) * h.h110 +
              (-80 * z.over_x + poly(z.x, 80, -40)) * h.h111 +
              (-32 * z.over_x + poly(z.x, -64, -32)) * h.hm00 +
              (64 * z.over_x + poly(z.x, 128, 64)) * h.hmm0);
}};

constexpr Kernel kLongitudinalGluon2{[](X z) {
  const HarmonicPolylogarithms h(z);
  return kCF * kCA *
             (((448.0 / 3 + 32 * kZeta2) * z.over_x +
               poly(z.x, -320.0 / 3 - 64 * kZeta2, -160.0 / 3, 32.0 / 3)) +
              (-352.0 / 3 * z.over_x + poly(z.x, 112, 32, -16.0 / 3)) * h.h0 +
              (464.0 / 3 * z.over_x + poly(z.x, -144, -16, 16.0 / 3)) * h.h1 +
              (-128 * z.over_x - 96) * h.h00 + 64 * h.h01 + (-64 * z.over_x + 64) * h.h10 +
              (32 * z.over_x - 32) * h.h11 + (32 * z.over_x + 32) * h.hm0) +
         sq(kCF) * ((-96.0 / 5 * z.over_x +
                     poly(z.x, 24.0 / 5 + 16 * kZeta2, 248.0 / 15, -32.0 / 15, 32.0 / 15 * kZeta2)) +
                    (96.0 / 5 * z.over_x + poly(z.x, -8.0 / 5, -224.0 / 15, -32.0 / 15)) * h.h0 +
                    (-32 * z.over_x + poly(z.x, 24, 8)) * h.h1 + poly(z.x, 48, 0, 0, -32.0 / 15) * h.h00 -
                    16 * h.h01 + (64.0 / 5 * sq(z.over_x) + poly(z.x, -32.0 / 3, 0, 0, 32.0 / 15)) * h.hm0);
}};

}  // namespace

// Only q + qbar enters the transverse and the longitudinal function, and only q - qbar the asymmetric one.
Coefficients coefficients(Function function, int order, int nf) {
  const auto even = [order](const KernelSum& quark, const KernelSum& singlet, const KernelSum& gluon) {
    const double factor = order == 0 ? 1 : order == 1 ? kOneLoop : kTwoLoops;
    return Coefficients{factor * quark, {}, factor * singlet, factor * gluon};
  };
  if (function == Function::ee_transverse) {
    if (order == 0) return even(sum_of(kIdentity), {}, {});
    if (order == 1) return even(sum_of(kTransverse1), {}, sum_of(kTransverseGluon1));
    return even(in_powers_of_nf(kWithSoftTerms<transverse, transverse_per_flavour, 1>, nf),
                sum_of(kTransverseSinglet2), sum_of(kTransverseGluon2));
  }
  if (function == Function::ee_longitudinal) {
    if (order == 0) return {};
    if (order == 1) return even(sum_of(kLongitudinal1), {}, sum_of(kLongitudinalGluon1));
    return even(sum_of(kLongitudinal2) + nf * sum_of(kLongitudinalPerFlavour2), sum_of(kLongitudinalSinglet2),
                sum_of(kLongitudinalGluon2));
  }
  if (order == 0) return {.minus = sum_of(kIdentity)};
  if (order == 1) return {.minus = kOneLoop * sum_of(kAsymmetric1)};
  return {.minus = kTwoLoops * in_powers_of_nf(kWithSoftTerms<asymmetric, asymmetric_per_flavour, -1>, nf)};
}

// Chetyrkin, Kataev and Tkachov, Phys. Lett. B85 (1979) 277.
double total_cross_section(int order, int nf) {
  return order == 0   ? 1
         : order == 1 ? 2
                      : 4 * (365.0 / 24 - 11 * kZeta3 + nf * (2.0 / 3 * kZeta3 - 11.0 / 12));
}

}  // namespace partonflow::detail::inline qcd::fragmentation
