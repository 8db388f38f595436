// The block `output`.
#include <fmt/core.h>

#include <cmath>

#include "card/card_data.hpp"
#include "observables/observable.hpp"
#include "qcd/kinds.hpp"
#include "qcd/photon.hpp"
#include "sets/table_input.hpp"

namespace partonflow::detail::inline card {
namespace {

constexpr int kMostPoints = 1'000'000;
constexpr std::size_t kMostColumns = 200;

/// Interior points are rounded, so that they print short and mean what is printed.
std::vector<double> spaced(double from, double to, int points, bool is_linear) {
  std::vector<double> values = {from};
  for (int k = 1; k + 1 < points; ++k) {
    const double share = static_cast<double>(k) / (points - 1);
    const double value =
        is_linear ? std::lerp(from, to, share) : std::exp(std::lerp(std::log(from), std::log(to), share));
    values.push_back(std::clamp(parse_number(fmt::format("{:.10g}", value)).value_or(from),
                                std::min(from, to), std::max(from, to)));
  }
  if (points > 1) values.push_back(to);
  return values;
}

double positive(const Setting& setting) {
  if (setting.number() <= 0)
    throw setting.error(fmt::format("{} is not allowed; it must be positive", setting.number()));
  return setting.number();
}

std::vector<double> read_range(const Setting& range) {
  range.allow({"from", "to", "points", "spacing"});
  const int points = range["points"].integer();
  if (points < 1 || points > kMostPoints)
    throw range["points"].error(fmt::format("it must lie between 1 and the limit of {}", kMostPoints));
  return spaced(positive(range["from"]), positive(range["to"]), points,
                range["spacing"] && range["spacing"].choice({"log", "linear"}) == 1);
}

std::vector<double> read_values(const Setting& list_or_range) {
  if (list_or_range.is_map()) return read_range(list_or_range);
  std::vector<double> values;
  std::ranges::transform(list_or_range.items(), std::back_inserter(values), positive);
  return values;
}

void read_points(OutputBlock& output, const Setting& block, Kind kind) {
  if (block["Q"] && block["Q2"]) throw block["Q2"].error("give either Q or Q2");
  const bool is_squared = static_cast<bool>(block["Q2"]);
  const Setting scales = block[is_squared ? "Q2" : "Q"];
  output.has_x = static_cast<bool>(block["x"]);
  output.has_scales = static_cast<bool>(scales);
  const auto add_scale = [&](double value, std::optional<int> nf = {}) {
    output.scales.emplace_back(is_squared ? std::sqrt(value) : value, nf);
    if (is_squared) output.q2.push_back(value);
  };
  if (!scales) {
    output.scales = {10.0, 100.0};
  } else if (scales.is_map()) {
    for (const double value : read_range(scales)) add_scale(value);
  } else {
    for (const Setting& item : scales.items()) {
      if (item.is_map()) item.allow({scales.key(), "nf"});
      add_scale(positive(item.is_map() ? item[scales.key()] : item), item["nf"].optional_integer());
    }
  }
  output.x = block["x"] ? read_values(block["x"]) : std::vector{1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.7};
  if (!block["x"]) std::erase_if(output.x, [&](double x) { return x < entry_of(kind).default_x_min; });
  if (output.x.size() * output.scales.size() > kMostPoints) {
    throw block.error(fmt::format("{} values of x at {} scales exceed the limit of {} points; split the run",
                                  output.x.size(), output.scales.size(), kMostPoints));
  }
}

std::optional<Variable> variable_named(const std::string& name) {
  using Role = Variable::Role;
  const std::array<std::string_view, 5> plain = {"x", "q", "q2", "nf", "alpha_s"};
  std::string word = lower(name);
  if (const auto* found = std::ranges::find(plain, word); found != plain.end()) {
    return Variable{name, static_cast<Role>(found - plain.begin())};
  }
  if (word == "g1_integral" || word == "bjorken_sum" || word == "tensor_charge")
    return Variable{name, Role::integral, Flavour::g, word};
  constexpr std::string_view kRatio = "_ratio";
  const bool is_ratio = word.ends_with(kRatio);
  if (is_ratio) word.resize(word.size() - kRatio.size());
  // In a formula, gamma is the function.
  if (const std::optional<Flavour> flavour =
          is_photon(word) && word != "gamma" ? Flavour::photon : parse_flavour(word))
    return Variable{name, Role::flavour, *flavour, {}, is_ratio};
  const std::optional<Observable> observable = Observable::parse(word);
  if (!observable || (observable->is_spin_asymmetry() && is_ratio)) return std::nullopt;
  return Variable{name, observable->is_spin_asymmetry() ? Role::spin_asymmetry : Role::observable, Flavour::g,
                  word, is_ratio};
}

/// Any card may have had a formula of its own under a name that only QED or the other kinds of distribution
/// know, or under one that is made from others, such as R or F1.
std::optional<Variable> reserved_variable(const std::string& name) {
  const std::optional<Variable> variable = variable_named(name);
  if (!variable || variable->role == Variable::Role::integral || variable->flavour == Flavour::photon)
    return std::nullopt;
  const std::optional<Observable> observable = Observable::parse(variable->observable);
  const bool is_free =
      observable && (observable->kind() != Kind::unpolarised || observable->times_x() ||
                     observable->quantity == Quantity::r || observable->quantity == Quantity::neutrino_sigma);
  return is_free ? std::nullopt : variable;
}

class ColumnReader {
 public:
  ColumnReader(OutputBlock& output, bool has_denominator)
      : output_(output), has_denominator_(has_denominator) {}

