#include "data/hepdata_series.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "data/columns.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

/// A range such as "1.5-2" is no Fortran exponent here.
std::optional<double> single_number(std::string_view text) {
  text = trim(text);
  const std::size_t dash = text.find_first_of("+-", 1);
  return dash != std::string_view::npos && !is_letter(text[dash - 1]) ? std::nullopt : parse_number(text);
}

bool is_missing(std::string_view text) { return trim(text).empty() || trim(text) == "-"; }

class SeriesReader {
 public:
  SeriesReader(const DataOptions& options, DataSet& data)
      : options_(options), source_(data.file.string()), points_(data) {}

  void read(const HepDataSeries& series, const std::string& observable, const std::string& doubt) {
    for (const HepDataEntry& entry : series.entries) {
      if (is_missing(entry.value)) continue;
      line_ = entry.line;
      if (!doubt.empty())
        points_.warn(Topic::meaning, line_, doubt + ", so the options alone say what the data are");
      Measurement point{.point = {observable, NAN}, .q2 = NAN, .line = line_};
      const bool needs_beam = Observable::parse(observable).value().quantity == Quantity::sigma;
      for (const auto* coordinates : {&series.qualifiers, &entry.coordinates}) {
        for (const NamedText& coordinate : *coordinates) read_coordinate(point, coordinate, needs_beam);
      }
      if (std::isnan(point.point.x) || std::isnan(point.q2)) {
        throw fail(fmt::format(
            "{0} is neither a column nor a qualifier; if it has another name, give --column NAME={0}",
            std::isnan(point.q2) ? "Q2" : "x"));
      }
      const double unit = unit_in(series.name);
      point.value = unit * number(entry.value);
      std::vector<ErrorPart> errors;
      for (const HepDataError& error : entry.errors) {
        const double plus = size_of(error.plus, point.value, unit);
        const double minus = size_of(error.minus, point.value, unit);
        const Role role = coordinate_role(error.label, options_).value_or(error_role(error.label));
        if (role != Role::ignore && is_missing(error.plus) != is_missing(error.minus))
          points_.warn(Topic::one_sided_error, line_,
                       fmt::format("{} has one side only, and counts with half of that", shown(error.label)));
        errors.push_back(
            {role, error.label,
             role >= Role::correlated ? (plus - minus) / 2 : (std::abs(plus) + std::abs(minus)) / 2});
      }
      points_.add(std::move(point), errors);
    }
  }

 private:
  InputError fail(const std::string& why) const { return error_at(source_, line_, why); }

  double number(std::string_view text) const {
    if (const std::optional<double> value = single_number(text)) return *value;
    throw fail(shown(text) + " is not a single finite number; a bin needs its central value");
  }

  double unit_in(const std::string& name) const {
    if (const std::optional<double> unit = unit_of(name)) return *unit;
    throw fail(fmt::format("the units of {} are not known; convert it to GeV and pb", shown(name)));
  }

  double size_of(std::string_view text, double value, double unit) const {
    text = trim(text);
    if (is_missing(text)) return 0;
    return text.ends_with('%') ? number(text.substr(0, text.size() - 1)) * value / 100 : number(text) * unit;
  }

  void read_coordinate(Measurement& point, const NamedText& coordinate, bool needs_beam) {
    const std::string bare = bare_name(coordinate.name);
    const Role role = coordinate_role(coordinate.name, options_).value_or(Role::ignore);
    if (role == Role::x || role == Role::q2 || role == Role::q) {
      assign(point, role, unit_in(coordinate.name) * number(coordinate.text));
      if (coordinate.is_middle_of_bin)
        points_.warn(Topic::bin_middle, line_,
                     fmt::format("the prediction is for the middle of each bin in {}, and no average over it",
                                 shown(coordinate.name)));
    }
    if (!needs_beam) return;
    if (role == Role::polarisation) {
      const bool is_per_cent = trim(coordinate.text).ends_with('%');
      assign(
          point, role,
          is_per_cent ? size_of(coordinate.text, 1, 1) : unit_in(coordinate.name) * number(coordinate.text));
    } else if (role == Role::ignore && contains(bare, "pol")) {
      points_.warn(Topic::polarisation, line_,
                   fmt::format("{} is not used; if it is the beam's, give --column {}",
                               shown(coordinate.name), shown(coordinate.name + "=polarisation")));
    }
    const std::optional<double> value = single_number(coordinate.text);
    if (!value && (role == Role::y || role == Role::sqrt_s))
      points_.warn(Topic::beam, line_,
                   fmt::format("{} is no single number, and is not used", shown(coordinate.name)));
    if (value && (role == Role::y || role == Role::sqrt_s))
      assign(point, role, unit_in(coordinate.name) * *value);
    if (value && !point.point.sqrt_s && (bare == "plab" || bare == "elab")) {
      const double mass = DisSettings().nucleon_mass;
      assign(point, Role::sqrt_s, std::sqrt(mass * (mass + 2 * unit_in(coordinate.name) * *value)));
    }
  }

