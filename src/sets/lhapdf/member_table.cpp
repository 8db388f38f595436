#include "sets/lhapdf/member_table.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "evolution/flavour_problem.hpp"
#include "solver/grid_fit.hpp"

#include "sets/lhapdf/interpolation.hpp"
#include "sets/lhapdf/smooth_slice.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

constexpr int kDegreeInQ = 5;  ///< That of QInterpolant, which a slab then holds exactly.
constexpr double kGridSafety = 2;
constexpr Index kMostTableNodes = 300;

/// A slab for each cell between Q knots, cut at the masses.
Route route_through(const MemberData& member, const Thresholds& thresholds, double low, double high) {
  std::set<double> stops = {high};
  for (int nf = 4; nf <= 6; ++nf) stops.insert(thresholds.scale(nf));
  for (const Subgrid& subgrid : member.subgrids) {
    for (const double q : subgrid.q) {
      if (thresholds.nf_at(q * (1 - kKnotSlack)) == thresholds.nf_at(q * (1 + kKnotSlack))) stops.insert(q);
    }
  }
  const Clock clock{pole_below(member)};
  Route route = {{.stage = thresholds.nf_at(low),
                  .q_from = low,
                  .q_to = low,
                  .coverage = low == high ? Coverage::end : Coverage::none}};
  for (auto stop = stops.upper_bound(low); stop != stops.end() && *stop <= high; ++stop) {
    const auto last = [&] { return static_cast<int>(route.size()) - 1; };
    const double from = route.back().q_to;
    route.push_back({Move::evolve, last(), route.back().stage, from, *stop, Coverage::all, kDegreeInQ, clock,
                     clock.time(from), clock.time(*stop)});
    while (route.back().stage < thresholds.nf_at(*stop))
      route.push_back({Move::match_up, last(), route.back().stage + 1, *stop, *stop,
                       *stop == high ? Coverage::end : Coverage::none});
  }
  return route;
}

/// Values and their errors at a grid pair's sample points, as [point][flavour].
struct Samples {
  Buffer values;
  Buffer errors;
};

/// Samples a member at any scale. It reconstructs each Q knot once, when first needed.
class MemberSampler {
 public:
  MemberSampler(const MemberData& member, std::span<const Flavour> flavours, std::span<const double> x,
                Interpolation interpolation)
      : member_(member), flavours_(flavours), x_(x), interpolation_(interpolation) {}

  Samples at(const QInterpolant& in_q, double q) {
    const std::size_t size = x_.size() * flavours_.size();
    Samples sum{Buffer(size, 0.0), Buffer(size, 0.0)};
    Buffer doubts(size, 0.0);
    const std::vector<double> weights = in_q.weights(q);
    const std::vector<double> error_weights = in_q.error_weights(q);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      const Samples& knot = at_knot(in_q.subgrid(), in_q.knots()[k]);
      for (std::size_t i = 0; i < size; ++i) {
        sum.values[i] += weights[k] * knot.values[i];
        sum.errors[i] += std::abs(weights[k]) * knot.errors[i];
        doubts[i] += error_weights[k] * knot.values[i];
      }
    }
    for (std::size_t i = 0; i < size; ++i) sum.errors[i] += std::abs(doubts[i]);
    if (interpolation_ == Interpolation::lhapdf) follow_lhapdf(LhapdfSlice(member_, in_q.subgrid(), q), sum);
    return sum;
  }

 private:
  const Samples& at_knot(const Subgrid& subgrid, std::size_t knot) {
    Samples& samples = by_knot_[&subgrid.q[knot]];
    if (!samples.values.empty()) return samples;
    const std::shared_ptr<const KnotColumns> columns = smooth_slice(member_, subgrid, knot, flavours_);
    std::vector<Estimate> estimates(flavours_.size());
    for (const double x : x_) {
      columns->at(x, estimates);
      for (const Estimate& estimate : estimates) {
        samples.values.push_back(estimate.value);
        samples.errors.push_back(estimate.error());
      }
    }
    return samples;
  }

  void follow_lhapdf(const LhapdfSlice& slice, Samples& samples) const {
    std::size_t i = 0;
    for (const double x : x_) {
      const Flavours14 values = slice(x);
      for (const Flavour f : flavours_) {
        samples.errors[i] += std::abs(values[f] - samples.values[i]);
        samples.values[i++] = values[f];
      }
    }
  }

  const MemberData& member_;
  std::span<const Flavour> flavours_;
  std::span<const double> x_;
  Interpolation interpolation_;
  std::map<const double*, Samples> by_knot_;
};

