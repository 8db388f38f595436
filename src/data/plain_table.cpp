// Plain tables of measurements, and the text tables of the HERA combination.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "data/plain_notes.hpp"
#include "data/point_collector.hpp"
#include "data/readers.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline data {
namespace {

struct PlainColumn {
  std::string name;  ///< With its unit in square brackets.
  std::optional<Role> role = {};
  std::string label = name;  ///< Of an error.
  bool is_stated = false;
  bool is_relative = false;
  std::optional<std::size_t> lower_side = {};  ///< The column that holds an error's other half.
  double unit = 1;
  std::size_t place = 0;  ///< Of an error, in the collector.
};

std::optional<Role> role_of_error(const std::string& name) {
  const std::string bare = bare_name(name);
  const auto starts = [&](const char* start) { return bare.starts_with(start); };
  if (starts("norm")) return Role::normalisation;
  if (starts("cor") && !starts("correct")) return Role::correlated;
  if (bare == "sta" || std::ranges::any_of(std::array{"stat", "sys", "err", "unc", "tot"}, starts))
    return error_role(name);
  return std::nullopt;
}

/// "Q2 (GeV^2)" as "Q2 [GeV^2]". Other round brackets are left alone, such as those of "F2(Pb)" and "sys(1)".
std::string with_square_brackets(const std::string& name) {
  const std::size_t open = name.find('(');
  if (open == std::string::npos || !name.ends_with(')')) return name;
  const std::string inner = name.substr(open + 1, name.size() - open - 2);
  const bool is_unit = unit_of("[" + inner + "]") && !parse_number(inner) && !inner.starts_with('P');
  return is_unit ? fmt::format("{}[{}]", name.substr(0, open), inner) : name;
}

/// A source has one name, whatever its unit.
std::string source_name(const std::string& name) {
  std::string text = without(std::string(without_unit(name)), {"%"});
  for (const std::string_view word : {"percent", "pct"}) {
    if (const std::size_t at = lower(text).find(word); at != std::string::npos) text.erase(at, word.size());
  }
  text.erase(text.find_last_not_of("_ ") + 1);
  return text;
}

/// The name that xFitter's files give a source of the HERA combination, so that the two forms can be mixed.
std::string hera_source(const std::string& name) {
  if (name.starts_with("sys")) return fmt::format("sysHZComb1{:0>3}", name.substr(3));
  const std::string which = name.substr(name.find('_') + 1);
  return which == "rel" ? "proc_nrl" : which.size() == 1 ? "proc_tb2" + which : "proc_" + which;
}

class PlainReader {
 public:
  PlainReader(const DelimitedTable& table, const DataOptions& options, DataSet& data, Ledger& ledger)
      : table_(table),
        options_(options),
        data_(data),
        ledger_(ledger),
        notes_(options, data, ledger),
        points_(data, options, ledger) {}

  void read() {
    for (const std::string& note : table_.notes()) notes_.read_comment(note);
    read_header();
    const bool has_errors =
        std::ranges::any_of(columns_, [](const PlainColumn& column) { return column.role >= Role::stat; });
    if (count(Role::x) > 1 || count(Role::q2) > 1 || count(Role::y) > 1 || count(Role::value) != 1 ||
        (!has_errors && !options_.covariance))
      throw fail(
          "the header must name x, Q2, value and at least one of stat, sys and error; or say what they are "
          "called, as in --column xbj=x");
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      if (!columns_[c].role) account_for(c);
    }
    meaning_ = notes_.meaning.settle(options_, data_, ledger_);
    find_units();
    for (const DelimitedTable::Row& row : table_.rows()) read_row(row);
    points_.finish();
  }

 private:
  std::size_t line() const { return table_.header().line; }
  InputError fail(const std::string& why) const { return ledger_.error(line(), why); }
  std::size_t count(Role role) const {
    return std::ranges::count(columns_, std::optional(role), &PlainColumn::role);
  }

