// FONLL is that of Forte, Laenen, Nason and Rojo, arXiv:1001.2312: massive + damping (massless - limit).
#include "observables/mass_terms.hpp"

#include <optional>

#include "qcd/notation.hpp"
#include "qcd/unpolarised/formulas.hpp"

namespace partonflow::detail::inline observables {
namespace {

void add_couplings(Couplings& sum, double factor, const Couplings& part, int first_quark = 1,
                   int last_quark = 6) {
  for (int quark = first_quark; quark <= last_quark; ++quark) {
    for (const auto charges : {&Couplings::even, &Couplings::odd}) {
      (sum.*charges).plus[quark] += factor * (part.*charges).plus[quark];
      (sum.*charges).minus[quark] += factor * (part.*charges).minus[quark];
    }
    sum.axial[quark] += factor * part.axial[quark];
  }
}

void add_quarks(const FlavourSums& flavours, Row& weights, const ByParity& rows, const Couplings& couplings) {
  flavours.add_non_singlet(weights, rows.even, rows.even, couplings.even);
  flavours.add_non_singlet(weights, rows.odd, rows.odd, couplings.odd);
}

}  // namespace

/// The terms of one point.
class MassTerms::Sum {
 public:
  Sum(const MassTerms& terms, const Point& point, std::span<Row> orders, Row& error)
      : terms_(terms),
        point_(point),
        flavours_(point.algebra, terms.nf_),
        orders_(orders),
        error_(error),
        constant_(terms.heavy_.scheme == HeavyScheme::fonll_b ? 0 : 1),
        lighter_(terms.couplings_with(point.observable, terms.quarks_.front().flavour - 1)) {}

  /// From the lightest on.
  void add(const Quark& quark) {
    if (terms_.heavy_.loops > 2) add_to_lighter(quark);
    const Couplings own = terms_.with_damped_partners(
        terms_.couplings_of_heaviest(point_.observable, quark.flavour), quark.flavour);
    if (own.even.plus[quark.flavour] == 0) return;
    Couplings damped;
    add_couplings(damped, quark.damping, own);
    add_couplings(lighter_, 1, damped);
    if (quark.damping > 0) add_massless(quark, damped);
    point_.observable.is_charged() ? add_charged(quark, own) : add_neutral(quark, own);
  }

 private:
  const LimitRows& limit() {
    if (!limit_) limit_.emplace(terms_.heavy_, point_.massless, point_.parts, point_.algebra);
    return *limit_;
  }

  void add_non_singlet(int order, const ByParity& rows, const Couplings& couplings) {
    add_quarks(flavours_, orders_[order], rows, couplings);
  }

  /// The limit is not damped here: it only takes back what the active quark has put into the massless terms.
  void add_to_lighter(const Quark& quark) {
    ByParity rows = quark.rows.light_quark(point_.parts, point_.algebra);
    if (quark.flavour <= terms_.nf_) {
      const ByParity in_limit = limit().light_quark(quark.rows.log(), constant_);
      add_to(rows.even, -1, in_limit.even);
      add_to(rows.odd, -1, in_limit.odd);
    }
    add_non_singlet(2, rows, lighter_);
  }

  /// The massless terms less the limit. Those of light partons cancel, as far as the massive terms are known.
  void add_massless(const Quark& quark, const Couplings& damped) {
    Couplings of_heavy;
    add_couplings(of_heavy, 1, damped, quark.flavour, quark.flavour);
    const MasslessRows& massless = point_.massless;
    const bool is_charged = point_.observable.is_charged();
    for (std::size_t order = 0; order < massless.even.size(); ++order) {
      const CoefficientRows& even = massless.even[order];
      const CoefficientRows& odd = massless.odd[order];
      if (is_charged && order > 1) {
        flavours_.add_coefficients(orders_[order], even, damped.even);
        flavours_.add_coefficients(orders_[order], odd, damped.odd);
      } else {
        flavours_.add_non_singlet(orders_[order], even.plus, even.minus, of_heavy.even);
        flavours_.add_non_singlet(orders_[order], odd.plus, odd.minus, of_heavy.odd);
      }
    }
    if (terms_.heavy_.loops < 2) return;
    const double log = quark.rows.log();
    const double charge = damped.even.plus[quark.flavour];
    flavours_.add_singlet(orders_[1], -log * charge, {}, limit().first_order().even);
    flavours_.add_singlet(orders_[1], -log * damped.odd.plus[quark.flavour], {}, limit().first_order().odd);
    if (is_charged || terms_.heavy_.loops < 3) return;
    const SingletRows second = limit().second_order(log, constant_);
    flavours_.add_singlet(orders_[2], -charge, second.singlet, second.gluon);
  }

