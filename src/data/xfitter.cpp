// xFitter's data files: a namelist &Data that describes the columns, and then the rows.
#include <fmt/format.h>

#include <cmath>

#include "data/point_collector.hpp"
#include "data/readers.hpp"
#include "data/xfitter_keys.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr ErrorKind::Origin kOfFormat = ErrorKind::Origin::format;

struct XfitterColumn {
  Role role = Role::ignore;
  std::string name;
  bool is_flag = false;
  bool is_per_cent = false;
  double factor = 1;
  std::size_t place = 0;  ///< Of an error, in the collector.
};

class XfitterReader {
 public:
  XfitterReader(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger)
      : options_(options),
        data_(data),
        ledger_(ledger),
        file_(text, data.file.string()),
        keys_(file_.groups["data"], ledger),
        points_(data, options, ledger) {}

  void read() {
    if (!keys_.values("name").empty()) data_.experiment = trim(keys_.values("name").front());
    meaning_ = keys_.meaning().settle(options_, data_, ledger_);
    if (meaning_.lacks_energy) meaning_.factor *= meaning_.factor_from("[pb]", ledger_, 0);
    data_.isoscalar = keys_.is_isoscalar() || data_.isoscalar;
    beam_ = keys_.beam();
    read_columns();
    read_rows();
    points_.finish();
    keys_.account_for_the_rest();
    for (const auto& [name, group] : file_.groups) {
      if (name != "data") ledger_.pass_over(Place::xfitter_group, name, 0);
    }
  }

 private:
  InputError fail(const std::string& why) const { return ledger_.error(0, why); }

  /// "stat" and "uncor" scale with the prediction unless they are "const". Other names are correlated
  /// sources, with their treatments after colons.
  ErrorKind kind_of(const std::string& name) {
    const std::string text = lower(name);
    if (text == "ignore" || text == "total")
      return {text == "total" ? Role::total : Role::ignore, name, kOfFormat};
    if (is_among(text, {"stat:a", "stat const"}) || contains_any(text, {"uncor const", "uncor:a"}))
      return {Role::fixed, name, kOfFormat};
    if (text == "stat" || contains(text, "uncor"))
      return {text == "stat" ? Role::stat : Role::sys, name, kOfFormat};
    const std::size_t colon = std::min(name.find(':'), name.size());
    const std::string forced = keys_.first_of("forceadditive");
    bool is_additive = !forced.empty() && keys_.truth_of("ForceAdditive", forced);
    for (const std::string_view treatment : words_of(std::string_view(text).substr(colon), ":")) {
      // The letters after M choose among ways to the same chi-square, or only sort the sources.
      if (!is_among(treatment, {"a", "m", "n", "c", "e", "d", "t"}))
        throw fail(fmt::format("source {} has a treatment that is not known; give it :M or :A", shown(name)));
      is_additive = is_additive || treatment == "a";
    }
    const Role by_label = error_role(name);
    if ((by_label == Role::stat || by_label == Role::total) && !given_role(name, options_)) {
      ledger_.warn(Topic::correlation, 0,
                   fmt::format("{} counts as a correlated source, as in xFitter; if it is none, give {}",
                               shown(name), column_flag(name, by_label == Role::stat ? "stat" : "total")));
    }
    return {is_additive ? Role::additive : Role::correlated, name.substr(0, colon), kOfFormat};
  }

  /// The columns "name+" and "name-" are the two sides of one source, and each gives half of it.
  void read_error_column(XfitterColumn& column, const std::vector<std::string>& names) {
    const std::string& name = column.name;
    const bool is_side = (name.ends_with('+') || name.ends_with('-')) && !contains(lower(name), "uncor");
    const std::string stem = name.substr(0, name.size() - (is_side ? 1 : 0));
    ErrorKind kind = kind_of(stem);
    if (given_role(name, options_)) kind.origin = ErrorKind::Origin::options;
    column.role = kind.role = given_role(name, options_).value_or(kind.role);
    if (column.role < Role::stat) return;
    if (!is_side) {
      column.place = points_.new_place(kind, 0);
      return;
    }
    column.factor *= name.ends_with('+') ? 0.5 : -0.5;
    column.place = points_.place_of(kind, 0, 0);
    if (std::ranges::count(names, stem + (name.ends_with('+') ? '-' : '+')) == 0)
      ledger_.warn(Topic::one_sided_error, 0,
                   fmt::format("{} has one side only, and counts with half of that", shown(name)));
  }