  void read_header() {
    const std::vector<std::string>& names = table_.header().fields;
    if (names.size() > kMostDataColumns)
      throw fail(fmt::format("the limit is {} columns; remove those that are not needed", kMostDataColumns));
    require_columns(options_, names, ledger_);
    const bool is_hera =
        std::ranges::any_of(names, [](const auto& name) { return lower(name) == "tot_noproc"; });
    for (const std::string& name : names) {
      if (std::ranges::count(names, name) > 1)
        throw fail(fmt::format("column {} is there twice; keep one", shown(name)));
      columns_.push_back(is_hera ? hera_column(name) : column_named(name));
    }
    if (is_hera) return describe_hera();
    pair_errors();
    find_value();
    set_aside_doubtful_errors();
  }

  PlainColumn column_named(const std::string& name) const {
    PlainColumn column{with_square_brackets(name), given_role(name, options_), name};
    column.is_stated = column.role.has_value();
    if (!column.role) column.role = column_role(column.name, options_);
    if (!column.role) column.role = role_of_error(name);
    column.is_relative = column.role >= Role::stat && contains_any(lower(name), {"%", "percent", "pct"});
    if (column.role >= Role::correlated) column.label = source_name(column.name);
    return column;
  }

  /// H1 and ZEUS, arXiv:1506.06042. All errors are in per cent.
  PlainColumn hera_column(const std::string& name) const {
    const std::string word = lower(name);
    const bool is_source = word.starts_with("sys") || word.starts_with("delta_");
    std::optional<Role> role = column_role(name, options_);
    if (!role && is_among(word, {"sigma", "tot_noproc"})) role = word == "sigma" ? Role::value : Role::ignore;
    if (!role && is_among(word, {"stat", "uncor"})) role = error_role(name);
    if (!role && is_source) role = Role::correlated;
    return {name, role, is_source ? hera_source(word) : name, true, role >= Role::stat};
  }

  /// Copies of the charged-current tables hold d2sigma/dx dQ2 or the reduced cross section, under one header.
  /// The first is below G_F^2 / (2 pi x) = 0.0084 pb/GeV^2 / x times the second, which stays below 3.
  bool must_be_reduced() const {
    const auto place = [&](Role role) -> std::size_t {
      return std::ranges::find(columns_, std::optional(role), &PlainColumn::role) - columns_.begin();
    };
    const std::size_t x = place(Role::x);
    const std::size_t value = place(Role::value);
    return std::max(x, value) < columns_.size() && std::ranges::any_of(table_.rows(), [&](const auto& row) {
             return table_.number(row, x) * table_.number(row, value) > 3 * 0.0084;
           });
  }

  /// Only the file's name tells the reaction.
  void describe_hera() {
    const std::string name = lower(data_.file.filename().string());
    if (data_.experiment.empty()) data_.experiment = "H1 and ZEUS";
    Meaning& meaning = notes_.meaning;
    meaning.quantity = Quantity::sigma;
    meaning.target = Target{};
    if (must_be_reduced()) meaning.is_reduced = true;
    if (contains(name, "ncep")) meaning.spell_out("sigma_NC_eplus");
    if (contains(name, "ncem")) meaning.spell_out("sigma_NC_eminus");
    if (!contains_any(name, {"ccep", "ccem"})) return;
    const std::optional<bool> is_reduced = meaning.is_reduced;
    meaning.spell_out(fmt::format("{}sigma_CC_{}", is_reduced == true ? "" : "d",
                                  contains(name, "ccep") ? "eplus" : "eminus"));
    meaning.is_reduced = is_reduced;
  }

  /// As "sys" with "sys_minus", "sys+" with "sys-", or "sys_up" with "sys_down".
  void pair_errors() {
    const auto stem = [](const PlainColumn& column, Words endings) {
      const std::string name = source_name(column.name);
      for (const std::string_view ending : endings) {
        if (lower(name).ends_with(ending))
          return std::optional(source_name(name.substr(0, name.size() - ending.size())));
      }
      return std::optional<std::string>();
    };
    for (std::size_t low = 0; low < columns_.size(); ++low) {
      if (columns_[low].role < Role::stat) continue;
      const std::optional<std::string> name = stem(columns_[low], {"minus", "-", "down", "low"});
      if (!name) continue;
      const auto high = std::ranges::find_if(columns_, [&](const PlainColumn& column) {
        return &column != &columns_[low] && column.role >= Role::stat &&
               column.is_relative == columns_[low].is_relative &&
               bare_name(stem(column, {"plus", "+", "up", "high", ""}).value_or("")) == bare_name(*name);
      });
      if (high == columns_.end()) continue;
      high->lower_side = low;
      if (high->role == Role::sys && !high->is_stated) high->role = error_role(*name);
      if (high->role >= Role::correlated) high->label = *name;
      columns_[low].role = Role::ignore;
    }
  }

