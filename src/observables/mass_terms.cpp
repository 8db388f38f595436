// FONLL is that of Forte, Laenen, Nason and Rojo, arXiv:1001.2312: massive + damping (massless - limit).
#include "observables/mass_terms.hpp"

#include <optional>

#include "qcd/notation.hpp"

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
        lighter_(couplings_with(terms.quarks_.front().flavour - 1)) {}

  /// From the lightest on.
  void add(const Quark& quark) {
    if (terms_.heavy_.loops > 2) add_to_lighter(quark);
    const Couplings own = couplings_of_heaviest(quark.flavour);
    if (own.even.plus[quark.flavour] == 0) return;
    Couplings damped;
    add_couplings(damped, quark.damping, own);
    add_couplings(lighter_, 1, damped);
    if (quark.damping > 0) add_massless(quark, damped);
    point_.observable.is_charged() ? add_charged(quark, own) : add_neutral(quark, own);
  }

 private:
  Couplings couplings_with(int nf) const {
    return couplings_of(point_.observable, terms_.q_, nf, terms_.settings_);
  }

  /// Of the transitions whose heaviest quark this is. A heavy partner counts as massless, as far as it is
  /// active.
  Couplings couplings_of_heaviest(int flavour) const {
    Couplings all = couplings_with(flavour);
    add_couplings(all, -1, couplings_with(flavour - 1));
    const double strength = all.even.plus[flavour];
    if (strength == 0) return {};
    Couplings own = all;
    for (const Quark& partner : terms_.quarks_) {
      if (partner.flavour >= flavour) break;
      const double lost = 1 - partner.damping;
      add_couplings(own, -lost, all, partner.flavour, partner.flavour);
      add_couplings(own, -lost * all.even.plus[partner.flavour] / strength, all, flavour, flavour);
    }
    return own;
  }

  const LimitRows& limit() {
    if (!limit_) limit_.emplace(terms_.heavy_, point_.massless, point_.parts, point_.algebra);
    return *limit_;
  }

  void add_non_singlet(int order, const ByParity& rows, const Couplings& couplings) {
    flavours_.add_non_singlet(orders_[order], rows.even, rows.even, couplings.even);
    flavours_.add_non_singlet(orders_[order], rows.odd, rows.odd, couplings.odd);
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
    const MassiveRows::Charged rows = quark.rows.charged(point_.parts, point_.algebra);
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

MassTerms::MassTerms(const HeavyQuarks& heavy, const DisSettings& settings, double q, int nf)
    : heavy_(heavy), settings_(settings), q_(q), nf_(nf) {
  for (const HeavyQuark& quark : heavy.quarks) {
    const double damping = settings.damping ? sq(1 - sq(quark.threshold / q) / settings.mu_f2_over_q2) : 1;
    quarks_.push_back({quark.flavour, quark.flavour <= nf ? damping : 0, {heavy, quark, q}});
  }
}

void MassTerms::add(const Point& point, std::span<Row> orders, Row& error) const {
  Sum sum(*this, point, orders, error);
  for (const Quark& quark : quarks_) sum.add(quark);
}

}  // namespace partonflow::detail::inline observables
