// Plain tables of measurements, and what all formats share.
#include "data/measurements.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace partonflow::detail {
namespace {

/// As in "F2(Ca)/F2(D)" or "sigma(Fe)/sigma(D)".
void read_ratio(Measurements& result, std::string_view first_word) {
  const std::vector<std::string_view> parts = words_of(first_word, "()/");
  result.is_ratio = true;
  if (parts.size() != 4 || parts[0] != parts[2] || (parts[0] != "f2" && parts[0] != "sigma")) return;
  result.quantity = Quantity::f2;
  result.observable = "F2";
  result.target = Target::parse(parts[1]);
  result.denominator = Target::parse(parts[3]);
  if (parts[0] == "sigma") result.remarks.emplace_back("the ratio of cross sections is taken as that of F2");
}

void read_description(Measurements& result, std::string_view text) {
  const std::string description = lower(text);
  const std::vector<std::string_view> words = words_of(description, " \t,;\"");
  if (words.empty()) return;
  if (contains(words.front(), "/")) return read_ratio(result, words.front());
  result.is_ratio = contains(description, "ratio ") || description.ends_with("ratio");
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  std::vector<Target> targets;
  for (const std::string_view word : words) {
    if (const std::optional<Target> target = Target::parse(word);
        target && word.size() > 2 && is_letter(word.front()))
      targets.push_back(*target);
  }
  if (targets.size() == 1) result.target = targets.front();
  if (contains(description, "reduced cross section")) {
    result.quantity = Quantity::sigma;
    if (has("nc") == has("cc") || has("e+p") == has("e-p")) return;
    result.observable = fmt::format("sigma_{}_{}", has("nc") ? "NC" : "CC", has("e+p") ? "eplus" : "eminus");
    result.target = Target{};
    return;
  }
  result.quantity = quantity_named(words.front());
  // Words that would make it something else than the plain function.
  const bool is_qualified = std::ranges::any_of(words, [](std::string_view word) {
    return (word.starts_with("nu") && !word.starts_with("nucle")) || contains(word, "neutrino") ||
           word == "cc" || word == "charm" || word == "bottom" || word == "beauty" || word == "charged";
  });
  const std::string first(words_of(text, " \t,;\"").front());
  if (result.quantity && has("nu+nubar") && is_observable(first + "_nuavg")) {
    result.observable = first + "_nuavg";
  } else if (is_observable(first) && (!is_qualified || contains(first, "_"))) {
    result.observable = first;
  }
}

void read_notes(Measurements& result, const DelimitedTable& table) {
  for (const std::string& note : table.notes()) {
    const std::size_t colon = std::min(note.find(':'), note.size());
    const std::string key = lower(trim(std::string_view(note).substr(0, colon)));
    const std::string_view value = std::string_view(note).substr(std::min(colon + 1, note.size()));
    const std::vector<std::string_view> words = words_of(value, " \t,;\"");
    if (key == "observable") {
      const std::optional<Target> stated = result.target;
      read_description(result, value);
      if (stated) result.target = stated;
    }
    if (key == "target" && words.size() == 1) result.target = Target::parse(words.front());
  }
}

bool is_error_name(std::string name) {
  while (!name.empty() && is_digit(name.back())) name.pop_back();
  const std::array names = {"stat", "sys", "syst", "error", "err", "uncertainty", "unc"};
  return std::ranges::count(names, name) > 0;
}

class PlainReader {
 public:
  PlainReader(const DelimitedTable& table, Measurements& result) : table_(table), result_(result) {
    const std::vector<std::string>& names = table.header().fields;
    for (std::size_t column = 0; column < names.size(); ++column) {
      const std::string name = bare_name(names[column]);
      if (!unused_.emplace(name, column).second)
        throw fail(fmt::format("column {} is there twice; keep one", shown(names[column])));
      if (is_error_name(name)) error_names_.push_back(name);
      if (is_error_name(name) && contains(names[column], "%"))
        throw fail("errors must be absolute, not in per cent");
    }
  }

