// Plain tables of measurements, and the text tables of the HERA combination.
#include <fmt/format.h>

#include <cmath>

#include "data/plain_header.hpp"
#include "data/plain_notes.hpp"
#include "data/point_collector.hpp"
#include "data/readers.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline data {
namespace {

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
    columns_ = columns_of(table_, options_, notes_.meaning, ledger_);
    if (is_hera_table(table_) && data_.experiment.empty()) data_.experiment = "H1 and ZEUS";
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
    notes_.require_agreement(meaning_, [&](Role role) { return count(role) > 0; });
    find_units();
    for (const DelimitedTable::Row& row : table_.rows()) read_row(row);
    points_.finish();
  }

 private:
  std::size_t line() const { return table_.header().line; }
  InputError fail(const std::string& why) const { return ledger_.error(line(), why); }
  std::size_t count(Role role) const { return count_of(columns_, role); }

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
    // Tables from pandas start with a column that has no name and counts the rows.
    if (c == 0 && columns_[c].name.empty() && first == "0") return;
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
      column.place = points_.new_place(
          {role, column.label, column.is_stated ? ErrorKind::Origin::options : ErrorKind::Origin::label},
          line());
      if (column.relative == 1)
        ledger_.warn(
            Topic::unit, line(),
            fmt::format("{} is taken as a fraction of the value; if it is in per cent, add % to its name",
                        shown(column.name)));
      if (column.relative == 0 && contains(column.name, "["))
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
      points_.set_error(column.place, table_.number(row, c) *
                                          (column.relative > 0 ? column.relative * value : column.unit));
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
