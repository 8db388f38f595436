#include "observables/own_quarks.hpp"

#include <algorithm>
#include <numeric>

#include "evolution/flavour_model.hpp"
#include "evolution/heavy_starts.hpp"
#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"

namespace partonflow::detail::inline observables {
namespace {

/// Two programs, or two solutions, differ by less than this share of what they radiate into a heavy quark.
constexpr double kSpreadOfRadiation = 0.05;

bool is_zero(Columns columns, int flavour) {
  return std::ranges::all_of(columns_of_quark(flavour), [&](Index c) {
    return std::all_of(columns[c], columns[c] + columns.stride, [](double value) { return value == 0; });
  });
}

/// The integral of |x f| over the grid, to about 1%.
double momentum_of(const Grid& grid, const Buffer& columns, Index column) {
  const double* xf = &columns[column * grid.stride()];
  double sum = 0;
  for (Index i = 1; i < grid.size(); ++i)
    sum +=
        (std::abs(xf[i - 1]) + std::abs(xf[i])) * (std::exp(-grid.u()[i - 1]) - std::exp(-grid.u()[i])) / 2;
  return sum;
}

double quark_momentum(const Grid& grid, const Buffer& columns, int flavour) {
  const auto [quark, antiquark] = columns_of_quark(flavour);
  return momentum_of(grid, columns, quark) + momentum_of(grid, columns, antiquark);
}

double total_momentum(const Grid& grid, const Buffer& columns) {
  double sum = 0;
  for (Index c = 0; c < kFlavourCount; ++c) sum += momentum_of(grid, columns, c);
  return sum;
}

bool has_quark(const TableData& table, int flavour) {
  // A table that was loaded has only the errors of its input, which vanish for a quark that was not there.
  const Buffer& start = table.start.columns;
  if (start.empty()) return !is_zero(table.x_errors(0), flavour);
  const Grid& grid = table.layout->grid();
  if (is_zero({start.data(), grid.stride()}, flavour)) return false;
  // Sets and tables write small numbers for a quark that they do not have.
  constexpr double kLeastShare = 1e-5;
  return !table.has_input_errors() ||
         quark_momentum(grid, start, flavour) > kLeastShare * total_momentum(grid, start);
}

/// True if so little of a quark is left below its threshold that the rest is the difference between two
/// programs' evolution. Public sets without such a quark leave up to 4% of it, and 3e-4 of the whole
/// momentum.
bool is_radiated(const Grid& grid, const Buffer& start, const Buffer& below, int flavour) {
  constexpr double kShareOfAll = 5e-4;
  return quark_momentum(grid, below, flavour) <
         std::min(kSpreadOfRadiation * quark_momentum(grid, start, flavour),
                  kShareOfAll * total_momentum(grid, start));
}

/// In a table that was loaded, its lowest scale stands in for the input.
StartValues start_of(const TableData& table) {
  if (!table.start.columns.empty()) return table.start;
  const double q = table.layout->q_range().first;
  const Position position = table.layout->position_at(q);
  return {q, table.layout->route[position.slab].stage, table.columns_at(position)};
}

Partons interpolated(const Grid& grid, const Buffer& columns, double u) {
  const Index p = grid.piece_at(u);
  const Piece& piece = grid.pieces()[p];
  std::vector<double> basis(piece.degree + 1);
  piece.rule().basis(piece.fraction(u), basis.data());
  Partons result;
  for (Index f = 0; f < kFlavourCount; ++f) {
    result.values[f] =
        std::inner_product(basis.begin(), basis.end(), &columns[f * grid.stride() + grid.first_node(p)], 0.0);
  }
  return result;
}

/// Keeps references to its arguments.
Input::Sampler sampler_of(const Grid& grid, const Buffer& columns) {
  return [&](std::span<const double> x, std::span<Partons> xf) {
    for (std::size_t i = 0; i < x.size(); ++i) xf[i] = interpolated(grid, columns, -std::log(x[i]));
  };
}

/// Recombination can blow up on the way down, and the photon hardly matters on it.
Theory linear_qcd_of(const Layout& layout) {
  Theory theory = physics_of(layout).theory;
  theory.recombination.reset();
  theory.qed.reset();
  return theory;
}

Buffer scaled(Buffer columns, double factor) {
  for (double& value : columns) value *= factor;
  return columns;
}

constexpr double kJustBelow = 1 - 1e-9;

/// Takes the start, and then the tangent of each direction, to the scale q.
void evolve_to(double q, const Layout& layout, const Scale& start,
               std::span<const DerivativeData::Along> directions, std::vector<Buffer>& columns) {
  // The evolvers that are made from this one share their equations.
  static const Evolver kFirstEvolver(Theory{}, {.accuracy = 1e-8});
  const Theory theory = linear_qcd_of(layout);
  const auto held = std::make_shared<Layout>(layout);
  held->running = std::make_shared<const Physics>(theory);
  held->columns = FlavourColumns(theory, {}).count;
  held->checked = kFlavourCount;
  held->route = {{.stage = layout.route.front().stage}};
  std::vector<Variation> variations;
  for (std::size_t k = 0; k < directions.size(); ++k) {
    const DerivativeData::Along& along = directions[k];
    variations.push_back({sampler_of(layout.grid(), columns[k + 1]),
                          {},
                          along.ahead ? linear_qcd_of(*along.ahead) : theory,
                          along.behind ? linear_qcd_of(*along.behind) : theory,
                          along.distance * along.tangent.factor});
  }
  const DerivativeData evolved =
      HeldGrid(kFirstEvolver.with_theory(theory), held)
          .derivatives(theory, Input(start, sampler_of(layout.grid(), columns.front())), variations,
                       std::array{Point{layout.x_min, q}});
  const Position end = evolved.table.data().layout->position_at(q);
  columns.front() = evolved.table.data().columns_at(end);
  for (std::size_t k = 0; k < directions.size(); ++k) {
    const DerivativeData::Term& tangent = evolved.directions[k].tangent;
    columns[k + 1] = scaled(tangent.table.data().columns_at(end), tangent.factor);
  }
}

/// Those of the table, and then of each tangent.
std::vector<OwnQuarks> own_quarks_along(const TableData& table,
                                        std::span<const DerivativeData::Along> directions,
                                        const HeavyQuarks& heavy) {
  std::vector<OwnQuarks> own(1 + directions.size());
  // A direction changes the own part of a quark if it or the input has that quark.
  const auto counts = [&](std::size_t k, int flavour) {
    return has_quark(table, flavour) || (k > 0 && has_quark(directions[k - 1].tangent.table.data(), flavour));
  };
  const auto lightest = std::ranges::find_if(heavy.quarks, [&](const HeavyQuark& quark) {
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (counts(k, quark.flavour)) return true;
    }
    return false;
  });
  if (lightest == heavy.quarks.end()) return own;

