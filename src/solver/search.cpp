#include "solver/search.hpp"

#include <algorithm>
#include <utility>

#include "solver/forecast.hpp"
#include "solver/refinement.hpp"
#include "solver/tuning.hpp"

namespace partonflow::detail::inline solver {
namespace {

/// Beyond 1, a larger error is no worse.
double reached_by(const Attempt& attempt) { return std::min(attempt.table()->solver_accuracy, 1.0); }

/// Where some places are hopeless, the others decide.
bool is_better(const Attempt& one, const Attempt& other) {
  if (reached_by(one) == reached_by(other)) return one.shortfall() < other.shortfall();
  return reached_by(one) < reached_by(other) || one.shortfall() < other.shortfall() / 2;
}

class Search {
 public:
  Search(const Problem& problem, const Source& source, GridCache& cache, double looseness)
      : problem_(problem),
        source_(source),
        cache_(cache),
        aim_(std::max(looseness * problem.goal.aim / problem.margin, kTuning.least_aim)),
        demand_(
            problem.demand(std::max(looseness * problem.goal.accepted / problem.margin, kTuning.least_aim))),
        most_nodes_(problem.goal.is_asked ? kTuning.most_nodes : kTuning.most_nodes_unasked) {}

  std::shared_ptr<Attempt> best_attempt() {
    for (std::shared_ptr<Attempt> attempt = first_attempt(); attempt;) {
      const std::optional<BlowUpError> blow_up = estimate(*attempt);
      const Decision decision = decide(attempt, blow_up);
      attempt = refine(*attempt, decision);
    }
    return best_;
  }

 private:
  enum class Decision { finish, refine_excesses, raise_all_degrees };

  /// Solves on both grids, which gives the errors, unless the solution blows up.
  std::optional<BlowUpError> estimate(Attempt& attempt) const {
    double care = kTuning.step_care[std::min<std::size_t>(rounds_, kTuning.step_care.size() - 1)];
    if (is_demanding_) care = rounds_ == 0 ? kTuning.demanding_step_care : kTuning.step_care.back();
    try {
      const double aim = demand_.goal.is_on_ladder ? std::min(aim_, kTuning.loosest_aim_for_steps) : aim_;
      attempt.run(std::max(step_tolerance(care, demand_.goal.floor, aim), kTuning.least_step_tolerance));
    } catch (const BlowUpError& blow_up) {
      return blow_up;
    }
    return std::nullopt;
  }

  /// Keeps the best attempt so far. Throws a blow-up that a finer grid has confirmed.
  Decision decide(const std::shared_ptr<Attempt>& attempt, const std::optional<BlowUpError>& blow_up) {
    const bool was_retry = std::exchange(is_retry_, blow_up.has_value());
    if (blow_up && was_retry) throw BlowUpError(*blow_up);
    if (blow_up) return Decision::raise_all_degrees;
    const double shortfall = attempt->shortfall();
    const bool gains = !best_ || reached_by(*attempt) < kTuning.gain_in_worst * reached_by(*best_) ||
                       shortfall < kTuning.gain_in_shortfall * last_shortfall_;
    if (!best_ || is_better(*attempt, *best_)) best_ = attempt;
    last_shortfall_ = shortfall;
    rounds_without_gain_ = gains ? 0 : rounds_without_gain_ + 1;
    const bool is_spent =
        ++rounds_ > kTuning.most_rounds || rounds_without_gain_ == kTuning.most_rounds_without_gain;
    return is_spent || is_good_enough(*attempt) ? Decision::finish : Decision::refine_excesses;
  }

  /// The next attempt; none if the search is over, or if there is no finer discretisation to try.
  std::shared_ptr<Attempt> refine(const Attempt& attempt, Decision decision) {
    if (decision == Decision::finish) return nullptr;
    const Layout& layout = attempt.layout();
    if (decision == Decision::raise_all_degrees) {
      std::vector<Piece> pieces = layout.grid().pieces();
      for (Piece& piece : pieces)
        piece.degree = std::min(piece.degree + kTuning.degrees_after_blow_up, kHighestDegreeInX);
      return attempt_on(pieces, layout.route, layout.safety);
    }
    std::vector<int> increases = degree_increases(layout.route, attempt.excesses(), demand_.accuracy);
    if (layout.route.size() > problem_.route.size() + kTuning.most_new_slabs) std::ranges::fill(increases, 0);
    const std::vector<Piece> pieces = refined_pieces_of(attempt);
    if (pieces == layout.grid().pieces() && std::ranges::max(increases) == 0) return nullptr;
    const Route finer = refined_route(layout.route, increases);
    const bool was_split = pieces.size() > layout.grid().pieces().size();
    return attempt_on(pieces,
                      was_split ? with_early_checks(finer, kTuning.longest_first_slab_when_rough) : finer,
                      was_split ? kTuning.safety_when_rough : layout.safety);
  }