  /// One value for each error, from Percent.
  std::vector<bool> per_cent_of(std::size_t errors) {
    std::vector<bool> flags;
    for (const std::string& word : keys_.values("percent")) flags.push_back(keys_.truth_of("Percent", word));
    if (flags.size() == errors) return flags;
    const bool are_alike = !flags.empty() && std::ranges::count(flags, flags.front()) == std::ssize(flags);
    const std::string fault = fmt::format("Percent has {} entries for {} errors", flags.size(), errors);
    if (flags.size() < errors && !are_alike) throw fail(fault + "; say true or false for each");
    if (flags.size() < errors)
      ledger_.warn(Topic::unit, 0, fault + ", and the last are taken to be like the others; complete it");
    if (flags.size() > errors && !are_alike)
      ledger_.warn(Topic::unit, 0,
                   fault + ", and the first are used, as in xFitter; give one for each error");
    flags.resize(errors, flags.front());
    return flags;
  }

  double scale_of(std::size_t error) {
    const std::vector<std::string>& scales = keys_.values("systscales");
    if (error >= scales.size() || scales[error].empty()) return 1;
    if (const std::optional<double> scale = parse_number(scales[error])) return *scale;
    throw fail(fmt::format("SystScales has the value {}; give a number", shown(scales[error])));
  }

  void read_other_column(XfitterColumn& column, const std::string& type) {
    column.is_flag = type == "flag";
    if (type == "sigma") column.role = Role::value;
    if (type == "dummy" && is_coordinate(given_role(column.name, options_)))
      column.role = given_role(column.name, options_).value_or(Role::ignore);
    if (!is_among(type, {"flag", "sigma", "dummy", "bin"}))
      throw fail(
          fmt::format("the column type {} is not known; give Bin, Sigma, Error, Flag or Dummy", shown(type)));
    if (type != "bin") return;
    const std::optional<Role> role = column_role(column.name, options_);
    if (!role && bare_name(column.name) == "q2min")
      throw fail(
          "its cross sections are integrated from Q2min to Q2max, and only those at points can be predicted");
    if (!role) ledger_.pass_over(Place::variable, column.name, 0);
    if (!is_coordinate(role)) return;
    column.role = role.value_or(Role::ignore);
    column.factor = coordinate_unit(column.name, column.role, ledger_, 0);
  }

  void read_columns() {
    std::vector<std::string> types = keys_.values("columntype");
    std::vector<std::string> names = keys_.values("columnname");
    if (types.empty())
      throw fail("it has no ColumnType; describe its columns with NColumn, ColumnType and ColumnName");
    const double count = parse_number(keys_.first_of("ncolumn")).value_or(0);
    const std::string sizes = fmt::format("NColumn is {}, ColumnType has {} entries and ColumnName {}", count,
                                          types.size(), names.size());
    if (count < 1 || count > static_cast<double>(std::min(types.size(), names.size())))
      throw fail(sizes + "; they must agree");
    if (count < static_cast<double>(std::max(types.size(), names.size())))
      ledger_.warn(Topic::unused_column, 0,
                   sizes + ", and the first are used, as in xFitter; make them agree");
    types.resize(static_cast<std::size_t>(count));
    names.resize(types.size());
    require_columns(options_, names, ledger_);
    const std::vector<bool> per_cent =
        per_cent_of(std::ranges::count(types, "error", [](const std::string& type) { return lower(type); }));
    std::size_t errors = 0;
    for (std::size_t c = 0; c < types.size(); ++c) {
      XfitterColumn& column = columns_.emplace_back(XfitterColumn{.name = names[c]});
      if (lower(types[c]) != "error") {
        read_other_column(column, lower(types[c]));
        continue;
      }
      column.is_per_cent = per_cent[errors];
      column.factor = scale_of(errors++);
      read_error_column(column, names);
    }
    keys_.values("forceadditive");  // It changes nothing in a file without sources.
    for (const Role role : {Role::x, Role::q2, Role::y, Role::value}) {
      const auto found = std::ranges::count(columns_, role, &XfitterColumn::role);
      if (found > 1 || (found == 0 && role == Role::value))
        throw fail(
            "it needs one column of type Sigma, and at most one bin each of x, Q2 and y; choose with "
            "--column");
    }
  }

