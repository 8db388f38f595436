#include "data/columns.hpp"

#include <fmt/format.h>

#include <cmath>

#include "data/meaning.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::size_t kMostSources = 2000;
constexpr std::size_t kMostSourceValues = 20'000'000;

using NamedRole = std::pair<std::string_view, Role>;
constexpr std::array<NamedRole, 13> kRoles = {{{"x", Role::x},
                                               {"q2", Role::q2},
                                               {"q", Role::q},
                                               {"y", Role::y},
                                               {"sqrts", Role::sqrt_s},
                                               {"polarisation", Role::polarisation},
                                               {"value", Role::value},
                                               {"stat", Role::stat},
                                               {"sys", Role::sys},
                                               {"total", Role::total},
                                               {"correlated", Role::correlated},
                                               {"additive", Role::additive},
                                               {"ignore", Role::ignore}}};
constexpr std::array<NamedRole, 17> kCoordinates = {{{"x", Role::x},
                                                     {"xb", Role::x},
                                                     {"xbj", Role::x},
                                                     {"xbjorken", Role::x},
                                                     {"bjorkenx", Role::x},
                                                     {"q2", Role::q2},
                                                     {"qsq", Role::q2},
                                                     {"q", Role::q},
                                                     {"y", Role::y},
                                                     {"sqrt", Role::sqrt_s},
                                                     {"sqrts", Role::sqrt_s},
                                                     {"pol", Role::polarisation},
                                                     {"pe", Role::polarisation},
                                                     {"polarisation", Role::polarisation},
                                                     {"polarization", Role::polarisation},
                                                     {"beampolarisation", Role::polarisation},
                                                     {"beampolarization", Role::polarisation}}};

std::optional<Role> find_role(std::span<const NamedRole> names, const std::string& name) {
  const auto found = std::ranges::find(names, name, &NamedRole::first);
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

std::string without(std::string text, std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    for (std::size_t at = 0; (at = text.find(part)) != std::string::npos;) text.erase(at, part.size());
  }
  return text;
}

bool names_column(std::string_view given, std::string_view name) {
  return lower(given) == lower(name) || lower(given) == lower(trim(name.substr(0, name.find('['))));
}

}  // namespace

std::optional<Role> coordinate_role(std::string_view name, const DataOptions& options) {
  for (const auto& [column, role] : options.columns) {
    if (names_column(column, name)) return find_role(kRoles, bare_name(role));
  }
  const std::optional<Role> role =
      find_role(kCoordinates, bare_name(without(std::string(name), {"\\mathrm", "\\rm", "\\text"})));
  const auto is_given = [&](const auto& column) {
    return find_role(kRoles, bare_name(column.second)) == role;
  };
  return role && std::ranges::any_of(options.columns, is_given) ? Role::ignore : role;
}

Role error_role(std::string_view label) {
  const std::string text = lower(label);
  const std::string bare = without(bare_name(label), {"uncertainty", "error", "err", "ematic"});
  const std::string before = text.substr(0, text.find("normali"));
  const auto says = [&](const char* word) { return contains(before, word); };
  if (before != text &&
      !std::ranges::any_of(std::array{"excl", "without", "except", "apart", "not ", "incl"}, says))
    return Role::normalisation;
  if (bare == "tot" || bare == "total" || bare == "totunc" || bare == "totalunc") return Role::total;
  if (bare.starts_with("systot") || bare.starts_with("systtot") || bare.starts_with("totsys") ||
      bare.starts_with("totalsys"))
    return Role::total_sys;
  return bare.starts_with("sta") && !contains(bare, "sys") ? Role::stat : Role::sys;
}

void require_columns(const DataOptions& options, const std::vector<std::string>& names,
                     const std::string& source) {
  for (const auto& [column, role] : options.columns) {
    if (!find_role(kRoles, bare_name(role))) {
      throw InputError(
          fmt::format("{}: {} is nothing that a column can be; give x, Q2, Q, y, sqrt_s, polarisation, "
                      "value, stat, sys, total, "
                      "correlated, additive or ignore",
                      source, shown(role)));
    }
    if (std::ranges::none_of(
            names, [&, &given = column](const std::string& name) { return names_column(given, name); }))
      throw InputError(
          fmt::format("{}: there is no column {}; {}", source, shown(column), suggestion(column, names)));
  }
}

void assign(Measurement& point, Role role, double number) {
  if (role == Role::x) point.point.x = number;
  if (role == Role::q2) point.q2 = number;
  if (role == Role::q) point.q2 = number * std::abs(number);
  if (role == Role::y) point.point.y = number;
  // Zero stands for an energy that is not known.
  if (role == Role::sqrt_s && number != 0) point.point.sqrt_s = number;
  if (role == Role::polarisation) point.point.polarisation = number;
  if (role == Role::value) point.value = number;
}

