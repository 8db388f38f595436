#include "data/point_collector.hpp"

#include <fmt/format.h>

#include <cmath>

#include "data/readers.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::size_t kMostSources = 2000;
constexpr std::size_t kMostErrorValues = 20'000'000;

/// How often an error is the largest of a point, and equals the others in quadrature.
struct Agreement {
  std::size_t close = 0;    ///< Within the rounding of three digits.
  std::size_t rough = 0;    ///< Within that of a small number's two digits.
  std::size_t telling = 0;  ///< Close, and closer than to any one of the others.
};

using Origin = ErrorKind::Origin;

/// Their errors often exceed their values.
bool may_be_near_zero(std::string_view observable) {
  return take(observable, {"g1", "xg1", "A1", "R", "FL", "F3", "xF3"});
}

}  // namespace

void warn_of_large_errors(const DataSet& data, const std::string& largest, Ledger& ledger) {
  if (data.points.empty()) return;
  const bool is_near_zero = may_be_near_zero(data.points.front().point.observable);
  std::size_t large = 0;
  for (std::size_t i = 0; i < data.points.size(); ++i)
    large += data.uncertainty(i) > std::max(std::abs(data.points[i].value), is_near_zero ? 1.0 : 0) ? 1 : 0;
  if (is_near_zero ? large < std::max<std::size_t>(data.points.size(), 4) : 3 * large < data.points.size())
    return;
  ledger.warn(
      Topic::unit, 0,
      fmt::format("the errors exceed the values at {} of {} points, and the largest is {}; see whether it is "
                  "in per cent, which a plain table says as in 'stat%', or is no error at all",
                  large, data.points.size(), largest));
}

void PointCollector::require_room(std::size_t line) const {
  if (columns_.size() <= kMostDataColumns && columns_.size() * data_.points.size() <= kMostErrorValues)
    return;
  throw ledger_.error(line, fmt::format("the limits are {} errors of a point, and {} in all; split the file",
                                        kMostDataColumns, kMostErrorValues));
}

std::size_t PointCollector::place_of(const ErrorKind& kind, int repeat, std::size_t line) {
  const auto [found, is_new] = places_.try_emplace({kind.label, repeat}, columns_.size());
  if (!is_new) return found->second;
  columns_.push_back({kind, std::vector<double>(data_.points.size()), line});
  require_room(line);
  if (repeat > 0 && kind.role >= Role::correlated) {
    columns_.back().label += fmt::format("_{}", repeat + 1);
    ledger_.warn(
        Topic::correlation, line,
        fmt::format("several errors have the label {}, so each is a source of its own, with _2 and so "
                    "on added to its name",
                    shown(kind.label)));
  }
  return found->second;
}

std::size_t PointCollector::new_place(const ErrorKind& kind, std::size_t line) {
  return place_of(kind, repeats_[kind.label]++, line);
}

void PointCollector::add(const Coordinates& at, const SettledMeaning& meaning, double value,
                         std::size_t line) {
  Measurement point = at.point_of(meaning, line, ledger_);
  units_.push_back(meaning.factor / (meaning.lacks_energy ? beam_energy_of(point) : 1));
  if (options_.covariance && units_.back() != 1) {
    ledger_.warn(Topic::unit, line,
                 fmt::format("the data are converted to the unit of {}, but the covariance matrix is not; "
                             "give it in that unit",
                             meaning.name));
  }
  point.value = units_.back() * value;
  data_.points.push_back(std::move(point));
  require_room(line);
  for (Column& column : columns_) column.sizes.push_back(0);
}