  const DataOptions& options_;
  std::string source_;
  PointCollector points_;
  std::size_t line_ = 0;
};

std::vector<std::string> column_names(const std::vector<HepDataSeries>& all) {
  std::set<std::string> names;
  for (const HepDataSeries& series : all) {
    for (const NamedText& qualifier : series.qualifiers) names.insert(qualifier.name);
    for (const HepDataEntry& entry : series.entries) {
      for (const NamedText& coordinate : entry.coordinates) names.insert(coordinate.name);
      for (const HepDataError& error : entry.errors) names.insert(error.label);
    }
  }
  return {names.begin(), names.end()};
}

/// The places of the series that were asked for, or else of those that suit the options best.
std::vector<std::size_t> chosen_series(const std::vector<SeriesMeaning>& meanings, const DataOptions& options,
                                       const std::string& source) {
  std::vector<std::size_t> places;
  for (const int number : options.series) {
    if (number < 1 || number > std::ssize(meanings) || std::ranges::count(options.series, number) > 1)
      throw InputError(fmt::format("{}: --series {}: the file has series 1 to {}; name each once", source,
                                   number, meanings.size()));
    places.push_back(number - 1);
  }
  if (!places.empty()) return places;
  places.resize(meanings.size());
  std::iota(places.begin(), places.end(), 0);
  const auto prefer = [&](auto is_better) {
    if (std::ranges::any_of(places, [&](std::size_t i) { return is_better(meanings[i]); }))
      std::erase_if(places, [&](std::size_t i) { return !is_better(meanings[i]); });
  };
  prefer([](const SeriesMeaning& m) { return m.quantity.has_value(); });
  prefer([&](const SeriesMeaning& m) { return m.contradiction(options).empty(); });
  if (options.observable)
    prefer([&](const SeriesMeaning& m) {
      return m.quark == Observable::parse(*options.observable).value().quark;
    });
  return places;
}

}  // namespace

void read_series(const std::vector<HepDataSeries>& all, const DataOptions& options, DataSet& data) {
  const std::string source = data.file.string();
  if (all.empty()) throw InputError(source + ": there are no data in this file");
  require_columns(options, column_names(all), source);
  std::vector<SeriesMeaning> meanings;
  std::ranges::transform(all, std::back_inserter(meanings), meaning_of);
  const std::vector<std::size_t> places = chosen_series(meanings, options, source);
  const std::size_t first = places.front();
  for (const std::size_t i : places) {
    if (!meanings[i].obstacle.empty())
      throw InputError(
          fmt::format("{}: series {}, {}: {}", source, i + 1, shown(all[i].name), meanings[i].obstacle));
    const bool has_same_target = meanings[i].target == meanings[first].target &&
                                 meanings[i].denominator == meanings[first].denominator;
    if (has_same_target && (all[i].name == all[first].name || !options.series.empty())) continue;
    throw InputError(fmt::format(
        "{}: series {} is {} and series {} is {}{}; choose with --observable, --target or --series", source,
        first + 1, shown(all[first].name), i + 1, shown(all[i].name),
        has_same_target ? "" : " on another target"));
  }
  SeriesReader reader(options, data);
  for (const std::size_t i : places)
    reader.read(all[i], meanings[i].settle(options, data), meanings[i].doubt);
  for (std::size_t i = 0; i < all.size() && options.series.empty(); ++i) {
    if (all[i].name != all[first].name || std::ranges::count(places, i) > 0) continue;
    data.notices.push_back(
        {Code::doubtful_data, Severity::doubt, 0,
         fmt::format("{}: series {} and any like it are left out, as they are not what the options name",
                     source, i + 1)});
    break;
  }
}

}  // namespace partonflow::detail::inline data