  /// A row may repeat the names of the columns.
  bool is_header(const Line& line) {
    const std::vector<std::string_view> words = words_of(line.text, " \t,");
    if (std::ranges::any_of(words, [](std::string_view word) { return parse_number(word).has_value(); }))
      return false;
    for (std::size_t c = 0; c < std::min(words.size(), columns_.size()); ++c) {
      if (!is_coordinate(columns_[c].role) || bare_name(words[c]) == bare_name(columns_[c].name)) continue;
      ledger_.warn(Topic::meaning, line.number,
                   fmt::format("this row of names has {} where ColumnName has {}, which is used",
                               shown(words[c]), shown(columns_[c].name)));
    }
    return true;
  }

  void read_rows() {
    const std::optional<double> wanted = parse_number(keys_.first_of("ndata"));
    if (!wanted) throw fail("NData is missing or no number; give the number of rows");
    std::size_t rows = 0;
    for (const Line& line : file_.other_lines) {
      const bool is_note = line.text.starts_with('*') || line.text.starts_with('!') || is_comment(line.text);
      if (is_note || (rows == 0 && is_header(line))) continue;
      if (static_cast<double>(rows) >= *wanted) {
        return ledger_.warn(
            Topic::rows, line.number,
            fmt::format("only the first {} rows are read, as in xFitter; raise NData to read the "
                        "rest, or start them with *",
                        rows));
      }
      read_row(line);
      ++rows;
    }
    if (static_cast<double>(rows) != *wanted)
      throw fail(fmt::format("NData is {}, but there are {} rows; is the file cut off?", *wanted, rows));
  }

  void read_row(const Line& line) {
    const std::string_view text = line.text.substr(0, line.text.find_first_of("!*#"));
    const std::vector<std::string_view> words = words_of(text, " \t,");
    const bool has_more = words.size() > columns_.size() && parse_number(words[columns_.size()]);
    // A comma between numbers cannot be told from a decimal mark.
    if (words.size() < columns_.size() || (has_more && contains(text, ",")))
      throw ledger_.error(line.number,
                          fmt::format("this row has {} values for {} columns; is the file cut off, or has it "
                                      "decimal commas?",
                                      words.size(), columns_.size()));
    if (has_more)
      ledger_.warn(Topic::unused_column, line.number,
                   "the values of a row beyond NColumn are not used, as in xFitter");
    numbers_.clear();
    Coordinates at = beam_;
    double value = 0;
    for (const XfitterColumn& column : columns_) {
      const std::string_view word = words[numbers_.size()];
      const bool is_read = column.is_flag || column.role != Role::ignore;
      const std::optional<double> number = is_read ? parse_number(word) : 0;
      if (!number) throw ledger_.error(line.number, shown(word) + " is not a finite number");
      numbers_.push_back(*number * column.factor);
      if (column.is_flag && *number == 0)
        return ledger_.warn(Topic::rows, line.number, "rows whose flag is 0 are left out");
      if (column.role == Role::value) value = *number;
      if (is_coordinate(column.role)) at.set(column.role, numbers_.back(), column.name);
    }
    points_.add(at, meaning_, value, line.number);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (columns_[c].role >= Role::stat)
        points_.set_error(columns_[c].place, numbers_[c] * (columns_[c].is_per_cent ? 0.01 * value : 1));
    }
  }

  const DataOptions& options_;
  DataSet& data_;
  Ledger& ledger_;
  NamelistFile file_;
  XfitterKeys keys_;
  PointCollector points_;
  SettledMeaning meaning_;
  Coordinates beam_;
  std::vector<XfitterColumn> columns_;
  std::vector<double> numbers_;
};

}  // namespace

void read_xfitter(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger) {
  XfitterReader(text, options, data, ledger).read();
}

}  // namespace partonflow::detail::inline data