/// Joins pairs such as "sys" with "sys_minus", "sys+" with "sys-", or "sys_hi" with "sys_lo".
void PointCollector::join_sides() {
  std::map<std::string, Column*> by_key;
  for (Column& low : columns_) {
    const bool may_be_side = !low.label.empty() && !is_digit(low.label.back());
    const std::optional<LowerSide> side = may_be_side ? LowerSide::of(low.label) : std::nullopt;
    if (!side) continue;
    if (by_key.empty()) {
      for (Column& column : columns_) by_key.try_emplace(LowerSide::key_of(column.label), &column);
    }
    const auto key =
        std::ranges::find_if(side->upper_sides, [&](const std::string& own) { return by_key.contains(own); });
    if (key == side->upper_sides.end() || by_key[*key]->role == Role::ignore) continue;
    Column& high = *by_key[*key];
    if (low.origin == Origin::format) {
      ledger_.warn(
          Topic::one_sided_error, low.line,
          fmt::format("{} and {} count as two errors, as the format has it; if they are the sides of one, "
                      "keep one with their mean",
                      shown(high.label), shown(low.label)));
      continue;
    }
    if (side->is_doubtful) {
      ledger_.warn(
          Topic::one_sided_error, low.line,
          fmt::format(
              "{} and {} are taken as the sides of one error; end them in + and - if they are, or else "
              "give them other names",
              shown(high.label), shown(low.label)));
    }
    for (std::size_t i = 0; i < data_.points.size(); ++i)
      high.sizes[i] = std::copysign((std::abs(high.sizes[i]) + std::abs(low.sizes[i])) / 2, high.sizes[i]);
    if (high.role == Role::sys && high.origin == Origin::label) high.role = error_role(side->stem);
    if (high.role >= Role::correlated) high.label = side->stem;
    low.role = Role::ignore;
  }
}

/// A table may give one error twice, as "stat" and "stat%".
void PointCollector::drop_copies() {
  std::map<std::string, const Column*> by_name;
  for (Column& column : columns_) {
    if (column.origin != Origin::label || column.role < Role::stat || column.role >= Role::correlated)
      continue;
    const Column& first =
        *by_name.try_emplace(lower(label_without_unit(column.label)), &column).first->second;
    const auto agrees = [&](std::size_t i) {
      return std::abs(std::abs(column.sizes[i]) - std::abs(first.sizes[i])) <= 0.2 * std::abs(first.sizes[i]);
    };
    std::size_t agreeing = 0;
    for (std::size_t i = 0; i < column.sizes.size() && first.label != column.label; ++i)
      agreeing += agrees(i) ? 1 : 0;
    if (2 * agreeing <= column.sizes.size()) continue;
    column.role = Role::ignore;
    ledger_.warn(
        Topic::unused_error, column.line,
        fmt::format(
            "{} is taken to be {} in another unit, and is left out; if it is an error of its own, give {}",
            shown(column.label), shown(first.label), column_flag(column.label, "sys")));
  }
}

/// Looks for an error whose label does not say that it is the sum of all others, or of the systematic ones.
void PointCollector::find_unnamed_total(Role kind) {
  const auto is_part = [&](const Column& column) {
    const bool is_systematic = column.role == Role::sys || column.role >= Role::correlated;
    return is_systematic ||
           (kind == Role::total && (column.role == Role::stat || column.role == Role::fixed));
  };
  const auto may_be_total = [](const Column& column) {
    return (column.role == Role::sys || column.role == Role::fixed) && column.origin != Origin::options;
  };
  if (std::ranges::none_of(columns_, may_be_total) || std::ranges::count_if(columns_, is_part) < 3) return;
  std::vector<Agreement> agreements(columns_.size());
  for (std::size_t i = 0; i < data_.points.size(); ++i) {
    std::size_t top = 0;
    std::array<double, 2> largest{};
    double squares = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const double size = is_part(columns_[c]) ? std::abs(columns_[c].sizes[i]) : 0;
      squares += size * size;
      if (size > largest[0] || (size == largest[0] && may_be_total(columns_[c]))) top = c;
      largest = {std::max(largest[0], size), std::max(largest[1], std::min(largest[0], size))};
    }
    const double miss = std::abs(std::sqrt(std::max(0.0, squares - largest[0] * largest[0])) - largest[0]);
    agreements[top].close += miss < 0.02 * largest[0] ? 1 : 0;
    agreements[top].rough += miss < 0.1 * largest[0] ? 1 : 0;
    agreements[top].telling += miss < 0.02 * largest[0] && 4 * miss < largest[0] - largest[1] ? 1 : 0;
  }
  const std::size_t points = data_.points.size();
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    const auto [close, rough, telling] = agreements[c];
    if (!may_be_total(columns_[c]) || 2 * close < points || 5 * rough < 4 * points || telling == 0) continue;
    // With few points it may be chance, unless the label names no kind of error.
    const std::string label = bare_label(columns_[c].label);
    const bool is_sure =
        points >= 4 || is_among(label, {"", "unc", "exp", "experimental", "all", "sum", "quad"});
    if (is_sure && columns_[c].origin == Origin::label) {
      columns_[c].role = kind;
    } else {
      ledger_.warn(Topic::total_error, columns_[c].line,
                   fmt::format("{} equals other errors in quadrature, and is added to them; if it is their "
                               "total, give {}",
                               shown(columns_[c].label), column_flag(columns_[c].label, "total")));
    }
  }
}

