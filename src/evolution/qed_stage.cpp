#include "evolution/qed_stage.hpp"

#include "evolution/equations.hpp"
#include "partonflow/flavour.hpp"
#include "qcd/notation.hpp"
#include "qcd/qed/formulas.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// Of q + qbar, or of q - qbar.
struct ChargeColumns {
  Unknown sum;        ///< Over all active quarks.
  Unknown excess;     ///< The sum over the up-type quarks, less their share of `sum`.
  Unknown down_type;  ///< Each but the first, less the mean of its type.
  Unknown up_type;
};

struct QedColumns {
  explicit QedColumns(int flavours) : nf(flavours), ups(nf / 2), up_share(1.0 * ups / nf) {
    Unknown last = minus.excess;
    for (ChargeColumns* columns : {&plus, &minus}) {
      last = columns->down_type = last.then(nf - ups - 1);
      last = columns->up_type = last.then(ups - 1);
    }
    for (int quark = 1; quark <= nf; ++quark) charges += qed::squared_charge(quark);
  }

  Unknown inactive(int quark) const { return {minus.up_type.end() + 2 * static_cast<Index>(quark - nf - 1)}; }

  int nf;
  int ups;
  double up_share;
  double charges = 0;  ///< The sum of their squares.
  Unknown gluon{0};
  Unknown photon{1};
  ChargeColumns plus{{2}, {3}};
  ChargeColumns minus{{4}, {5}};
};

void link_quark(BasisChange& basis, const QedColumns& at, int quark) {
  const bool is_up = quark % 2 == 0;
  const int alike = is_up ? at.ups : at.nf - at.ups;
  const int place = (quark - 1) / 2;
  for (const int sign : {1, -1}) {
    const Index table = index_of(static_cast<Flavour>(sign * quark));
    for (const auto& [columns, factor] : {std::pair{at.plus, 1}, {at.minus, sign}}) {
      const auto link = [&, own = factor](Unknown state, double to_state, double to_table) {
        basis.to_state[state.first][table] = own * to_state;
        basis.to_table[table][state.first] = own * to_table / 2;
      };
      link(columns.sum, 1, 1.0 / at.nf);
      link(columns.excess, (is_up ? 1 : 0) - at.up_share, (is_up ? 1.0 : -1.0) / alike);
      for (int other = 1; other < alike; ++other) {
        const double same = other == place ? 1 : 0;
        link((is_up ? columns.up_type : columns.down_type)[other - 1], same - 1.0 / alike,
             place == 0 ? -1 : same);
      }
    }
  }
}

class QedEquations {
 public:
  QedEquations(const Physics& physics, const std::vector<Splitting>& orders, const QedColumns& at)
      : physics_(physics), orders_(orders), at_(at), rates_(physics.theory) {}

  System singlet() const {
    const auto [sum, excess, down_type, up_type] = at_.plus;
    System system{0, excess.end()};
    add_qcd(system, physics_, orders_, at_.gluon, &Splitting::gg, at_.gluon);
    add_qcd(system, physics_, orders_, at_.gluon, &Splitting::gq, sum);
    add_qcd(system, physics_, orders_, sum, &Splitting::qg, at_.gluon);
    add_qcd(system, physics_, orders_, sum, &Splitting::qq, sum);
    add_qcd(system, physics_, orders_, excess, &Splitting::plus, excess);
    add_radiation(system, p_.plus, sum, excess);
    for (const auto& [boson, to_quark, from_quark] :
         {std::tuple{at_.photon, p_.quark_from_photon, p_.photon_from_quark},
          {at_.gluon, p_.quark_from_gluon, p_.gluon_from_quark}}) {
      add_qed(system, sum, at_.charges, to_quark, boson);
      add_qed(system, excess, at_.ups * (kUp - mean_), to_quark, boson);
      add_qed(system, boson, mean_, from_quark, sum);
      add_qed(system, boson, kUp - kDown, from_quark, excess);
    }
    add_qed(system, at_.photon, at_.charges, p_.photon_from_photon, at_.photon);
    add_qed(system, at_.photon, at_.charges, p_.photon_from_gluon, at_.gluon);
    add_qed(system, at_.gluon, at_.charges, p_.gluon_from_photon, at_.photon);
    add_qed(system, at_.gluon, at_.charges, p_.gluon_from_gluon, at_.gluon);
    add(system, d(at_.photon) += rates_.leptons * p_.loss_to_lepton * at_.photon);
    return system;
  }