  void read(const Setting& block, bool has_photon) {
    for (const Setting& entry : block["define"].entries()) defined_.push_back(entry.key());
    for (const Setting& entry : block["define"].entries()) {
      for (const std::string& name : names_in(entry.text())) {
        if (is_defined_later(name, entry.key()))
          throw entry.error(fmt::format("{} is used before its formula; put that first", shown(name)));
        if (!formula_named(name) && !add_variable(name, entry)) add_combination(name, entry);
      }
      const std::optional<Variable> clash = reserved_variable(entry.key());
      if (clash &&
          (clash->role != Variable::Role::flavour || name_of(clash->flavour) == lower(entry.key()))) {
        throw entry.error("this name is built in; choose another");
      }
      formulas_.push_back({entry.key(), entry.text(), entry.where()});
    }
    if (block["columns"]) {
      for (const Setting& item : block["columns"].items()) add_column(item.text(), item);
    } else {
      for (const std::string& name : flavour_names()) add_column(name, block);
      if (has_photon) add_column("photon", block);
      for (const std::string& name : defined_) add_column(name, block);
    }
    std::vector<std::string> names;
    for (const Variable& variable : output_.variables) names.push_back(variable.name);
    output_.formulas = std::make_shared<const Formulas>(names, formulas_);
    output_.formula_count = formulas_.size();
    for (const std::string& column : output_.columns) {
      const std::optional<std::size_t> formula = formula_named(column);
      output_.column_places.push_back(formula ? names.size() + *formula
                                              : std::ranges::find(names, column) - names.begin());
    }
  }

 private:
  std::optional<std::size_t> formula_named(const std::string& name) const {
    auto found = std::ranges::find(formulas_, name, &Formula::name);
    if (found == formulas_.end() && !reserved_variable(name)) {
      found = std::ranges::find(formulas_, lower(name),
                                [](const Formula& formula) { return lower(formula.name); });
    }
    return found == formulas_.end() ? std::nullopt : std::optional<std::size_t>(found - formulas_.begin());
  }

  /// Otherwise the built-in quantity of that name would silently stand in for the card's own.
  bool is_defined_later(const std::string& name, const std::string& user) const {
    return name != user && is_observable(name) && !reserved_variable(name) && !formula_named(name) &&
           std::ranges::count(defined_, name) > 0;
  }

  bool add_variable(const std::string& name, const Setting& place) {
    const std::optional<Variable> variable = variable_named(name);
    if (variable && variable->is_ratio && !has_denominator_)
      throw place.error(name + " needs a 'denominator' block in the card");
    if (variable && variable->role == Variable::Role::spin_asymmetry && !has_denominator_) {
      throw place.error(name +
                        " needs F1 from unpolarised distributions too; give them as 'denominator: {theory: "
                        "{kind: unpolarised}, input: {lhapdf: NAME}}'");
    }
    if (variable && std::ranges::count(output_.variables, name, &Variable::name) == 0)
      output_.variables.push_back(*variable);
    if (output_.variables.size() > kMostColumns)
      throw place.error(fmt::format("the limit is {} columns", kMostColumns));
    return variable.has_value();
  }

  /// A named sum such as u_v becomes a formula, unless the card has its own of that name.
  bool add_combination(const std::string& name, const Setting& place) {
    const std::optional<Partons> weights = parse_combination(name);
    if (!weights || std::ranges::count(defined_, name) > 0) return false;
    std::string sum = "0";
    for (const Flavour flavour : kFlavours) {
      if ((*weights)[flavour] == 0) continue;
      add_variable(std::string(name_of(flavour)), place);
      sum += fmt::format("{:+}*{}", (*weights)[flavour], name_of(flavour));
    }
    formulas_.push_back({name, sum, place.where()});
    return true;
  }

  void add_column(const std::string& name, const Setting& place) {
    if (lower(name) == "x" || lower(name) == "q" || std::ranges::count(output_.columns, name) > 0) return;
    if (!formula_named(name) && !add_variable(name, place) && !add_combination(name, place)) {
      std::vector<std::string> known = flavour_names();
      known.insert(known.end(),
                   {"photon",  "alpha_s",        "nf",        "Q2",          "F2",          "FL",
                    "xF1",     "F2_nu",          "xF3_nu",    "F2_nubar",    "xF3_nubar",   "F2_NC",
                    "xF3_NC",  "sigma_NC_eplus", "xg1",       "g1_integral", "bjorken_sum", "tensor_charge",
                    "xF_ee",   "xFT_ee",         "xFL_ee",    "xFA_ee",      "u_v",         "d_v",
                    "singlet", "valence",        "F1",        "F3_nu",       "R",           "g1",
                    "A1",      "g1_over_F1",     "dsigma_nu", "dsigma_nubar"});
      for (const Formula& formula : formulas_) known.push_back(formula.name);
      throw place.error(fmt::format("{} is no column; {}", shown(name), suggestion(name, known)));
    }
    output_.columns.push_back(name);
  }

  OutputBlock& output_;
  bool has_denominator_;
  std::vector<Formula> formulas_;
  std::vector<std::string> defined_;  ///< By the card.
};

}  // namespace

OutputBlock read_output(const Setting& block, bool has_denominator, const Theory& theory) {
  block.allow({"x", "Q", "Q2", "columns", "define", "confidence_level", "lhapdf"});
  OutputBlock output;
  read_points(output, block, theory.kind);
  ColumnReader(output, has_denominator).read(block, theory.qed.has_value());
  output.confidence_level = block["confidence_level"].number_or(kOneSigma);
  if (output.confidence_level < 1) throw block["confidence_level"].error("give it in per cent, such as 90");
  read_fields(block["lhapdf"], output.set_info,
              ByType{[](const Setting& own, std::string& words) { words = own.text_or(words); },
                     [](const Setting& own, std::vector<double>& knots) { knots = read_values(own); }});
  return output;
}

}  // namespace partonflow::detail::inline card