  std::vector<Piece> refined_pieces_of(const Attempt& attempt) {
    const std::vector<Piece>& pieces = attempt.layout().grid().pieces();
    const bool is_smooth = attempt.layout().safety == kTuning.safety;
    if (is_demanding_ && is_smooth && rounds_ == 1 &&
        reached_by(attempt) < kTuning.narrow_miss * demand_.accuracy) {
      std::vector<Piece> nudged = nudged_pieces(pieces, attempt.excesses(), demand_.accuracy);
      if (nudged != pieces && node_count(nudged) <= most_nodes_) return nudged;
    }
    return refined_pieces(*attempt.table(), attempt.check(), attempt.excesses(), fitter(), demand_.accuracy,
                          most_nodes_);
  }

  bool is_good_enough(const Attempt& attempt) const {
    if (attempt.excesses().empty()) return true;
    const TableData& table = *attempt.table();
    const std::optional<double>& useful = demand_.goal.raises_floor_above;
    return useful &&
           table.solver_accuracy <= kTuning.negligible_share_of_set * std::min(table.accuracy, 2 * *useful);
  }

  std::shared_ptr<Attempt> first_attempt() {
    const double gain = problem_.model.is_linear ? 1 : kTuning.nonlinear_gain;
    const double usual_aim = problem_.margin < kTuning.least_margin_for_grid ? aim_ * problem_.margin : aim_;
    const std::vector<Piece> usual =
        usual_pieces(problem_.x_min, {usual_aim / gain / std::pow(10, problem_.spare_digits), problem_.x_max},
                     problem_.extra_digits_at_small_x + problem_.spare_digits);
    if (has_noise())
      return fitted(cut_at(usual, problem_.knots.value().breaks), problem_.route, kTuning.safety_for_knots);
    const Route checked = with_early_checks(problem_.route, kTuning.longest_first_slab);
    std::shared_ptr<Attempt> attempt = attempt_on(usual, checked, kTuning.safety);
    const Attempt::Preview preview = attempt->preview();
    const double safety = preview.is_hopeless ? kTuning.safety_when_rough : kTuning.safety;
    const auto [pieces, degrees_in_q] =
        has_forecast() ? forecast(usual, preview.misfits, safety / kTuning.safety, problem_.reserve)
                       : Forecast{usual};
    is_demanding_ = degrees_in_q > 0;
    const Route route = raised_route(
        checked, std::max(degrees_in_q, problem_.spare_digits > 0 ? kDemandingDegreesInQ + 1 : 0));
    if (preview.is_hopeless) return fitted(pieces, route, safety);
    return is_demanding_ ? attempt_on(pieces, route, safety) : attempt;
  }

  /// It provides for places where a flavour passes through zero, and chosen points seldom lie there.
  bool has_forecast() const { return !problem_.knots && (problem_.points.empty() || problem_.reserve > 1); }

  std::shared_ptr<Attempt> fitted(const std::vector<Piece>& pieces, const Route& route, double safety) {
    const auto nodes = static_cast<Index>(kTuning.first_share_of_nodes * static_cast<double>(most_nodes_));
    return attempt_on(fitter().fit(pieces, nodes),
                      with_early_checks(route, kTuning.longest_first_slab_when_rough), safety);
  }

  std::shared_ptr<Attempt> attempt_on(const std::vector<Piece>& pieces, Route route, double safety) const {
    return std::make_shared<Attempt>(problem_, demand_, source_, cache_.get(pieces), std::move(route),
                                     safety);
  }

  bool has_noise() const { return problem_.knots && demand_.goal.noise_allowance > 0; }

  GridFitter& fitter() {
    if (!fitter_)
      fitter_.emplace(source_, problem_.model, problem_.demand(aim_),
                      has_noise() ? problem_.knots.value().errors : Source());
    return *fitter_;
  }

  const Problem& problem_;
  const Source& source_;
  GridCache& cache_;
  double aim_;
  Demand demand_;
  Index most_nodes_;
  std::optional<GridFitter> fitter_;
  std::shared_ptr<Attempt> best_;
  double last_shortfall_ = 0;
  int rounds_ = 0;
  int rounds_without_gain_ = 0;
  bool is_demanding_ = false;  ///< The usual grid was not expected to do.
  bool is_retry_ = false;      ///< The attempt before blew up.
};

}  // namespace

std::shared_ptr<Attempt> search(const Problem& problem, const Source& source, GridCache& cache,
                                double looseness) {
  return Search(problem, source, cache, looseness).best_attempt();
}

}  // namespace partonflow::detail::inline solver
