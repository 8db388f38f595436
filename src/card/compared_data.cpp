#include "card/compared_data.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "card/comparison_report.hpp"
#include "observables/point_weights.hpp"

namespace partonflow::detail::inline card {
namespace {

bool has_equal_u_and_d(const Input& input) {
  const std::array x = {std::max(0.05, input.x_min), std::max(0.4, input.x_min)};
  std::array<Partons, 2> xf{};
  input.sample(x, xf);
  return std::ranges::all_of(xf, [](const Partons& at) {
    return std::abs(at[Flavour::u] - at[Flavour::d]) <= 1e-6 * std::abs(at[Flavour::u]);
  });
}

void require_comparable(const CardData& card) {
  if (card.subject.block.members.size() > 1 && !card.subject.block.is_whole_set)
    throw InputError("compare takes one member, or all; give its number", "input.member");
  if (card.theory().kind == Kind::fragmentation)
    throw InputError(
        "compare reads lepton-nucleon data, so theory.kind cannot be fragmentation; ask evolve for xF_ee",
        "theory.kind");
  if (card.subject.target)
    throw InputError("compare takes the target from the data or from --target; remove this key",
                     "structure_functions.target");
}

}  // namespace

std::vector<Hadron> hadrons_of(const CardData& card) {
  std::vector<Hadron> hadrons = {card.subject};
  if (card.denominator) {
    hadrons.push_back(*card.denominator);
  } else if (card.subject.nucleon) {
    hadrons.push_back({.block = *card.subject.nucleon, .is_denominator = true});
  }
  hadrons.insert(hadrons.end(), card.nuclei.begin(), card.nuclei.end());
  return hadrons;
}

DisSettings Side::settings(DisSettings of_card) const {
  if (target) of_card.target = target;
  of_card.isoscalar = (of_card.isoscalar || is_isoscalar) && is_nucleus;
  return of_card;
}

ComparedData::ComparedData(const CardData& card, const DataBlock& block)
    : options(block.common), dis_(card.dis) {
  require_comparable(card);
  for (const Hadron& hadron : hadrons_of(card)) inputs_.push_back(hadron.first().input);
  needed.resize(inputs_.size());
  cuts = cuts_of(options);
  for (const DataFile& file : block.files) add(file);
  if (std::ranges::all_of(needed, &std::vector<Point>::empty))
    throw InputError(
        fmt::format("no point passes the cuts, which include Q2 >= {:.6g} GeV^2; loosen them", cuts.q2_min));
}

void ComparedData::add(const DataFile& file) {
  const CompareOptions& o = file.options;
  const DataSet whole = read_data(file.path, {o.observable, o.target, o.isoscalar, o.normalisation_error,
                                              o.series, o.columns, o.covariance});
  const DataSet& set = sets.emplace_back(whole.cut(cuts_of(o)));
  fits.push_back({.name = whole.name,
                  .observable = observables_of(whole),
                  .points = set.points.size(),
                  .points_cut = whole.points.size() - set.points.size()});
  merge_warnings(warnings, set.warnings);
  own_cuts.push_back(cuts_text(cuts_of(o)) == cuts_text(cuts) ? "" : cuts_text(cuts_of(o)));
  sides.emplace_back();
  add_side(set.target, file.path.string());
  if (set.denominator) add_side(*set.denominator, file.path.string());
  files.push_back(std::filesystem::absolute(file.path));
  if (o.covariance) files.push_back(std::filesystem::absolute(*o.covariance));
}

void ComparedData::add_side(const Target& target, const std::string& source) {
  Side side = side_for(target, !sides.back().empty(), source);
  side.is_nucleus = target.nucleons > 1;
  side.is_isoscalar = sets.back().isoscalar;
  fits.back().target +=
      fmt::format("{}Z={} A={}{}{}", sides.back().empty() ? "" : " over ", target.protons, target.nucleons,
                  !side.target         ? " as input"
                  : target == Target{} ? ""
                                       : " by isospin",
                  side.settings(dis_).isoscalar ? ", made isoscalar" : "");
  add_to_pool(side);
  sides.back().push_back(side);
  for (const Measurement& measurement : sets.back().points) {
    const DisPoint& datum = measurement.point;
    if (datum.x >= 1)
      throw error_at(source, measurement.line,
                     fmt::format("x is {}, and it must be below 1; cut with --x-max", datum.x));
    needed[side.hadron].push_back({nachtmann_x(datum.x, datum.q, dis_), factorisation_scale(datum.q, dis_)});
    if (needed[side.hadron].back().x < inputs_[side.hadron].x_min) {
      throw error_at(source, measurement.line,
                     fmt::format("x = {} is below the input, which ends at {}; cut with --x-min", datum.x,
                                 inputs_[side.hadron].x_min));
    }
  }
}

void ComparedData::add_to_pool(const Side& side) {
  if (sets.back().points.empty()) return;
  const auto found = std::ranges::find(pools, side, &Pool::side);
  Pool& pool = found == pools.end() ? pools.emplace_back(Pool{side}) : *found;
  const std::ptrdiff_t begin = std::ssize(pool.points);
  for (const Measurement& measurement : sets.back().points) pool.points.push_back(measurement.point);
  pool.shares.push_back({sets.size() - 1, sides.back().size(), begin, std::ssize(pool.points)});
}

Cuts ComparedData::cuts_of(const CompareOptions& given) const {
  return {given.x_min,  given.x_max,  given.q2_min.value_or(std::pow(inputs_.front().scale.q, 2)),
          given.q2_max, given.w2_min, dis_.nucleon_mass};
}

Side ComparedData::side_for(const Target& target, bool is_denominator, const std::string& source) const {
  std::vector<std::size_t> order(inputs_.size());
  std::iota(order.begin(), order.end(), 0);
  if (is_denominator && order.size() > 1) std::swap(order[0], order[1]);
  for (const std::size_t i : order) {
    if (target.nucleons > 1 && inputs_[i].mass_number == target.nucleons) return {i};
  }
  const bool has_nucleus =
      std::ranges::any_of(inputs_, [](const Input& input) { return input.mass_number > 2; });
  for (const std::size_t i : order) {
    if (inputs_[i].mass_number != 1 || (has_nucleus && target.nucleons > 2)) continue;
    if (inputs_[i].is_proton) return {i, target};
    if (2 * target.protons == target.nucleons && has_equal_u_and_d(inputs_[i])) return {i};
  }
  throw InputError(fmt::format(
      "{}: the data are for Z = {}, A = {}, and the card has neither that nucleus nor a proton to make it "
      "from; give nucleus.A for a nuclear input, a 'denominator' block for the other side of a ratio, and "
      "'nuclei' for more",
      source, target.protons, target.nucleons));
}

Predictor ComparedData::predictor(const Pool& pool, const Table& example, const DisSettings& dis) const {
  if (pool.predictor && dis == dis_) return *pool.predictor;
  Predictor made(example, pool.points, pool.side.settings(dis));
  if (dis == dis_) pool.predictor = made;
  return made;
}

}  // namespace partonflow::detail::inline card