  void read() {
    const std::optional<std::size_t> x = take("x");
    const std::optional<std::size_t> q2 = take("q2");
    const std::optional<std::size_t> q = q2 ? std::nullopt : take("q");
    const std::optional<std::size_t> y = take("y");
    const std::optional<std::size_t> value = take_value();
    if (!x || (!q2 && !q) || !value || error_names_.empty()) {
      throw fail("the header must name x, Q2, value and at least one of stat, sys and error");
    }
    std::vector<std::pair<std::size_t, std::size_t>> errors;
    for (const std::string& name : error_names_) {
      const std::size_t up = take(name).value();
      errors.emplace_back(up, take(name + "minus").value_or(up));
    }
    for (const DelimitedTable::Row& row : table_.rows()) {
      Datum datum{table_.number(row, *x), q2 ? table_.number(row, *q2) : std::pow(table_.number(row, *q), 2),
                  table_.number(row, *value)};
      for (const auto& [up, down] : errors) {
        datum.error = std::hypot(datum.error,
                                 (std::abs(table_.number(row, up)) + std::abs(table_.number(row, down))) / 2);
      }
      if (y) datum.y = table_.number(row, *y);
      datum.line = row.line;
      result_.data.push_back(datum);
    }
    for (const auto& [name, column] : unused_) {
      result_.remarks.push_back(fmt::format("column {} is not used", shown(table_.header().fields[column])));
    }
  }

 private:
  InputError fail(const std::string& why) const {
    return error_at(table_.source(), table_.header().line, why);
  }

  std::optional<std::size_t> take(const std::string& name) {
    const auto entry = unused_.extract(name);
    return entry ? std::optional(entry.mapped()) : std::nullopt;
  }

  /// The column "value", or else the only one that is named after a quantity.
  std::optional<std::size_t> take_value() {
    if (const std::optional<std::size_t> column = take("value")) return column;
    const std::vector<std::string>& names = table_.header().fields;
    const auto is_quantity = [](const std::string& name) { return quantity_named(name).has_value(); };
    if (std::ranges::count_if(names, is_quantity) != 1) return std::nullopt;
    const std::string& name = *std::ranges::find_if(names, is_quantity);
    if (!result_.quantity) result_.quantity = quantity_named(name);
    if (!result_.observable && contains(name, "_") && is_observable(name)) result_.observable = name;
    return take(bare_name(name));
  }

  const DelimitedTable& table_;
  Measurements& result_;
  std::map<std::string, std::size_t> unused_;
  std::vector<std::string> error_names_;
};

}  // namespace

std::optional<Quantity> quantity_named(std::string_view word) {
  if (lower(word) == "xf3") return Quantity::xf3;
  const std::optional<Observable> observable = Observable::parse(word);
  return observable ? std::optional(observable->quantity) : std::nullopt;
}

std::string bare_name(std::string_view name) {
  std::string result;
  int depth = 0;
  for (const char c : lower(name)) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth == 0 && (is_letter(c) || is_digit(c) || c == '/')) result += c;
    if (depth == 0 && c == '\xB2') result += '2';  // The second byte of a superscript two.
  }
  return result;
}

Measurements plain_measurements(const DelimitedTable& table) {
  Measurements result;
  read_notes(result, table);
  PlainReader(table, result).read();
  return result;
}

Measurements parse_measurements(const std::string& text, const std::string& source,
                                std::optional<Quantity> wanted) {
  Measurements result = contains(text, "dependent_variables") ? hepdata_yaml(text, source, wanted)
                        : text.starts_with("#:") || contains(text, "\n#:")
                            ? hepdata_csv(text, source, wanted)
                            : plain_measurements({text, source});
  for (const Datum& datum : result.data) {
    if (datum.x <= 0 || datum.x >= 1 || datum.q2 <= 0 || datum.error <= 0) {
      throw error_at(
          source, datum.line,
          fmt::format(
              "x is {}, Q2 is {} and the error is {}; x must lie between 0 and 1, and the others be positive",
              datum.x, datum.q2, datum.error));
    }
  }
  return result;
}

}  // namespace partonflow::detail