/// Fills a table slab by slab, and keeps what an assessment needs.
class TableFiller {
 public:
  TableFiller(const MemberData& member, TableData& table, Interpolation interpolation)
      : member_(member),
        table_(table),
        layout_(*table.layout),
        grids_(*layout_.grids),
        sampler_(member, all_flavours(physics_of(layout_).theory.qed.has_value()), grids_.sample_points(true),
                 interpolation),
        main_(layout_.route.size(), Buffer(layout_.columns * layout_.grid().stride())),
        check_(layout_.route.size(), Buffer(layout_.columns * grids_.check().grid().stride())) {
    for (SlabValues& slab : table.slabs)
      slab.input_errors.assign(kErrorPatterns * layout_.columns * layout_.grid().stride(), 0.0);
  }

  void fill(Index s) {
    const Slab& slab = layout_.route[s];
    if (slab.coverage == Coverage::none) return;
    const Thresholds& thresholds = physics_of(layout_).coupling.thresholds();
    const Scale middle{std::sqrt(slab.q_from * slab.q_to), slab.stage};
    const QInterpolant in_q(member_, thresholds, middle);
    const std::vector<double> times = slab.times();
    for (Index j = 0; j < slab.nodes(); ++j) {
      const double q = slab.degree == 0 ? slab.q_to : slab.clock.q(times[j]);
      const Samples samples = sampler_.at(in_q, q);
      if (j == 0 && layout_.route[slab.parent].coverage == Coverage::none) set_end(slab.parent, samples);
      set_end(s, samples, j == slab.degree);
      copy_node(s, j);
      // The error in Q is largest between the knots, and a table keeps errors at the slabs' ends.
      for (const Index end : {Index{slab.parent}, s}) raise_errors(end, samples);
    }
  }

  SlabEnds ends() const {
    return [this](Index s) {
      return std::pair{Columns{main_[s].data(), layout_.grid().stride()},
                       Columns{check_[s].data(), grids_.check().grid().stride()}};
    };
  }

 private:
  void set_end(Index s, const Samples& samples, bool with_checks = true) {
    grids_.unpack(samples.values.data(), layout_.columns, false, main_[s].data(), layout_.grid().stride());
    if (!with_checks) return;
    grids_.unpack(samples.values.data(), layout_.columns, true, check_[s].data(),
                  grids_.check().grid().stride());
    grids_.compare_probes({main_[s].data(), layout_.grid().stride()}, samples.values.data(), layout_.columns,
                          layout_.columns, table_.slabs[s].x_error.data());
  }

  void copy_node(Index s, Index j) {
    const Index stride = layout_.grid().stride();
    for (Index c = 0; c < layout_.columns; ++c) {
      for (Index i = 0; i < stride; ++i) table_.view(s).at(c, j, i) = main_[s][c * stride + i];
    }
  }

  void raise_errors(Index s, const Samples& samples) {
    Buffer errors(layout_.columns * layout_.grid().stride());
    grids_.unpack_nearest(samples.errors.data(), layout_.columns, false, errors.data(),
                          layout_.grid().stride());
    Buffer& stored = table_.slabs[s].input_errors;
    for (std::size_t i = 0; i < errors.size(); ++i) stored[i] = std::max(stored[i], errors[i]);
  }

  const MemberData& member_;
  TableData& table_;
  const Layout& layout_;
  const GridPair& grids_;
  MemberSampler sampler_;
  std::vector<Buffer> main_;  ///< At the slabs' ends: [slab][flavour][node]
  std::vector<Buffer> check_;
};

std::pair<double, double> range_of_q(const MemberData& member, const Options& options) {
  std::vector<double> scales = options.scales;
  for (const Point& point : options.points) scales.push_back(point.q);
  if (options.q_min || scales.empty()) scales.push_back(options.q_min.value_or(member.q_min()));
  if (options.q_max || (options.scales.empty() && options.points.empty()))
    scales.push_back(options.q_max.value_or(member.q_max()));
  const auto [low, high] = std::ranges::minmax(scales);
  for (const double q : {low, high}) member.require_scale(q, kStartSlack, "output.Q");
  return {low, high};
}

