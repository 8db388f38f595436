#include "data/columns.hpp"

#include <fmt/format.h>

#include <array>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

using NamedRole = std::pair<std::string_view, Role>;
constexpr std::array<NamedRole, 17> kRoles = {{{"x", Role::x},
                                               {"q2", Role::q2},
                                               {"q", Role::q},
                                               {"y", Role::y},
                                               {"w", Role::w},
                                               {"w2", Role::w2},
                                               {"nu", Role::nu},
                                               {"e", Role::beam_energy},
                                               {"sqrts", Role::sqrt_s},
                                               {"polarisation", Role::polarisation},
                                               {"value", Role::value},
                                               {"stat", Role::stat},
                                               {"sys", Role::sys},
                                               {"total", Role::total},
                                               {"correlated", Role::correlated},
                                               {"additive", Role::additive},
                                               {"ignore", Role::ignore}}};

std::optional<Role> role_named(std::string_view word) {
  const auto* const found = std::ranges::find(kRoles, bare_name(word), &NamedRole::first);
  return found == kRoles.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Role> usual_role(std::string_view bare) {
  if (is_among(bare, {"x", "xb", "xbj", "xbjorken", "bjorkenx"})) return Role::x;
  if (is_among(bare, {"q2", "qsq"})) return Role::q2;
  if (is_among(bare, {"q", "y", "w", "w2", "nu"})) return role_named(bare);
  if (is_among(bare, {"sqrt", "sqrts", "cmenergy"})) return Role::sqrt_s;
  if (is_among(bare, {"e", "p", "elab", "plab", "ebeam", "enu", "ee", "emu", "energy", "beamenergy"}))
    return Role::beam_energy;
  take(bare, {"beam", "lepton", "electron", "positron", "muon"});
  if (is_among(bare, {"pol", "pe", "polarisation", "polarization"})) return Role::polarisation;
  return std::nullopt;
}

/// What is left of a role by a bracket in its name, as in "X(NAME=POMERON)" or "E(P=1)", where P counts the
/// particles of the reaction.
std::optional<Role> role_with(Role role, const std::string& bracket) {
  const std::string text = without(bracket, {" "});
  if (text == "p=2" && role == Role::beam_energy) return Role::hadron_energy;
  if (text == "p=3" && role == Role::beam_energy) return Role::ignore;
  if (text.starts_with("def="))
    return role != Role::x || contains(text, "q") ? std::optional(role) : std::nullopt;
  const std::string_view word = std::string_view(text).substr(text.find('=') + 1);
  const bool is_lepton = is_among(word, {"e", "e+", "e-", "e+-", "mu", "mu+", "mu-", "nu", "nubar", "numu"});
  const bool says_nothing = text == "p=1" || text == "rf=lab" ||
                            is_among(word, {"bj", "bjorken", "mean", "beam"}) ||
                            (role == Role::sqrt_s && text == "s") || (role >= Role::beam_energy && is_lepton);
  return says_nothing ? std::optional(role) : std::nullopt;
}

std::optional<Role> role_by_name(std::string_view name) {
  std::string bare = bare_name(name);
  std::vector<std::string> brackets = brackets_of(name);
  // As "MEAN(NAME=Q**2)", "MEAN(X)", "Mean Q2" and "x_mean".
  if (is_among(bare, {"mean", "average", "avg"}) && !brackets.empty()) {
    const std::string inner = brackets.front().substr(brackets.front().starts_with("name=") ? 5 : 0);
    bare = bare_name(inner);
    brackets = brackets_of(inner.substr(0, inner.find(')') + 1));
  }
  // A P without a unit may as well be a polarisation.
  if (bare == "p" && !contains(name, "[")) return std::nullopt;
  if (bare == "ep" && contains(name, "_")) return Role::hadron_energy;  // A plain Ep is often E'.
  if (bare == "e" && contains(name, "'")) return Role::ignore;          // That of the scattered lepton.
  std::optional<Role> role = usual_role(without(std::move(bare), {"mean", "average", "avg"}));
  for (const std::string& bracket : brackets) {
    if (role) role = role_with(*role, bracket);
  }
  return role;
}

bool names_column(std::string_view given, std::string_view name) {
  return lower(given) == lower(name) || lower(given) == lower(without_unit(name));
}

}  // namespace

std::optional<Role> given_role(std::string_view name, const DataOptions& options) {
  for (const auto& [column, role] : options.columns) {
    if (names_column(column, name)) return role_named(role);
  }
  return std::nullopt;
}

std::optional<Role> column_role(std::string_view name, const DataOptions& options) {
  if (const std::optional<Role> given = given_role(name, options)) return given;
  const std::optional<Role> role = role_by_name(name);
  const auto is_given = [&](const auto& column) { return role_named(column.second) == role; };
  return role && std::ranges::any_of(options.columns, is_given) ? Role::ignore : role;
}

void require_columns(const DataOptions& options, const std::vector<std::string>& names,
                     const Ledger& ledger) {
  for (const auto& [column, role] : options.columns) {
    if (!role_named(role)) {
      throw ledger.error(
          0, fmt::format("{} is nothing that a column can be; give x, Q2, Q, y, W, W2, nu, E, sqrt_s, "
                         "polarisation, value, stat, sys, total, correlated, additive or ignore",
                         shown(role)));
    }
    if (std::ranges::none_of(
            names, [&, &given = column](const std::string& name) { return names_column(given, name); }))
      throw ledger.error(0,
                         fmt::format("there is no column {}; {}", shown(column), suggestion(column, names)));
  }
}

double coordinate_unit(std::string_view name, Role role, const Ledger& ledger, std::size_t line) {
  const bool is_number = role == Role::x || role == Role::y || role == Role::polarisation;
  const int power = is_number ? 0 : role == Role::q2 || role == Role::w2 ? 2 : 1;
  const std::optional<Unit> unit = unit_of(name);
  if (const std::optional<double> factor = unit ? unit->factor(false, power) : std::nullopt) return *factor;
  throw ledger.error(
      line, fmt::format("the units of {} are not known; convert it to GeV, and leave them out", shown(name)));
}

}  // namespace partonflow::detail::inline data
