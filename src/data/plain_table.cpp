// Plain tables of measurements, and the text tables of the HERA combination.
#include <fmt/format.h>

#include <cmath>

#include "data/columns.hpp"
#include "data/meaning.hpp"
#include "data/readers.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline data {
namespace {

/// As in "F2(Ca)/F2(D)" or "sigma(Fe)/sigma(D)", which experiments quote as equal.
void read_ratio(Meaning& result, std::string_view first_word) {
  const std::vector<std::string_view> parts = words_of(first_word, "()/");
  result.is_ratio = true;
  if (parts.size() != 4 || parts[0] != parts[2] || (parts[0] != "f2" && parts[0] != "sigma")) return;
  result.quantity = Quantity::f2;
  result.observable = "F2";
  result.target = Target::parse(parts[1]);
  result.denominator = Target::parse(parts[3]);
}

void read_description(Meaning& result, std::string_view text) {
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
    result.is_reduced = true;
    if (has("nc") == has("cc") || has("e+p") == has("e-p")) return;
    result.spell_out(fmt::format("sigma_{}_{}", has("nc") ? "NC" : "CC", has("e+p") ? "eplus" : "eminus"));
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
    result.spell_out(first + "_nuavg");
  } else if (is_observable(first) && (!is_qualified || contains(first, "_"))) {
    result.spell_out(first);
  }
}

void read_notes(Meaning& result, std::string& experiment, const DelimitedTable& table) {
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
    if (key == "experiment") experiment = trim(value.substr(0, value.find_last_not_of(",;\t\" ") + 1));
    if (key == "target" && words.size() == 1) result.target = Target::parse(words.front());
  }
}

struct PlainColumn {
  std::string name;
  std::optional<Role> role = {};
  double unit = 1;
  bool is_relative = false;
  std::optional<std::size_t> lower_side = {};  ///< The column that holds an error's other half.
};

std::optional<Role> role_of_error(const std::string& name) {
  const std::string bare = bare_name(name);
  const auto starts = [&](const char* start) { return bare.starts_with(start); };
  if (starts("norm")) return Role::normalisation;
  if (starts("cor") && !starts("correction")) return Role::correlated;
  if (bare == "sta" || starts("tot") || std::ranges::any_of(std::array{"stat", "sys", "err", "unc"}, starts))
    return error_role(name);
  return std::nullopt;
}

/// They describe a point, and bear on no prediction.
bool is_label(const std::string& bare) {
  constexpr std::array kLabels = {"e", "ebeam",   "elab", "energy", "beamenergy", "w",     "w2",    "nu",
                                  "r", "epsilon", "bin",  "index",  "xlow",       "xhigh", "q2low", "q2high"};
  return std::ranges::count(kLabels, bare) > 0;
}

/// The name that xFitter's files give a source of the HERA combination, so that the two forms can be mixed.
std::string hera_source(const std::string& name) {
  if (name.starts_with("sys")) return fmt::format("sysHZComb1{:0>3}", name.substr(3));
  const std::string which = name.substr(name.find('_') + 1);
  return which == "rel" ? "proc_nrl" : which.size() == 1 ? "proc_tb2" + which : "proc_" + which;
}

class PlainReader {
 public:
  PlainReader(const DelimitedTable& table, const DataOptions& options, DataSet& data)
      : table_(table), options_(options), data_(data), points_(data) {
    const std::vector<std::string>& names = table.header().fields;
    if (names.size() > kMostDataColumns)
      throw fail(fmt::format("the limit is {} columns; remove those that are not needed", kMostDataColumns));
    require_columns(options, names, table.source());
    read_notes(meaning_, data.experiment, table);
    const bool is_hera = std::ranges::count(names, "tot_noproc") > 0;
    for (const std::string& name : names) {
      if (std::ranges::count(names, name) > 1)
        throw fail(fmt::format("column {} is there twice; keep one", shown(name)));
      columns_.push_back(is_hera ? hera_column(name) : column_named(name));
    }
    if (is_hera) describe_hera();
    pair_errors();
    set_aside_parts();
    find_value();
  }

