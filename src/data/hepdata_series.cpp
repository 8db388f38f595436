#include "data/hepdata_series.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "data/point_collector.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

using Trust = Coordinates::Kind;

/// A range such as "1.5-2" is no Fortran exponent here.
std::optional<double> single_number(std::string_view text) {
  text = trim(text);
  const std::size_t dash = text.find_first_of("+-", 1);
  return dash != std::string_view::npos && !is_letter(text[dash - 1]) ? std::nullopt : parse_number(text);
}

bool is_missing(std::string_view text) { return trim(text).empty() || trim(text) == "-"; }

/// As "stat%" and "sys (%)", but not "sys, 2%".
bool says_per_cent(std::string_view label) {
  const std::size_t sign = label.find('%');
  const std::string_view before = trim(label.substr(0, sign));
  return sign != std::string_view::npos && (before.empty() || !is_digit(before.back()));
}

/// As "0.1 TO 0.2" or "10-20".
std::optional<std::pair<double, double>> bin_in(const std::string& text) {
  std::size_t at = text.find("to");
  const std::size_t length = at == std::string::npos ? 1 : 2;
  if (length == 1) {
    for (at = text.find('-', 1); at != std::string::npos && text[at - 1] == 'e';) at = text.find('-', at + 1);
  }
  if (at == std::string::npos) return std::nullopt;
  const std::optional<double> low = single_number(text.substr(0, at));
  const std::optional<double> high = single_number(text.substr(at + length));
  return low && high ? std::optional(std::pair(*low, *high)) : std::nullopt;
}

/// A number, one with its bin or its error as in "80 (BIN=40 TO 160)" and "0.3 +- 0.01", or the middle of a
/// bin.
std::pair<double, Trust> coordinate_in(const NamedText& given, Role role) {
  // A wider range in Q2 is that of an average, whose mean is far from its middle.
  constexpr double kWidestBin = 4;
  const std::string text = lower(given.text);
  const std::string_view start =
      trim(std::string_view(text).substr(0, std::min(text.find('('), text.find("+-"))));
  if (const std::optional<double> number = single_number(start))
    return {*number, given.is_middle_of_bin ? Trust::middle_of_bin : Trust::exact};
  if (const auto number =
          start.ends_with('%') ? single_number(start.substr(0, start.size() - 1)) : std::nullopt)
    return {*number / 100, Trust::exact};
  const auto bin = bin_in(text);
  const bool is_scale = role != Role::x && role != Role::y;
  if (!bin || (is_scale && bin->second > kWidestBin * bin->first)) return {0, Trust::no_number};
  return {(bin->first + bin->second) / 2, bin->first == bin->second ? Trust::exact : Trust::middle_of_bin};
}

class SeriesReader {
 public:
  SeriesReader(const DataOptions& options, DataSet& data, Ledger& ledger)
      : options_(options), data_(data), ledger_(ledger), points_(data, options, ledger) {}

  void read(const HepDataSeries& series, SettledMeaning meaning) {
    const auto first = std::ranges::find_if_not(series.entries, is_missing, &HepDataEntry::value);
    if (first == series.entries.end()) return;
    line_ = first->line;
    meaning.factor *= meaning.factor_from(series.name, ledger_, line_);
    mend_square_centimetres(series, meaning, number(first->value));
    Coordinates common;
    std::string conditions = meaning.name;
    for (const NamedText& qualifier : series.qualifiers) {
      if (read_qualifier(common, qualifier)) conditions += "|" + qualifier.text;
    }
    for (const HepDataEntry& entry : series.entries) {
      if (is_missing(entry.value)) continue;
      line_ = entry.line;
      Coordinates at = common;
      for (const NamedText& coordinate : entry.coordinates) set(at, coordinate);
      const double value = number(entry.value);
      points_.add(at, meaning, value, line_);
      read_errors(entry.errors, value);
    }
    const Measurement& last = data_.points.back();
    if (!series_read_.insert(fmt::format("{}|{}|{}", conditions, last.point.x, last.q2)).second) {
      ledger_.warn(Topic::meaning, line_,
                   fmt::format("several series {} are at the same points, and all count; if they are one "
                               "measurement under different assumptions, choose one with --series",
                               shown(series.name)));
    }
  }

