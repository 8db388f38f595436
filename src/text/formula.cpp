#include "text/formula.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <array>
#include <cmath>
#include <deque>
#include <mutex>
#include <numbers>

#include "text/text.hpp"

namespace partonflow::detail::inline text {
namespace {

constexpr std::size_t kLongestFormula = 4000;
constexpr std::size_t kMostFormulas = 500;

struct Function {
  const char* name;
  double (*unary)(double) = nullptr;
  double (*binary)(double, double) = nullptr;
};

double beta_of(double a, double b) {
  const double plain = std::tgamma(a) / std::tgamma(a + b) * std::tgamma(b);
  if (a <= 0 || b <= 0 || (std::isfinite(plain) && plain != 0)) return plain;
  // The gamma functions overflow long before their ratio does. std::lgamma is not safe in threads.
  int sign = 0;
  return std::exp(lgamma_r(a, &sign) + lgamma_r(b, &sign) - lgamma_r(a + b, &sign));
}

// muParser's min and max would drop a NaN.
constexpr std::array<Function, 18> kFunctions = {{
    {"sqrt", [](double v) { return std::sqrt(v); }},
    {"exp", [](double v) { return std::exp(v); }},
    {"log", [](double v) { return std::log(v); }},
    {"ln", [](double v) { return std::log(v); }},
    {"log10", [](double v) { return std::log10(v); }},
    {"abs", [](double v) { return std::abs(v); }},
    {"sin", [](double v) { return std::sin(v); }},
    {"cos", [](double v) { return std::cos(v); }},
    {"tan", [](double v) { return std::tan(v); }},
    {"atan", [](double v) { return std::atan(v); }},
    {"sinh", [](double v) { return std::sinh(v); }},
    {"cosh", [](double v) { return std::cosh(v); }},
    {"tanh", [](double v) { return std::tanh(v); }},
    {"gamma", [](double v) { return std::tgamma(v); }},
    {"beta", nullptr, beta_of},
    {"pow", nullptr, [](double a, double b) { return std::pow(a, b); }},
    {"min", nullptr, [](double a, double b) { return a < b || std::isnan(a) ? a : b; }},
    {"max", nullptr, [](double a, double b) { return a > b || std::isnan(a) ? a : b; }},
}};

bool is_name_start(char c) { return is_letter(c) || c == '_'; }
bool is_name_part(char c) { return is_name_start(c) || is_digit(c); }

/// Takes a name, a number or one character off the front.
std::string_view take_token(std::string_view& text) {
  const auto digits_from = [&](std::size_t i) {
    while (i < text.size() && (is_digit(text[i]) || text[i] == '.')) ++i;
    return i;
  };
  std::size_t length = digits_from(0);
  if (length > 0 && length + 1 < text.size() && contains("eEdD", text.substr(length, 1))) {
    const std::size_t exponent = length + (contains("+-", text.substr(length + 1, 1)) ? 2 : 1);
    if (digits_from(exponent) > exponent) length = digits_from(exponent);
  } else if (length == 0) {
    length = 1;
    while (is_name_start(text.front()) && length < text.size() && is_name_part(text[length])) ++length;
  }
  const std::string_view token = text.substr(0, length);
  text.remove_prefix(length);
  return token;
}

std::string with_plain_operators(std::string text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kSpellings = {{{"**", "^"},
                                                                                         {"−", "-"},
                                                                                         {"–", "-"},
                                                                                         {"×", "*"},
                                                                                         {"·", "*"},
                                                                                         {"⋅", "*"},
                                                                                         {"[", "("},
                                                                                         {"]", ")"},
                                                                                         {"\n", " "},
                                                                                         {"\t", " "}}};
  for (const auto& [fancy, plain] : kSpellings) {
    for (std::size_t at = 0; (at = text.find(fancy, at)) != std::string::npos;)
      text.replace(at, fancy.size(), plain);
  }
  return text;
}

/// The exact name, or else the only one that differs by letter case.
std::optional<std::size_t> resolve(std::string_view name, const std::vector<std::string>& names) {
  auto found = std::ranges::find(names, name);
  if (found == names.end() && std::ranges::count(names, lower(name), lower) == 1) {
    found = std::ranges::find(names, lower(name), lower);
  }
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

/// Null unless the token names a function and a bracket follows.
const Function* function_called(std::string_view token, std::string_view rest) {
  const auto* function =
      std::ranges::find_if(kFunctions, [&](const Function& f) { return lower(token) == f.name; });
  return function != kFunctions.end() && trim(rest).starts_with('(') ? function : nullptr;
}

/// True for a < x < b, which the parser would take as (a < x) < b.
bool chains_comparisons(std::string_view text) {
  std::vector<bool> has_compared = {false};  // For each open bracket.
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view sign = text.substr(i, 1);
    if (sign == "(") has_compared.push_back(false);
    if (sign == ")" && has_compared.size() > 1) has_compared.pop_back();
    if (contains("&|?:,", sign)) has_compared.back() = false;
    if (!contains("<>=!", sign)) continue;
    if (has_compared.back()) return true;
    has_compared.back() = true;
    if (text.substr(i + 1).starts_with('=')) ++i;
  }
  return false;
}

void compile(const Formula& formula, const std::vector<std::string>& names, std::vector<double>& values,
             mu::Parser& parser) {
  const auto fail = [&](const std::string& why) {
    return InputError(fmt::format("{}in {}: {}", formula.where, shown(formula.text), why));
  };
  if (formula.text.size() > kLongestFormula) {
    throw fail(fmt::format("it exceeds the limit of {} characters; split it with 'define'", kLongestFormula));
  }
  parser.ClearConst();
  parser.DefineConst("pi", std::numbers::pi);
  const std::string plain = with_plain_operators(formula.text);
  std::string expression;
  for (std::string_view rest = plain; !rest.empty();) {
    const std::string_view token = take_token(rest);
    const Function* function = function_called(token, rest);
    if (!is_name_start(token.front())) {
      const bool assigns = token == "=" && !rest.starts_with('=') &&
                           (expression.empty() || !contains("<>!=", {&expression.back(), 1}));
      if (assigns || token == "\"") throw fail("give the right-hand side only, without '=' or quotes");
      expression += token.size() > 1 ? lower(token) : token;
      std::replace(expression.end() - std::ssize(token), expression.end(), 'd', 'e');
    } else if (function != nullptr) {
      function->unary != nullptr ? parser.DefineFun(function->name, function->unary)
                                 : parser.DefineFun(function->name, function->binary);
      expression += function->name;
      rest = trim(rest);
    } else if (const std::optional<std::size_t> place = resolve(token, names)) {
      // Numbered, so that a user's name cannot clash with one of the parser's.
      const std::string slot = fmt::format("_{}", *place);
      parser.DefineVar(slot, &values[*place]);
      expression += " " + slot;
    } else if (lower(token) == "pi") {
      expression += "pi";
    } else {
      std::vector<std::string> known = names;
      std::erase(known, "");
      for (const Function& other : kFunctions) known.emplace_back(other.name);
      throw fail(fmt::format("{} is not defined before this; {}", shown(token), suggestion(token, known)));
    }
  }
  if (chains_comparisons(expression))
    throw fail("comparisons cannot be chained; write a < x < b as a < x && x < b");
  try {
    parser.SetExpr(expression);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    const std::string cause = error.GetCode() == mu::ecUNEXPECTED_VAR
                                  ? "an operator is missing before a name"
                                  : error.GetMsg().substr(0, error.GetMsg().find(" at "));
    throw fail(fmt::format("{}; write every product with *, and close every bracket", shown(cause)));
  }
  if (parser.GetNumResults() != 1)
    throw fail("a comma stands outside a function; write decimals with a point");
}

}  // namespace

struct Formulas::State {
  State(std::vector<std::string> names, const std::vector<Formula>& formulas)
      : values(names.size() + formulas.size(), 0.5) {
    for (const Formula& formula : formulas) {
      compile(formula, names, values, parsers.emplace_back());
      if (!formula.name.empty() && names_in(formula.name) != std::vector{formula.name}) {
        throw InputError(formula.where + "a name is a letter followed by letters, digits and _");
      }
      if (!formula.name.empty() && std::ranges::count(names, formula.name) > 0) {
        throw InputError(formula.where + "this name is taken; choose another");
      }
      names.push_back(formula.name);
    }
  }