/// A total stands in for what its parts lack.
void PointCollector::complete_with(const Column& total, const std::vector<double>& correlated_squares) {
  constexpr double kRounding = 1.1;
  constexpr double kLeastShare = 0.8;  // A total may leave out small parts, such as procedural errors.
  for (std::size_t i = 0; i < data_.points.size(); ++i) {
    Measurement& point = data_.points[i];
    const double size = std::abs(total.sizes[i]);
    const double others = total.role == Role::total ? std::hypot(point.statistical, point.fixed) : 0;
    const double parts = std::hypot(point.systematic, std::sqrt(correlated_squares[i]), others);
    const bool adds = size > kRounding * parts;
    if (adds) point.systematic = std::hypot(point.systematic, std::sqrt(size * size - parts * parts));
    if (size == 0 || parts == 0 || (total.origin != Origin::label && !adds && size >= kLeastShare * parts))
      continue;
    ledger_.warn(
        Topic::total_error, point.line,
        fmt::format("{} is taken as the total of other errors, and adds only what they lack; if it is "
                    "an error of its own, give {}",
                    shown(total.label), column_flag(total.label, "sys")));
  }
}

void PointCollector::finish() {
  join_sides();
  drop_copies();
  find_unnamed_total(Role::total);
  find_unnamed_total(Role::total_sys);
  std::vector<double> correlated_squares(data_.points.size());
  std::pair<double, std::string> largest;
  for (Column& column : columns_) {
    if (column.role == Role::ignore) continue;
    if (column.role == Role::sys && column.origin == Origin::label && sounds_correlated(column.label)) {
      ledger_.warn(Topic::correlation, column.line,
                   fmt::format("{} counts as uncorrelated; if it moves all points together, give {}",
                               shown(column.label), column_flag(column.label, "correlated")));
    }
    double sum = 0;
    for (std::size_t i = 0; i < data_.points.size(); ++i) {
      Measurement& point = data_.points[i];
      const double size = column.sizes[i];
      sum += std::abs(size);
      if (column.role == Role::stat) point.statistical = std::hypot(point.statistical, size);
      if (column.role == Role::sys) point.systematic = std::hypot(point.systematic, size);
      if (column.role == Role::fixed) point.fixed = std::hypot(point.fixed, size);
      if (column.role >= Role::correlated) correlated_squares[i] += size * size;
      if (column.role == Role::normalisation && size != 0 && data_.normalisation_error == 0)
        ledger_.warn(Topic::normalisation, point.line,
                     fmt::format("the normalisation error {} is left out; give it with --normalisation-error",
                                 shown(column.label)));
    }
    if (sum > largest.first && column.role != Role::normalisation) largest = {sum, column.label};
    if (column.role >= Role::correlated)
      data_.sources.push_back({column.label, std::move(column.sizes), column.role == Role::correlated});
  }
  if (data_.sources.size() > kMostSources)
    throw ledger_.error(0, fmt::format("the limit is {} correlated sources; split the file", kMostSources));
  for (const Role kind : {Role::total_sys, Role::total}) {
    for (const Column& column : columns_) {
      if (column.role == kind) complete_with(column, correlated_squares);
    }
  }
  if (!options_.covariance) warn_of_large_errors(data_, shown(largest.second), ledger_);
}

}  // namespace partonflow::detail::inline data