  void finish() { points_.finish(); }

 private:
  double number(std::string_view text) const {
    if (const std::optional<double> value = single_number(text)) return *value;
    throw ledger_.error(line_,
                        shown(text) + " is not a single finite number; correct it, or write - for no value");
  }

  /// Some tables give cm^2 without their factor 1e-38.
  void mend_square_centimetres(const HepDataSeries& series, SettledMeaning& meaning, double value) {
    const bool is_absurd = meaning.factor * std::abs(value) > 1e30 || (value == 0 && meaning.factor > 1e30);
    if (meaning.observable.quantity != Quantity::neutrino_sigma || !is_absurd) return;
    meaning.factor *= 1e-38;
    ledger_.warn(Topic::unit, line_,
                 fmt::format("the values of {} are far too large for cm^2, and are taken to be in 1e-38 cm^2",
                             shown(series.name)));
  }

  struct Variable {
    Role role = Role::ignore;
    double unit = 1;
  };

  const Variable& variable_of(const NamedText& given) {
    const auto [found, is_new] = variables_.try_emplace(given.name);
    if (!is_new) return found->second;
    const std::optional<Role> role = column_role(given.name, options_);
    if (!role) ledger_.pass_over(Place::variable, given.name, given.line);
    if (role >= Role::value)
      throw ledger_.error(given.line,
                          shown(given.name) + " is a variable, and cannot be a value or an error");
    if (is_coordinate(role)) found->second = {*role, coordinate_unit(given.name, *role, ledger_, given.line)};
    return found->second;
  }

  /// False if it says nothing of the point.
  bool set(Coordinates& at, const NamedText& given) {
    const auto [role, unit] = variable_of(given);
    if (role == Role::ignore) return false;
    // The unit may follow the number, as in "318 GeV".
    const std::size_t blank = given.text.find(' ');
    const std::string own_unit = blank == std::string::npos ? "" : "[" + given.text.substr(blank + 1) + "]";
    if (const auto alone = single_number(given.text.substr(0, blank));
        alone && unit_of(own_unit).value_or(Unit{}).power != 0) {
      at.set(role, *alone * coordinate_unit(own_unit, role, ledger_, given.line), given.name);
      return true;
    }
    const auto [value, trust] = coordinate_in(given, role);
    if (role <= Role::q && !is_missing(given.text) && std::ranges::none_of(given.text, is_digit))
      throw ledger_.error(given.line, shown(given.text) + " is not a number; correct it, or drop the row");
    at.set(role, unit * value, given.name, trust);
    return true;
  }

  /// False for a remark.
  bool read_qualifier(Coordinates& at, const NamedText& qualifier) {
    if (is_reaction(qualifier.name)) return true;
    const std::string bare = bare_name(qualifier.name);
    if (!is_among(bare, {"sys", ""}) || given_role(qualifier.name, options_)) return set(at, qualifier);
    // These hold remarks on the errors, and at times an error that the table leaves out.
    const std::string text = lower(qualifier.text);
    if (contains_any(text, {"%", "pct", "per cent", "percent"}) && data_.normalisation_error == 0) {
      ledger_.warn(Topic::normalisation, qualifier.line,
                   fmt::format("the remark {} is not used; if it is a normalisation error, give it with "
                               "--normalisation-error",
                               shown(qualifier.text)));
    }
    return false;
  }

  const ErrorKind& kind_of(const std::string& label) {
    const auto [found, is_new] = kinds_.try_emplace(label);
    if (!is_new) return found->second;
    const std::optional<Role> given = given_role(label, options_);
    if (given > Role::ignore && given < Role::stat)
      throw ledger_.error(line_,
                          shown(label) + " is an error; call it stat, sys, total, correlated or additive");
    found->second = {given.value_or(error_role(label)), label,
                     given ? ErrorKind::Origin::options : ErrorKind::Origin::label};
    return found->second;
  }