  /// The variables must be in place.
  void evaluate(std::span<double> results) {
    const std::size_t first = values.size() - parsers.size();
    for (std::size_t k = 0; k < results.size(); ++k) results[k] = values[first + k] = parsers[k].Eval();
  }

  std::vector<double> values;
  std::deque<mu::Parser> parsers;
};

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> names;
  for (std::string_view rest = text; !rest.empty();) {
    if (const std::string_view token = take_token(rest); is_name_start(token.front()))
      names.emplace_back(token);
  }
  return names;
}

std::vector<LooseName> loose_names_in(const std::string& text, const std::vector<std::string>& names) {
  std::vector<LooseName> loose;
  const std::string plain = with_plain_operators(text);
  for (std::string_view rest = plain; !rest.empty();) {
    const std::string_view token = take_token(rest);
    if (!is_name_start(token.front()) || function_called(token, rest) != nullptr) continue;
    const std::optional<std::size_t> place = resolve(token, names);
    if (place && names[*place] != token && std::ranges::count(loose, token, &LooseName::written) == 0)
      loose.push_back({std::string(token), names[*place]});
  }
  return loose;
}

Formulas::Formulas(const std::vector<std::string>& variables, const std::vector<Formula>& formulas)
    : variables_(variables), formulas_(formulas) {
  if (formulas.size() > kMostFormulas) {
    throw InputError(
        fmt::format("{}there are more formulas than the limit of {}", formulas.back().where, kMostFormulas));
  }
  idle_.push_back(std::make_unique<State>(variables, formulas));
}

Formulas::~Formulas() = default;

template <class Work>
void Formulas::with_parsers(const Work& work) const {
  std::unique_lock lock(mutex_);
  if (idle_.empty()) idle_.push_back(std::make_unique<State>(variables_, formulas_));
  std::unique_ptr<State> state = std::move(idle_.back());
  idle_.pop_back();
  lock.unlock();
  work(*state);
  lock.lock();
  idle_.push_back(std::move(state));
}

void Formulas::evaluate(std::span<const double> variables, std::span<double> results) const {
  with_parsers([&](State& state) {
    std::ranges::copy(variables, state.values.begin());
    state.evaluate(results);
  });
}

std::vector<double> Formulas::evaluate_along(std::span<const double> others,
                                             std::span<const double> last) const {
  std::vector<double> results(last.size() * formulas_.size());
  with_parsers([&](State& state) {
    std::ranges::copy(others, state.values.begin());
    for (std::size_t i = 0; i < last.size(); ++i) {
      state.values[others.size()] = last[i];
      state.evaluate(std::span(results).subspan(i * formulas_.size(), formulas_.size()));
    }
  });
  return results;
}

}  // namespace partonflow::detail::inline text