  const StartValues start = start_of(table);
  std::vector<Buffer> columns(1, start.columns);
  for (const DerivativeData::Along& along : directions)
    columns.push_back(start_of(along.tangent.table.data()).columns);
  int lightest_known = lightest->flavour;
  try {
    if (lightest->flavour <= start.stage)
      evolve_to(kJustBelow * lightest->threshold, *table.layout, {start.q, start.stage}, directions, columns);
  } catch (const RangeError&) {
    // The threshold lies where the coupling fails, so nothing is defined below it.
    lightest_known = start.stage + 1;
  }
  const Grid& grid = table.layout->grid();
  const Index stride = grid.stride();
  for (OwnQuarks& one : own) one.columns.assign(kFlavourCount * stride, 0.0);
  for (const HeavyQuark& quark : heavy.quarks) {
    if (quark.flavour < lightest_known || is_radiated(grid, start.columns, columns.front(), quark.flavour))
      continue;
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (!counts(k, quark.flavour)) continue;
      own[k].heaviest = quark.flavour;
      for (const Index c : columns_of_quark(quark.flavour))
        std::copy_n(&columns[k][c * stride], stride, &own[k].columns[c * stride]);
    }
  }
  return own;
}

/// In a table that was loaded, the way down from its lowest scale need not be the way that led up to it. This
/// bounds the share of the change on that way which may be wrong.
double share_not_retraced(const TableData& table) {
  if (!table.start.columns.empty()) return 0;
  const Theory& theory = physics_of(*table.layout).theory;
  const bool is_retraced = !table.has_input_errors() && !theory.qed && !theory.recombination &&
                           theory.solution != Solution::truncated;
  return is_retraced ? 0 : kSpreadOfRadiation;
}

/// A multiple of the change in one quark. The other columns are zero.
Buffer change_of_quark(const Grid& grid, int flavour, double factor, const Buffer& from, const Buffer& to) {
  Buffer change(from.size(), 0.0);
  for (const Index c : columns_of_quark(flavour)) {
    for (Index i = c * grid.stride(); i < c * grid.stride() + grid.size(); ++i)
      change[i] = factor * (to[i] - from[i]);
  }
  return change;
}

double last_terms(const Grid& grid, Index piece, const double* values) {
  const std::vector<double> terms = grid.pieces()[piece].rule().coefficients(values + grid.first_node(piece));
  return std::hypot(terms.back(), terms[terms.size() - 2]);
}

/// Soft gluons multiply a quark by up to ln(1 - x), and the grid was not checked for that product.
std::vector<double> with_soft_gluons(const Grid& grid, const double* values) {
  std::vector<double> product(grid.size());
  for (Index i = 1; i < grid.size(); ++i) product[i] = values[i] * std::log(-std::expm1(-grid.u()[i]));
  return product;
}

}  // namespace

OwnQuarks own_quarks(const TableData& table, const HeavyQuarks& heavy) {
  return std::move(own_quarks_along(table, {}, heavy).front());
}

std::vector<OwnQuarks> own_quarks_of_tangents(const DerivativeData& data, const HeavyQuarks& heavy) {
  std::vector<OwnQuarks> own = own_quarks_along(data.table.data(), data.directions, heavy);
  std::rotate(own.begin(), own.begin() + 1, own.end());
  return own;
}