  /// What a column's name says of its quantity, with the help of the notes.
  Meaning meaning_of(const PlainColumn& column) const {
    Meaning meaning{.is_charged = notes_.meaning.is_charged, .beam = notes_.meaning.beam};
    const std::string name(without_unit(column.name));
    if (contains(name, "_") && is_observable(name))
      meaning.spell_out(name);
    else
      meaning.read_name(column.name);
    return meaning;
  }

  /// The column "value", or else the one that is named after a quantity, which the notes or the options
  /// choose if there are several.
  void find_value() {
    std::vector<PlainColumn*> found;
    for (PlainColumn& column : columns_) {
      if (column.role || count(Role::value) > 0) continue;
      if (bare_name(column.name) == "value") column.role = Role::value;
      if (const Meaning own = meaning_of(column); own.quantity && own.obstacle.empty())
        found.push_back(&column);
    }
    const auto prefer = [&](auto is_better) {
      const auto is_worse = [&](const PlainColumn* column) { return !is_better(meaning_of(*column)); };
      if (!std::ranges::all_of(found, is_worse)) std::erase_if(found, is_worse);
    };
    prefer([&](const Meaning& own) { return own.quantity == notes_.meaning.quantity; });
    prefer([&](const Meaning& own) { return own.contradiction(options_).empty(); });
    prefer([](const Meaning& own) { return own.quantity != Quantity::r; });
    if (count(Role::value) > 0 || found.size() != 1) return;
    found.front()->role = Role::value;
    join_with_notes(*found.front());
  }

  void join_with_notes(const PlainColumn& value) {
    Meaning& noted = notes_.meaning;
    const Meaning own = meaning_of(value);
    // A ratio is often called R.
    if (own.quantity == Quantity::r && noted.is_ratio) return;
    const bool differs = (noted.quantity && noted.quantity != own.quantity) ||
                         (noted.target && own.target && noted.target != own.target) ||
                         (noted.observable && own.quark != 0 && own.quark != noted.quark);
    if (differs) {
      return ledger_.warn(
          Topic::meaning, line(),
          fmt::format("column {} is taken to hold what the comments say, though its name says "
                      "otherwise; to confirm that, give {}",
                      shown(value.name), column_flag(value.label, "value")));
    }
    if (!noted.quantity || (own.observable && !noted.observable)) {
      const Meaning before = std::exchange(noted, own);
      if (!own.target) noted.target = before.target;
      noted.is_ratio = own.is_ratio || before.is_ratio;
    }
    if (!noted.target) noted.target = own.target;
    noted.factor = own.factor;
    noted.lacks_energy = own.lacks_energy;
  }

  /// A column "sys_uncor" beside "sys" may be a part of it, and "stat_A1" beside an unused "A1" is that one's
  /// error. They count only if the options say so.
  void set_aside_doubtful_errors() {
    std::set<std::string> wholes;
    std::set<std::string> other_values;
    for (const PlainColumn& column : columns_) {
      if (column.role >= Role::stat) wholes.insert(bare_name(column.name));
      if (!column.role && meaning_of(column).quantity) other_values.insert(bare_name(column.name));
    }
    for (PlainColumn& column : columns_) {
      if (column.role < Role::stat || column.is_stated) continue;
      const std::string name = lower(column.name);
      const std::vector<std::string_view> words = words_of(name, "_-,. ()%");
      if (words.size() < 2) continue;
      const std::string stem(words.front());
      const bool may_be_part = (column.role == Role::sys || column.role == Role::stat) &&
                               bare_name(name) != stem && wholes.contains(stem);
      if (may_be_part || other_values.contains(std::string(words.back()))) column.role.reset();
    }
  }

