#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "partonflow/table.hpp"

namespace partonflow {

namespace detail::inline observables {
struct PreparedPoints;
}

/// Z protons among A nucleons, made from the proton's distributions by isospin.
struct Target {
  int protons = 1;
  int nucleons = 1;
  bool operator==(const Target&) const = default;

  /// "proton", "neutron", "deuteron", an element such as "Fe" or "iron", an isotope such as "He3", or "Z/A"
  /// such as "26/56".
  static std::optional<Target> parse(std::string_view name);
};

/// Magnitudes; the rows are u, c, t and the columns d, s, b.
using Ckm = std::array<std::array<double, 3>, 3>;
/// Mixing of the first two generations only, which is unitary for four flavours.
Ckm cabibbo_mixing();
/// All three generations, from the Wolfenstein parameters 0.225, 0.826, 0.159 and 0.348.
Ckm three_generation_mixing();

/// How structure functions treat heavy quarks. `fonll` is A at NLO and C at NNLO.
enum class HeavyScheme { massless, fixed_flavour, fonll, fonll_a, fonll_b, fonll_c };

/// As in a card: "massless", "fixed-flavour", "FONLL", "FONLL-A" and so on.
std::string_view name_of(HeavyScheme scheme);
std::optional<HeavyScheme> parse_heavy_scheme(std::string_view name);

/// In GeV. What is not given is the theory's. An infinite mass leaves that quark out.
struct HeavyMasses {
  std::optional<double> charm = {};
  std::optional<double> bottom = {};
  std::optional<double> top = {};
  std::optional<MassScheme> scheme = {};
  bool operator==(const HeavyMasses&) const = default;
};

struct DisSettings {
  std::optional<Order> order = {};  ///< Of the coefficient functions. Default: that of the evolution.
  double mu_r2_over_q2 = 1;
  double mu_f2_over_q2 = 1;
  std::optional<Target> target = {};  ///< Default: the distributions as they stand.
  bool target_mass = false;           ///< Georgi-Politzer corrections.
  double nucleon_mass = 0.938272;     ///< GeV
  double sin2_theta_w = 0.23122;
  double z_mass = 91.1876;  ///< GeV
  Ckm ckm = cabibbo_mixing();
  std::optional<double> sqrt_s = {};  ///< GeV. Gives y for reduced cross sections at points without one.
  double z_width = 2.4955;            ///< GeV. For e+e- annihilation.
  double w_mass = 80.369;             ///< GeV
  double alpha_em = 1 / 137.035999;   ///< In the neutral current's d2sigma/dx dQ2.
  double polarisation = 0;            ///< Of the lepton beam, from -1 (left-handed) to 1. For cross sections.
  bool isoscalar = false;             ///< Averages over u and d, whatever the distributions are of.
  HeavyScheme scheme = HeavyScheme::massless;
  HeavyMasses masses = {};
  bool damping = true;  ///< In FONLL, by (1 - threshold^2 / mu_f^2)^2.
  bool operator==(const DisSettings&) const = default;
};

/// One number to predict. docs/structure-functions.md lists the names: "F2", "xF3_nu", "sigma_NC_eplus",
/// "R", "dsigma_nu", "xg1", "xF_ee", ... "A1" and "g1_over_F1" take two tables, so only a DataPredictor or a
/// card gives them.
struct DisPoint {
  std::string observable;
  double x = 0;
  double q = 0;  ///< GeV
  std::optional<double> y = {};
  /// In place of those of the settings. Below 100 GeV the target counts as fixed, with its mass in y.
  std::optional<double> sqrt_s = {};
  std::optional<double> polarisation = {};
};

bool is_observable(std::string_view name);

/// Structure functions and reduced cross sections at fixed points, prepared once for any number of
/// tables. Immutable, and safe to share between threads.
class Predictor {
 public:
  /// Throws RangeError if `example` does not reach a point's x and factorisation scale.
  Predictor(const Table& example, std::vector<DisPoint> points, const DisSettings& settings = {});

  /// Fast for a table with the example's grid, order, flavours and masses, whatever its coupling. For any
  /// other it prepares anew, and keeps the last four.
  std::vector<double> values(const Table& table) const;
  /// Estimates, on the safe side, of the absolute errors: the solver's, those of a set or a table, and those
  /// of the approximations to massive coefficient functions.
  std::vector<double> errors(const Table& table) const;
  /// The last of these parts alone, which no better table reduces.
  std::vector<double> approximation_errors(const Table& table) const;
  /// False if a point is a ratio such as R, which is not linear in the distributions.
  bool is_linear() const;

 private:
  friend class Derivatives;
  std::shared_ptr<const detail::PreparedPoints> prepared_for(const Table& table) const;
  std::shared_ptr<const detail::PreparedPoints> prepared_;
};

double structure_function(const Table& table, const DisPoint& point, const DisSettings& settings = {});

/// The integral of x^(n-2) times a structure function, so that n = 1 for "xg1" gives the integral of g1. n is
/// at least 1 for xg1, xF3 and xFA_ee, and at least 2 for the others. The part below x_min is as in
/// Table::moment.
Moment structure_function_moment(const Table& table, std::string_view observable, double n, double q,
                                 const DisSettings& settings = {});

/// The integral of g1 of the proton less that of the neutron, from a proton's polarised table.
Moment bjorken_sum(const Table& table, double q, const DisSettings& settings = {});

}  // namespace partonflow