Buffer own_quark_errors(const TableData& table, const OwnQuarks& own) {
  const Grid& grid = table.layout->grid();
  const Slab& first = table.layout->route.front();
  Buffer errors(own.columns.size(), 0.0);
  if (own.heaviest == 0) return errors;
  const Buffer start = start_of(table).columns;
  const double share = share_not_retraced(table);
  for (int flavour = 4; flavour <= own.heaviest; ++flavour) {
    if (is_zero({own.columns.data(), grid.stride()}, flavour)) continue;
    // The table's errors at its first scale hold for the quark there. At any other, the last terms of its
    // polynomials show how well the grid follows it.
    const bool is_as_given = table.start.q == first.q_to && flavour > first.stage;
    for (const Index c : columns_of_quark(flavour)) {
      const double* values = &own.columns[c * grid.stride()];
      const std::vector<double> product = with_soft_gluons(grid, values);
      for (Index p = 0; p < grid.piece_count(); ++p) {
        const double tail =
            last_terms(grid, p, product.data()) + (is_as_given ? 0 : last_terms(grid, p, values));
        for (Index i = grid.first_node(p) + 1; i <= grid.first_node(p + 1); ++i) {
          const double between = (grid.u()[i - 1] + grid.u()[i]) / 2;
          errors[c * grid.stride() + i] = tail + table.error({}, c, between, values[i]) +
                                          table.input.relative_error * std::abs(values[i]) +
                                          share * std::abs(start[c * grid.stride() + i] - values[i]);
        }
      }
    }
  }
  return errors;
}

// The change of a quark on a trip over the threshold and back is the first term that was left out, and the
// change of that change is the next. Each passes through zero somewhere, so a share of the matching counts
// too.
std::vector<Buffer> own_quark_shifts(const TableData& table, const OwnQuarks& own) {
  constexpr int kTrips = 2;
  constexpr double kSafety = 3;
  constexpr double kShareOfMatching = 0.1;
  const Layout& layout = *table.layout;
  const Grid& grid = layout.grid();
  std::vector<Buffer> shifts;
  if (own.heaviest == 0 || !has_intrinsic_matching(physics_of(layout).theory)) return shifts;
  const int heaviest_matched = std::min(own.heaviest, start_of(table).stage);
  for (int flavour = 4; flavour <= heaviest_matched; ++flavour) {
    if (is_zero({own.columns.data(), grid.stride()}, flavour)) continue;
    const double threshold = physics_of(layout).coupling.thresholds().scale(flavour);
    const Scale below{threshold * kJustBelow, flavour - 1};
    const Scale above{threshold / kJustBelow, flavour};
    Buffer term = own.columns;
    for (int trip = 0; trip < kTrips; ++trip) {
      std::vector<Buffer> columns(1, term);
      evolve_to(above.q, layout, below, {}, columns);
      if (trip == 0)
        shifts.push_back(change_of_quark(grid, flavour, kShareOfMatching, term, columns.front()));
      evolve_to(below.q, layout, above, {}, columns);
      term = change_of_quark(grid, flavour, 1, term, columns.front());
      shifts.push_back(scaled(term, kSafety));
    }
  }
  return shifts;
}

Moment own_quark_moment(const TableData& table, const OwnQuarks& own, const Partons& weights, double n) {
  const Grid& grid = table.layout->grid();
  const Buffer errors = own_quark_errors(table, own);
  const auto integrand = [&](const Buffer& columns, double u) {
    const Partons values = interpolated(grid, columns, u);
    const Index node = node_after(grid, u);
    const double power = std::exp((1 - n) * u);
    Moment sum;
    for (Index f = 0; f < kFlavourCount; ++f) {
      sum.value += power * weights.values[f] * values.values[f];
      sum.error += power * std::abs(weights.values[f]) * errors[f * grid.stride() + node];
    }
    return sum;
  };
  Quadrature quadrature;
  for (const Piece& piece : grid.pieces()) {
    const double middle = (piece.from + piece.to) / 2;
    quadrature.add_gauss(piece.from, middle, 20);
    quadrature.add_gauss(middle, piece.to, 20);
  }
  const auto integral = [&](const Buffer& columns) {
    Moment sum;
    for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
      const Moment at = integrand(columns, quadrature.nodes[k]);
      sum.value += quadrature.weights[k] * at.value;
      sum.error += quadrature.weights[k] * at.error;
    }
    return sum;
  };
  Moment moment = integral(own.columns);
  for (const Buffer& shift : own_quark_shifts(table, own)) moment.error += std::abs(integral(shift).value);
  // The part below the grid is left out. This bounds it if x f rises no faster than x^-0.5, or for a first
  // moment if it falls as x^0.1.
  moment.error += std::abs(integrand(own.columns, grid.pieces().back().to).value) / std::max(n - 1.5, 0.1);
  return moment;
}

}  // namespace partonflow::detail::inline observables