  void add_neutral(const Quark& quark, const Couplings& own) {
    const double charge = own.even.plus[quark.flavour];
    MassiveRows::Neutral rows =
        quark.rows.neutral(own.axial[quark.flavour] / charge, point_.parts, point_.algebra);
    if (terms_.heavy_.loops > 1) flavours_.add_singlet(orders_[1], charge, {}, rows.first_order);
    if (terms_.heavy_.loops < 3) return;
    if (quark.rows.log() > MassiveRows::largest_log()) carry_on(rows.second_order, quark.rows.log());
    flavours_.add_singlet(orders_[2], charge, rows.second_order.singlet, rows.second_order.gluon);
    flavours_.add_singlet(error_, std::abs(charge), rows.error.singlet, rows.error.gluon);
  }

  /// Beyond the largest Q at which the second order is known, its distance from the limit falls as m^2 / Q^2.
  void carry_on(SingletRows& second_order, double log) {
    const double left = std::exp(MassiveRows::largest_log() - log);
    const CoefficientRows massless =
        point_.massless.even.size() > 2
            ? point_.massless.even[2]
            : MasslessRows({Kind::unpolarised, terms_.nf_}, 3, point_.parts, point_.algebra).even[2];
    SingletRows sum = limit().second_order(log, 1);
    sum.add(1 - left, {massless.singlet, massless.gluon});
    sum.add(-left, limit().second_order(MassiveRows::largest_log(), 1));
    sum.add(left, second_order);
    second_order = std::move(sum);
  }

  void add_charged(const Quark& quark, const Couplings& own) {
    const MassiveRows::Scattering rows = quark.rows.charged(point_.parts, point_.algebra);
    Couplings of_partners;
    add_couplings(of_partners, 1, own, 1, quark.flavour - 1);
    add_non_singlet(0, rows.quark[0], of_partners);
    if (terms_.heavy_.loops < 2) return;
    add_non_singlet(1, rows.quark[1], of_partners);
    flavours_.add_singlet(orders_[1], 2 * own.even.plus[quark.flavour], {}, rows.gluon.even);
    flavours_.add_singlet(orders_[1], -2 * own.odd.plus[quark.flavour], {}, rows.gluon.odd);
  }

  const MassTerms& terms_;
  const Point& point_;
  FlavourSums flavours_;
  std::span<Row> orders_;
  Row& error_;
  double constant_;    ///< FONLL-B leaves the terms in a^2 without a logarithm out of the limit.
  Couplings lighter_;  ///< Of the massless terms so far.
  std::optional<LimitRows> limit_;
};

/// The terms of one point in which a heavy quark of the hadron's own is struck: Ball et al.,
/// arXiv:1510.00009. The massless terms of Sum hold that quark already, so these are massive - damping *
/// limit.
class MassTerms::OwnSum {
 public:
  OwnSum(const MassTerms& terms, const Point& point, std::span<Row> orders)
      : terms_(terms), point_(point), flavours_(point.algebra, kTop), orders_(orders) {}

  void add(const Quark& quark) {
    if (point_.observable.is_charged()) add_as_partner(quark);
    const Couplings all = terms_.couplings_of_heaviest(point_.observable, quark.flavour);
    const double charge = all.even.plus[quark.flavour];
    if (charge == 0) return;
    const MassiveRows::Scattering massive =
        point_.observable.is_charged()
            ? quark.rows.charged_on_own(point_.parts, point_.algebra)
            : quark.rows.neutral_on_own(all.axial[quark.flavour] / charge, point_.parts, point_.algebra);
    add_rows(quark, 1, all, massive.quark, is_msbar(quark) ? Matched{-1, -quark.log_threshold} : Matched{});
    if (quark.damping == 0) return;
    const MasslessRows& massless = point_.massless;
    Orders limit;
    for (std::size_t order = 0; order < std::min(limit.size(), massless.even.size()); ++order)
      limit[order] = {massless.even[order].plus, massless.odd[order].plus};
    add_rows(quark, -quark.damping, terms_.with_damped_partners(all, quark.flavour), limit, at_q(quark));
  }