  double size_of(std::string_view text, const std::string& label, double value) {
    text = trim(text);
    if (is_missing(text)) return 0;
    if (text.ends_with('%')) return number(text.substr(0, text.size() - 1)) * value / 100;
    if (!says_per_cent(label)) return number(text);
    ledger_.warn(Topic::unit, line_,
                 fmt::format("{} is taken to be in per cent, as its label says; HEPData writes that as in 2%",
                             shown(label)));
    return number(text) * value / 100;
  }

  void read_errors(const std::vector<HepDataError>& errors, double value) {
    std::map<std::string_view, int> repeats;
    for (const HepDataError& error : errors) {
      const ErrorKind& kind = kind_of(error.label);
      if (kind.role == Role::ignore) continue;
      if (is_missing(error.plus) != is_missing(error.minus))
        ledger_.warn(Topic::one_sided_error, line_,
                     fmt::format("{} has one side only, and counts with half of that", shown(error.label)));
      const double plus = size_of(error.plus, error.label, value);
      const double minus = size_of(error.minus, error.label, value);
      if (kind.role >= Role::correlated && plus * minus > 0)
        ledger_.warn(
            Topic::one_sided_error, line_,
            fmt::format(
                "both sides of {} have one sign at some points, where the source is half their difference",
                shown(error.label)));
      points_.set_error(
          points_.place_of(kind, repeats[error.label]++, line_),
          kind.role >= Role::correlated ? (plus - minus) / 2 : (std::abs(plus) + std::abs(minus)) / 2);
    }
  }

  const DataOptions& options_;
  DataSet& data_;
  Ledger& ledger_;
  PointCollector points_;
  std::map<std::string, Variable> variables_;
  std::map<std::string, ErrorKind> kinds_;
  std::set<std::string> series_read_;
  std::size_t line_ = 0;
};

std::vector<std::string> column_names(const std::vector<HepDataSeries>& all) {
  std::set<std::string> names;
  for (const HepDataSeries& series : all) {
    names.insert(series.name);
    for (const NamedText& qualifier : series.qualifiers) names.insert(qualifier.name);
    for (const HepDataEntry& entry : series.entries) {
      for (const NamedText& coordinate : entry.coordinates) names.insert(coordinate.name);
      for (const HepDataError& error : entry.errors) names.insert(error.label);
    }
  }
  return {names.begin(), names.end()};
}

/// Older tables list a mean x, Q2 or y among the dependent variables. It serves all series if it stands once.
void share_dependent_coordinates(std::vector<HepDataSeries>& all, const DataOptions& options) {
  std::vector<std::optional<Role>> roles;
  for (const HepDataSeries& series : all) roles.push_back(column_role(series.name, options));
  for (const Role role : {Role::x, Role::q2, Role::y}) {
    if (std::ranges::count(roles, std::optional(role)) != 1) continue;
    const HepDataSeries& own = all[std::ranges::find(roles, std::optional(role)) - roles.begin()];
    for (HepDataSeries& series : all) {
      if (&series == &own || series.entries.size() != own.entries.size()) continue;
      for (std::size_t r = 0; r < own.entries.size(); ++r)
        series.entries[r].coordinates.push_back({own.name, own.entries[r].value, false, own.entries[r].line});
    }
  }
}

}  // namespace

void read_series(std::vector<HepDataSeries> all, const DataOptions& options, DataSet& data, Ledger& ledger) {
  if (all.empty()) throw ledger.error(0, "there are no data in this file");
  if (!options.columns.empty()) require_columns(options, column_names(all), ledger);
  share_dependent_coordinates(all, options);
  SeriesReader reader(options, data, ledger);
  for (const auto& [series, meaning] : choose_series(all, options, data, ledger))
    reader.read(*series, meaning);
  reader.finish();
}

}  // namespace partonflow::detail::inline data