std::optional<double> unit_of(std::string_view name) {
  const std::size_t open = name.rfind('[');
  if (open == std::string_view::npos) return 1;
  std::string unit = without(lower(name.substr(open)), {"\\mathrm", "\\rm", "\\text", "\\times", "\\,", "[",
                                                        "]", "$", "{", "}", "(", ")", " ", "*", "^"});
  if (unit.starts_with("x10")) unit.erase(0, 1);
  double factor = 1;
  if (unit.starts_with("10") && (contains(name.substr(open), "**") || contains(name.substr(open), "^"))) {
    const std::size_t end = std::min(unit.find_first_not_of("+-0123456789", 2), unit.size());
    const std::optional<double> power = parse_number(unit.substr(2, end - 2));
    if (!power || std::abs(*power) > 60) return std::nullopt;
    factor = std::pow(10.0, *power);
    unit.erase(0, end);
  }
  static const std::map<std::string, double> kUnits = {
      {"", 1},          {"%", 0.01},       {"pct", 0.01},     {"gev", 1},       {"gev/c", 1},
      {"gev2", 1},      {"gev²", 1},       {"gev/c2", 1},     {"gev2/c2", 1},   {"mev", 1e-3},
      {"mev2", 1e-6},   {"tev", 1e3},      {"pb/gev2", 1},    {"pbgev-2", 1},   {"nb/gev2", 1e3},
      {"nbgev-2", 1e3}, {"fb/gev2", 1e-3}, {"fbgev-2", 1e-3}, {"mub/gev2", 1e6}};
  const auto found = kUnits.find(unit);
  if (found != kUnits.end()) return factor * found->second;
  return factor == 1 ? parse_number(unit) : std::nullopt;
}

void PointCollector::warn(Topic topic, std::size_t line, const std::string& message) {
  constexpr std::size_t kMostOfOneTopic = 20;
  std::set<std::string>& said = said_[topic];
  if (said.size() > kMostOfOneTopic || !said.insert(message).second) return;
  std::string text = error_at(data_.file.string(), line, message).what();
  if (topic == Topic::notes) return data_.notices.push_back({Code::unused_data, Severity::minor, 0, text});
  // Notices marks where it cuts minor notices short, but leaves the others alone.
  if (said.size() > kMostOfOneTopic) text.insert(0, "further warnings like this one are left out: ");
  data_.notices.push_back({Code::doubtful_data, Severity::doubt, 0, text});
}

void PointCollector::complete(Measurement& point, double total, double parts, const std::string& label) {
  constexpr double kRounding = 1.1;
  if (total == 0) return;
  if (total > kRounding * parts)
    point.systematic = std::hypot(point.systematic, std::sqrt(total * total - parts * parts));
  if (parts == 0) return;
  warn(Topic::total_error, point.line,
       fmt::format("{} is taken as the total of other errors, and adds only what they lack; if "
                   "it is an error of its own, give --column {}",
                   shown(label), shown(label + "=sys")));
}

void PointCollector::add(Measurement point, const std::vector<ErrorPart>& errors) {
  double correlated = 0;
  for (ErrorSource& source : data_.sources) source.shifts.push_back(0);
  for (const auto& [role, label, size] : errors) {
    if (role == Role::stat) point.statistical = std::hypot(point.statistical, size);
    if (role == Role::sys) point.systematic = std::hypot(point.systematic, size);
    if (role == Role::fixed) point.fixed = std::hypot(point.fixed, size);
    if (role == Role::normalisation && size != 0 && data_.normalisation_error == 0)
      warn(Topic::normalisation, point.line,
           fmt::format("the normalisation error {} is left out; give it with --normalisation-error",
                       shown(label)));
    if (role < Role::correlated) continue;
    const auto [place, is_new] = source_places_.emplace(label, data_.sources.size());
    if (is_new)
      data_.sources.push_back(
          {label, std::vector<double>(data_.points.size() + 1), role == Role::correlated});
    data_.sources[place->second].shifts.back() += size;
    correlated = std::hypot(correlated, size);
  }
  if (data_.sources.size() > kMostSources || data_.sources.size() * data_.points.size() > kMostSourceValues) {
    throw error_at(data_.file.string(), point.line,
                   fmt::format("the limits are {} correlated sources, and {} shifts in all; split the file",
                               kMostSources, kMostSourceValues));
  }
  for (const Role kind : {Role::total_sys, Role::total}) {
    for (const auto& [role, label, size] : errors) {
      const double others = kind == Role::total ? std::hypot(point.statistical, point.fixed) : 0;
      if (role == kind)
        complete(point, std::abs(size), std::hypot(point.systematic, correlated, others), label);
    }
  }
  point.point.q = std::sqrt(point.q2);
  data_.points.push_back(std::move(point));
}

}  // namespace partonflow::detail::inline data