  /// A column of words may say what is measured, if all its rows agree.
  void account_for(std::size_t c) {
    const std::string bare = bare_name(columns_[c].name);
    const std::string& first = table_.rows().front().fields.at(c);
    const auto differs = [&](const DelimitedTable::Row& row) {
      return lower(row.fields.at(c)) != lower(first);
    };
    const bool is_about_meaning = is_among(bare, {"target", "nucleus", "observable", "obs"});
    if (is_about_meaning && std::ranges::any_of(table_.rows(), differs)) {
      throw fail(fmt::format("column {} changes from row to row; split the file, or give {}",
                             shown(columns_[c].name), column_flag(columns_[c].label, "ignore")));
    }
    const bool is_said =
        bare.starts_with("obs") ? notes_.meaning.quantity.has_value() : notes_.meaning.target.has_value();
    if (is_about_meaning && !is_said && notes_.read_meaning(bare, first)) return;
    const auto has_number = [c](const DelimitedTable::Row& row) {
      const std::string& field = row.fields.at(c);
      return std::ranges::any_of(field, is_digit) && !is_letter(field.front());
    };
    Topic topic = std::ranges::any_of(table_.rows(), has_number) ? Topic::unused_column : Topic::notes;
    if (is_about_meaning || contains_any(bare, {"beam", "process", "reaction", "current"}))
      topic = Topic::meaning;
    if (role_of_error(columns_[c].name)) topic = Topic::unused_error;
    ledger_.pass_over(Place::variable, columns_[c].label, line(), topic);
  }

  /// An error without a unit of its own is in that of the value.
  void find_units() {
    const PlainColumn& value = *std::ranges::find(columns_, std::optional(Role::value), &PlainColumn::role);
    const double value_unit = meaning_.factor_from(value.name, ledger_, line());
    meaning_.factor *= value_unit;
    for (PlainColumn& column : columns_) {
      const Role role = column.role.value_or(Role::ignore);
      if (is_coordinate(role)) column.unit = coordinate_unit(column.name, role, ledger_, line());
      if (role < Role::stat) continue;
      column.place = points_.new_place({role, column.label, column.is_stated}, line());
      if (!column.is_relative && contains(column.name, "["))
        column.unit = meaning_.factor_from(column.name, ledger_, line()) / value_unit;
    }
  }

  void read_row(const DelimitedTable::Row& row) {
    Coordinates at = notes_.coordinates;
    double value = 0;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Role role = columns_[c].role.value_or(Role::ignore);
      if (role == Role::value) value = table_.number(row, c);
      if (!is_coordinate(role)) continue;
      // These are seldom needed, and may hold a list such as "90+120".
      const bool is_aside = role >= Role::w && role != Role::sqrt_s && role != Role::polarisation;
      const std::optional<double> number = is_aside ? table_.optional_number(row, c) : table_.number(row, c);
      at.set(role, columns_[c].unit * number.value_or(0), columns_[c].name,
             number ? Coordinates::Kind::exact : Coordinates::Kind::no_number);
    }
    points_.add(at, meaning_, value, row.line);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const PlainColumn& column = columns_[c];
      if (column.role < Role::stat) continue;
      double size = table_.number(row, c);
      if (column.lower_side)
        size = std::copysign((std::abs(size) + std::abs(table_.number(row, *column.lower_side))) / 2, size);
      points_.set_error(column.place, size * (column.is_relative ? 0.01 * value : column.unit));
    }
  }

  const DelimitedTable& table_;
  const DataOptions& options_;
  DataSet& data_;
  Ledger& ledger_;
  PlainNotes notes_;
  PointCollector points_;
  SettledMeaning meaning_;
  std::vector<PlainColumn> columns_;
};

}  // namespace

void read_plain_table(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger) {
  const DelimitedTable table(text, data.file.string());
  PlainReader(table, options, data, ledger).read();
}

}  // namespace partonflow::detail::inline data