  System valence() const {
    const Unknown sum{0};
    const Unknown excess{1};
    System system{at_.minus.sum.first, 2};
    add_qcd(system, physics_, orders_, sum, &Splitting::valence, sum);
    add_qcd(system, physics_, orders_, excess, &Splitting::minus, excess);
    add_radiation(system, p_.minus, sum, excess);
    return system;
  }

  void add_non_singlets(std::vector<System>& systems) const {
    for (const auto& [columns, of_qcd, of_qed] :
         {std::tuple{at_.plus, &Splitting::plus, p_.plus}, {at_.minus, &Splitting::minus, p_.minus}}) {
      for (const auto& [quarks, charge] : {std::pair{columns.down_type, kDown}, {columns.up_type, kUp}}) {
        if (quarks.count == 0) continue;
        systems.push_back(non_singlet_system(physics_, orders_, of_qcd, quarks));
        add_qed(systems.back(), {0, quarks.count}, charge, of_qed, {0, quarks.count});
      }
    }
  }

 private:
  static constexpr double kDown = qed::squared_charge(1);
  static constexpr double kUp = qed::squared_charge(2);

  void add_qed(System& system, Unknown to, double factor, const qed::Orders& kernels, Unknown from) const {
    const auto add_layers = [&](int first, std::vector<KernelSum> layers) {
      Term term = d(to) += WeightedKernels{{rates_.qed.place + first}, std::move(layers)} * from;
      term.factor = factor;
      add(system, std::move(term));
    };
    if (!kernels[0].empty() && kernels[0].front().kernel != &kIdentity)
      return add_layers(0, {kernels[0], kernels[1]});
    // An order that is empty, or only a delta function, then needs no matrix.
    for (const int order : {0, 1}) add_layers(order, {kernels[order]});
  }

  /// Each quark radiates with its own charge. The sum of e^2 q is mean * sum + (up - down) * excess.
  void add_radiation(System& system, const qed::Orders& kernels, Unknown sum, Unknown excess) const {
    add_qed(system, sum, mean_, kernels, sum);
    add_qed(system, sum, kUp - kDown, kernels, excess);
    add_qed(system, excess, at_.up_share * (kUp - mean_), kernels, sum);
    add_qed(system, excess, kUp - at_.up_share * (kUp - kDown), kernels, excess);
  }

  const Physics& physics_;
  const std::vector<Splitting>& orders_;
  const QedColumns& at_;
  Rates rates_;
  double mean_ = at_.charges / at_.nf;
  qed::Splitting p_ = qed::splitting();
};

}  // namespace

std::pair<Stage, MatchedColumns> qed_stage(const Physics& physics, const std::vector<Splitting>& orders,
                                           int nf) {
  const QedColumns at(nf);
  const QedEquations equations(physics, orders, at);
  Stage stage{.systems = {equations.singlet(), equations.valence()}, .evolving = at.minus.up_type.end()};
  equations.add_non_singlets(stage.systems);
  BasisChange basis(kFlavourCount + 1);
  basis.keep(at.gluon.first, index_of(Flavour::g));
  basis.keep(at.photon.first, index_of(Flavour::photon));
  for (int quark = 1; quark <= nf; ++quark) link_quark(basis, at, quark);
  for (int quark = nf + 1; quark <= 6; ++quark) {
    link_inactive(stage, basis, at.inactive(quark)[0].first, at.inactive(quark)[1].first,
                  index_of(static_cast<Flavour>(quark)), index_of(static_cast<Flavour>(-quark)));
  }
  stage.set_basis(basis);
  const auto differences = [&](const ChargeColumns& of) {
    return std::vector<Unknown>{of.excess, {of.down_type.first, nf - 2}};
  };
  return {std::move(stage),
          MatchedColumns{at.gluon, at.plus.sum, at.minus.sum, differences(at.plus), differences(at.minus),
                         at.inactive(nf + 1)[0], at.inactive(nf + 1)[1]}};
}

}  // namespace partonflow::detail::inline evolution