  void read() {
    const std::size_t errors =
        std::ranges::count_if(columns_, [](const PlainColumn& column) { return column.role >= Role::stat; });
    if (count(Role::x) != 1 || count(Role::q2) + count(Role::q) == 0 || count(Role::q2) > 1 ||
        count(Role::value) != 1 || (errors == 0 && !options_.covariance))
      throw fail(
          "the header must name x, Q2, value and at least one of stat, sys and error; or say what they are "
          "called, as in --column xbj=x");
    const std::string observable = meaning_.settle(options_, data_);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const PlainColumn& column = columns_[c];
      if (column.role || is_label(bare_name(column.name))) continue;
      points_.warn(
          topic_of_unused(c), table_.header().line,
          fmt::format("column {} is not used; say what it is, as in --column {} or {}", shown(column.name),
                      shown(column.name + "=sys"), shown(column.name + "=ignore")));
    }
    for (const DelimitedTable::Row& row : table_.rows()) read_row(row, observable);
  }

 private:
  InputError fail(const std::string& why) const {
    return error_at(table_.source(), table_.header().line, why);
  }
  std::size_t count(Role role) const {
    return std::ranges::count(columns_, std::optional(role), &PlainColumn::role);
  }

  /// Words are notes, unless their column's name says that they tell what was measured.
  Topic topic_of_unused(std::size_t c) const {
    constexpr std::array kOfMeaning = {"target", "nucleus", "observable", "beam", "process", "reaction"};
    const auto has_number = [c](const DelimitedTable::Row& row) {
      const std::string& field = row.fields.at(c);
      return std::ranges::any_of(field, is_digit) && !is_letter(field.front());
    };
    if (role_of_error(columns_[c].name)) return Topic::unused_error;
    if (std::ranges::count(kOfMeaning, bare_name(columns_[c].name)) > 0) return Topic::meaning;
    return std::ranges::any_of(table_.rows(), has_number) ? Topic::unused_column : Topic::notes;
  }

  PlainColumn column_named(const std::string& name) const {
    PlainColumn column{name, coordinate_role(name, options_)};
    if (!column.role) column.role = role_of_error(name);
    column.is_relative =
        column.role >= Role::stat &&
        (contains(name, "%") || contains(lower(name), "percent") || contains(lower(name), "pct"));
    const std::optional<double> unit = column.is_relative ? 0.01 : unit_of(name);
    if (!unit && column.role > Role::ignore)
      throw fail(fmt::format("the units of {} are not known; convert it to GeV and pb, and leave them out",
                             shown(name)));
    column.unit = unit.value_or(1);
    return column;
  }

  /// H1 and ZEUS, arXiv:1506.06042. All errors are in per cent.
  PlainColumn hera_column(const std::string& name) const {
    if (const std::optional<Role> role = coordinate_role(name, options_))
      return {name, role, role >= Role::stat ? 0.01 : 1, role >= Role::stat};
    if (name == "Sigma" || name == "tot_noproc") return {name, name == "Sigma" ? Role::value : Role::ignore};
    if (name == "stat" || name == "uncor") return {name, error_role(name), 0.01, true};
    if (name.starts_with("sys") || name.starts_with("delta_"))
      return {hera_source(name), Role::correlated, 0.01, true};
    return {name};
  }

  /// Only the file's name tells the reaction. Those of the charged current hold d2sigma/dx dQ2.
  void describe_hera() {
    const std::string name = lower(data_.file.filename().string());
    if (data_.experiment.empty()) data_.experiment = "H1 and ZEUS";
    meaning_.quantity = Quantity::sigma;
    meaning_.target = Target{};
    for (const auto& [part, observable] : {std::pair{"ncep", "sigma_NC_eplus"},
                                           {"ncem", "sigma_NC_eminus"},
                                           {"ccep", "dsigma_CC_eplus"},
                                           {"ccem", "dsigma_CC_eminus"}}) {
      if (contains(name, part)) meaning_.spell_out(observable);
    }
  }

  /// As "sys" with "sys_minus", "sys+" with "sys-", or "sys_up" with "sys_down".
  void pair_errors() {
    const auto stem = [](const std::string& name, std::initializer_list<std::string_view> endings) {
      const std::string lowered = lower(name);
      for (const std::string_view ending : endings) {
        if (lowered.ends_with(ending))
          return std::optional(bare_name(lowered.substr(0, lowered.size() - ending.size())));
      }
      return std::optional<std::string>();
    };
    for (std::size_t low = 0; low < columns_.size(); ++low) {
      const std::optional<std::string> name = stem(columns_[low].name, {"minus", "-", "down", "low"});
      if (!name || columns_[low].role < Role::stat) continue;
      const auto high = std::ranges::find_if(columns_, [&](const PlainColumn& column) {
        return &column != &columns_[low] && column.role >= Role::stat &&
               stem(column.name, {"plus", "+", "up", "high", ""}) == name;
      });
      if (high == columns_.end()) continue;
      high->lower_side = low;
      if (high->role == Role::sys) high->role = error_role(*name);
      columns_[low].role = Role::ignore;
    }
  }

  /// A column "sys_uncor" beside "sys" may be a part of it, so it counts only if the options say so.
  void set_aside_parts() {
    for (PlainColumn& column : columns_) {
      const std::string stem = lower(column.name.substr(0, column.name.find_first_of("_-,. ")));
      const auto is_whole = [&](const PlainColumn& other) {
        return &other != &column && other.role >= Role::stat && bare_name(other.name) == stem;
      };
      const bool may_be_part =
          (column.role == Role::sys || column.role == Role::stat) && bare_name(column.name) != stem;
      if (may_be_part && !coordinate_role(column.name, options_) && std::ranges::any_of(columns_, is_whole))
        column.role.reset();
    }
  }

  /// The column "value", or else the only one that is named after a quantity.
  void find_value() {
    for (const bool by_quantity : {false, true}) {
      const auto is_value = [&](const PlainColumn& column) {
        return !column.role &&
               (by_quantity ? quantity_named(column.name).has_value() : bare_name(column.name) == "value");
      };
      if (count(Role::value) > 0 || std::ranges::count_if(columns_, is_value) != 1) continue;
      PlainColumn& column = *std::ranges::find_if(columns_, is_value);
      if (!unit_of(column.name))
        throw fail(
            fmt::format("the units of {} are not known; convert it to pb and GeV", shown(column.name)));
      column.role = Role::value;
      if (by_quantity && !meaning_.quantity) meaning_.quantity = quantity_named(column.name);
      if (!meaning_.observable && contains(column.name, "_") && is_observable(column.name))
        meaning_.spell_out(column.name);
    }
  }

  void read_row(const DelimitedTable::Row& row, const std::string& observable) {
    Measurement point{.point = {observable}, .line = row.line};
    const bool has_q2 = count(Role::q2) > 0;
    double value_unit = 1;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Role role = columns_[c].role.value_or(Role::ignore);
      if (role == Role::value) value_unit = columns_[c].unit;
      if (role > Role::ignore && role < Role::stat && !(role == Role::q && has_q2))
        assign(point, role, columns_[c].unit * table_.number(row, c));
    }
    std::vector<ErrorPart> errors;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const PlainColumn& column = columns_[c];
      if (!column.role || column.role < Role::stat) continue;
      double size = table_.number(row, c);
      if (column.lower_side)
        size = std::copysign((std::abs(size) + std::abs(table_.number(row, *column.lower_side))) / 2, size);
      const double unit = column.is_relative           ? column.unit * point.value
                          : contains(column.name, "[") ? column.unit
                                                       : value_unit;
      errors.push_back({*column.role, column.name, size * unit});
    }
    points_.add(std::move(point), errors);
  }

  const DelimitedTable& table_;
  const DataOptions& options_;
  DataSet& data_;
  PointCollector points_;
  Meaning meaning_;
  std::vector<PlainColumn> columns_;
};

}  // namespace

void read_plain_table(const std::string& text, const DataOptions& options, DataSet& data) {
  const DelimitedTable table(text, data.file.string());
  PlainReader(table, options, data).read();
}

}  // namespace partonflow::detail::inline data