 private:
  static constexpr int kTop = 6;
  using Orders = std::array<ByParity, 2>;

  /// The quark that some rows need is the own one times 1 + a (constant K + log P), with the K of (20) there.
  struct Matched {
    double constant = 0;
    double log = 0;
  };

  /// An evolution that does not match the quark takes it for the MS-bar distribution at its threshold.
  bool is_msbar(const Quark& quark) const {
    return !terms_.heavy_.matches_own_quarks && std::isfinite(quark.log_threshold);
  }

  /// To the MS-bar distribution at Q.
  Matched at_q(const Quark& quark) const {
    return is_msbar(quark) ? Matched{0, quark.rows.log() - quark.log_threshold}
                           : Matched{1, quark.rows.log()};
  }

  /// Where it turns into a still heavier quark, Sum has damped it.
  void add_as_partner(const Quark& quark) {
    for (const Quark& heavier : terms_.quarks_) {
      if (heavier.flavour <= quark.flavour) continue;
      const Couplings all = terms_.couplings_of_heaviest(point_.observable, heavier.flavour);
      if (all.even.plus[quark.flavour] == 0) continue;
      add_rows(quark, 1 - quark.damping, all, heavier.rows.charged(point_.parts, point_.algebra).quark,
               at_q(quark));
    }
  }

  void add_rows(const Quark& quark, double factor, const Couplings& couplings, Orders rows, Matched matched) {
    static const KernelSum kConstant = unpolarised::intrinsic_matching().hh;
    static const KernelSum kSplitting = unpolarised::splitting_lo(0).plus;
    const int loops = std::min(terms_.heavy_.loops, 2);
    for (const auto parity : {&ByParity::even, &ByParity::odd}) {
      for (const auto& [size, kernel] :
           {std::pair{matched.constant, &kConstant}, {matched.log, &kSplitting}}) {
        if (loops > 1 && size != 0)
          add_to(rows[1].*parity, size, point_.algebra.through(rows[0].*parity, *kernel));
      }
    }
    Couplings of_quark;
    add_couplings(of_quark, factor, couplings, quark.flavour, quark.flavour);
    for (int order = 0; order < loops; ++order) add_quarks(flavours_, orders_[order], rows[order], of_quark);
  }

  const MassTerms& terms_;
  const Point& point_;
  FlavourSums flavours_;
  std::span<Row> orders_;
};

MassTerms::MassTerms(const HeavyQuarks& heavy, const DisSettings& settings, double q, int nf)
    : heavy_(heavy), settings_(settings), q_(q), nf_(nf) {
  for (const HeavyQuark& quark : heavy.quarks) {
    const double damping = settings.damping ? sq(1 - sq(quark.threshold / q) / settings.mu_f2_over_q2) : 1;
    quarks_.push_back({quark.flavour,
                       2 * std::log(quark.threshold / quark.mass),
                       quark.flavour <= nf ? damping : 0,
                       {heavy, quark, q}});
  }
}

void MassTerms::add(const Point& point, std::span<Row> orders, Row& error) const {
  Sum sum(*this, point, orders, error);
  for (const Quark& quark : quarks_) sum.add(quark);
}

void MassTerms::add_own(int heaviest, const Point& point, std::span<Row> orders) const {
  OwnSum sum(*this, point, orders);
  for (const Quark& quark : quarks_) {
    if (quark.flavour <= heaviest) sum.add(quark);
  }
}

Couplings MassTerms::couplings_with(const Observable& observable, int nf) const {
  return couplings_of(observable, q_, nf, settings_);
}

Couplings MassTerms::couplings_of_heaviest(const Observable& observable, int flavour) const {
  Couplings all = couplings_with(observable, flavour);
  add_couplings(all, -1, couplings_with(observable, flavour - 1));
  return all;
}

Couplings MassTerms::with_damped_partners(const Couplings& all, int flavour) const {
  const double strength = all.even.plus[flavour];
  if (strength == 0) return {};
  Couplings damped = all;
  for (const Quark& partner : quarks_) {
    if (partner.flavour >= flavour) break;
    const double lost = 1 - partner.damping;
    add_couplings(damped, -lost, all, partner.flavour, partner.flavour);
    add_couplings(damped, -lost * all.even.plus[partner.flavour] / strength, all, flavour, flavour);
  }
  return damped;
}

}  // namespace partonflow::detail::inline observables