/// Some sets write zeros for a heavy quark of their own below its threshold. This is the first knot above the
/// last threshold at which such a quark appears.
std::optional<Scale> after_sudden_quark(const MemberData& member, const Thresholds& thresholds,
                                        int first_nf) {
  // So soon after its threshold, radiation gives a quark far less than this share of the largest flavour.
  constexpr double kLargeX = 0.4;
  constexpr double kLeastSudden = 5e-3;
  const auto share_at = [&](const Scale& scale, int quark) {
    const Flavours14 xf = LhapdfSlice(member, subgrid_for(member, scale), scale.q)(kLargeX);
    const double size = std::abs(xf[static_cast<Flavour>(quark)] + xf[static_cast<Flavour>(-quark)]);
    return size / std::max(std::ranges::max(xf.values), 1e-10);
  };
  for (int quark = thresholds.most(); quark > first_nf; --quark) {
    const double above = thresholds.scale(quark) * (1 + kKnotSlack);
    if (above <= member.q_min() || above >= member.q_max() || member.x.front() > kLargeX) continue;
    const double knot = *std::ranges::lower_bound(subgrid_for(member, above).q, above);
    const Scale scale{knot, thresholds.nf_at(knot)};
    if (share_at(scale, quark) > kLeastSudden && share_at(member.q_min(), quark) < kLeastSudden / 1000)
      return scale;
  }
  return std::nullopt;
}

/// A table that is not evolved has no start of its own, but its heavy quarks are judged by one.
void keep_start(const MemberData& member, Input input, TableData& table) {
  const Layout& layout = *table.layout;
  const Physics& physics = physics_of(layout);
  if (physics.theory.kind != Kind::unpolarised) return;
  const Thresholds& thresholds = physics.coupling.thresholds();
  int nf = starting_flavours(thresholds, input);
  if (const std::optional<Scale> later = after_sudden_quark(member, thresholds, nf)) {
    input = input_from_knots(*later, smooth_slice(member, *later, kFlavours)).first;
    nf = thresholds.nf_at(later->q);
  }
  const Index stride = layout.grid().stride();
  const std::span<const double> x = layout.grids->sample_points(false).first(layout.grid().size() - 1);
  Buffer samples(x.size() * kFlavourCount);
  const Theory plain;
  flavour_source(plain, input, layout.x_min)(x, samples.data());
  Buffer columns(layout.checked * stride, 0.0);
  layout.grids->unpack(samples.data(), kFlavourCount, false, columns.data(), stride);
  table.keep_start(input.scale.q, nf, {columns.data(), stride});
}

}  // namespace

Table MemberTabulator::table(const MemberData& member, const Input& input, const Theory& theory,
                             const Options& options, Interpolation interpolation) {
  validate(options);
  const auto [low, high] = range_of_q(member, options);
  // Nothing is evolved, so the problem only has to say where the accuracy is wanted.
  const Problem problem = problem_in_place(theory, options, input);
  const Demand demand = problem.demand(problem.goal.accepted);
  std::unique_lock lock(mutex_);
  if (!grids_) {
    const Source source = flavour_source(physics_of(problem.model).theory, input, problem.x_min);
    const Demand aim = problem.demand(problem.goal.aim / kGainForObservables);
    GridFitter fitter(source, problem.model, aim, problem.knots.value().errors);
    grids_ = std::make_shared<const GridPair>(
        fitter.fit(cut_at(usual_pieces(problem.x_min, aim), problem.knots->breaks), kMostTableNodes));
  }
  lock.unlock();

  const auto physics = std::make_shared<const Physics>(theory);
  auto table = std::make_shared<TableData>();
  table->reset(std::make_shared<const Layout>(
      Layout{physics, grids_, route_through(member, physics->coupling.thresholds(), low, high),
             problem.model.columns, problem.model.columns, problem.x_min, kGridSafety}));
  table->tolerated = problem.goal.tolerated;
  table->is_asked = problem.goal.is_asked;
  TableFiller filler(member, *table, interpolation);
  for (Index s = 0; s < std::ssize(table->layout->route); ++s) {
    if (options.checkpoint) options.checkpoint();
    filler.fill(s);
  }
  keep_start(member, input, *table);
  Assessor assessor(demand);
  assessor.assess(*table, filler.ends());
  if (table->accuracy > table->tolerated && (problem.goal.is_asked || !options.points.empty())) {
    const Spoilage place = assessor.spoilage().value_or(Spoilage{problem.x_min, problem.x_max});
    table->notices.add(
        spoilage_notice(*table, set_advice(member.metadata.set->name, {place.x_from, place.x_to})));
  }
  describe_input(input, *table);
  return Table(std::move(table));
}

}  // namespace detail::inline sets::inline lhapdf

Table PdfMember::table(const Options& options, Interpolation interpolation) const {
  return detail::MemberTabulator().table(*data_, input({}, interpolation), theory(), options, interpolation);
}

}  // namespace partonflow
