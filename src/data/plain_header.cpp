#include "data/plain_header.hpp"

#include <fmt/format.h>

#include <utility>

#include "data/readers.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::string_view kInNames = "_-,. ()%";

/// "Q2 (GeV^2)" as "Q2 [GeV^2]". Other round brackets are left alone, such as those of "F2(Pb)" and "sys(1)".
std::string with_square_brackets(const std::string& name) {
  const std::size_t open = name.find('(');
  if (open == std::string::npos || !name.ends_with(')')) return name;
  const std::string inner = name.substr(open + 1, name.size() - open - 2);
  const bool is_unit = unit_of("[" + inner + "]") && !parse_number(inner) && !inner.starts_with('P');
  return is_unit ? fmt::format("{}[{}]", name.substr(0, open), inner) : name;
}

/// The name that xFitter's files give a source of the HERA combination, so that the two forms can be mixed.
std::string hera_source(const std::string& name) {
  if (name.starts_with("sys")) return fmt::format("sysHZComb1{:0>3}", name.substr(3));
  const std::string which = name.substr(name.find('_') + 1);
  return which == "rel" ? "proc_nrl" : which.size() == 1 ? "proc_tb2" + which : "proc_" + which;
}

class HeaderReader {
 public:
  HeaderReader(const DelimitedTable& table, const DataOptions& options, Meaning& meaning, Ledger& ledger)
      : table_(table), options_(options), meaning_(meaning), ledger_(ledger) {}

  std::vector<PlainColumn> read() {
    const auto& [names, line] = table_.header();
    if (names.size() > kMostDataColumns)
      throw ledger_.error(
          line, fmt::format("the limit is {} columns; remove those that are not needed", kMostDataColumns));
    require_columns(options_, names, ledger_);
    const bool is_hera = is_hera_table(table_);
    for (const std::string& name : names) {
      if (std::ranges::count(names, name) > 1)
        throw ledger_.error(line, fmt::format("column {} is there twice; keep one", shown(name)));
      columns_.push_back(is_hera ? hera_column(name) : column_named(name));
    }
    if (is_hera) {
      describe_hera();
    } else {
      find_value();
      set_aside_doubtful_errors();
    }
    return std::move(columns_);
  }

 private:
  PlainColumn column_named(const std::string& name) const {
    PlainColumn column{with_square_brackets(name), given_role(name, options_), name};
    column.is_stated = column.role.has_value();
    if (!column.role) column.role = column_role(column.name, options_);
    if (!column.role) column.role = role_of_error(name);
    if (column.role < Role::stat) return column;
    const std::string text = lower(name);
    if (contains_any(text, {"%", "percent", "pct"})) column.relative = 0.01;
    const bool is_fraction = std::ranges::any_of(words_of(text, kInNames), [](std::string_view word) {
      return is_among(word, {"rel", "relative", "frac", "fraction"});
    });
    if (is_fraction && column.relative == 0 && column.role < Role::normalisation) column.relative = 1;
    if (column.role >= Role::correlated) column.label = label_without_unit(column.name);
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
    return {name, role, is_source ? hera_source(word) : name, true, role >= Role::stat ? 0.01 : 0};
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
    const std::string name = lower(std::filesystem::path(table_.source()).filename().string());
    meaning_.quantity = Quantity::sigma;
    meaning_.target = Target{};
    if (must_be_reduced()) meaning_.is_reduced = true;
    if (contains(name, "ncep")) meaning_.spell_out("sigma_NC_eplus");
    if (contains(name, "ncem")) meaning_.spell_out("sigma_NC_eminus");
    if (!contains_any(name, {"ccep", "ccem"})) return;
    const std::optional<bool> is_reduced = meaning_.is_reduced;
    meaning_.spell_out(fmt::format("{}sigma_CC_{}", is_reduced == true ? "" : "d",
                                   contains(name, "ccep") ? "eplus" : "eminus"));
    meaning_.is_reduced = is_reduced;
  }

  /// What a column's name says of its quantity, with the help of the notes.
  Meaning meaning_of(const PlainColumn& column) const {
    Meaning meaning{.is_charged = meaning_.is_charged, .beam = meaning_.beam};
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
      if (column.role || count_of(columns_, Role::value) > 0) continue;
      if (bare_name(column.name) == "value") {
        column.role = Role::value;
        return;
      }
      if (const Meaning own = meaning_of(column); own.quantity && own.obstacle.empty())
        found.push_back(&column);
    }
    const auto prefer = [&](auto is_better) {
      const auto is_worse = [&](const PlainColumn* column) { return !is_better(meaning_of(*column)); };
      if (!std::ranges::all_of(found, is_worse)) std::erase_if(found, is_worse);
    };
    prefer([&](const Meaning& own) { return own.quantity == meaning_.quantity; });
    prefer([&](const Meaning& own) { return own.contradiction(options_).empty(); });
    prefer([](const Meaning& own) { return own.quantity != Quantity::r; });
    if (count_of(columns_, Role::value) > 0 || found.size() != 1) return;
    found.front()->role = Role::value;
    join_with_notes(*found.front());
  }

  void join_with_notes(const PlainColumn& value) {
    Meaning& noted = meaning_;
    const Meaning own = meaning_of(value);
    // A ratio is often called R.
    if (own.quantity == Quantity::r && noted.is_ratio) return;
    const bool differs = (noted.quantity && noted.quantity != own.quantity) ||
                         (noted.target && own.target && noted.target != own.target) ||
                         (noted.observable && own.quark != 0 && own.quark != noted.quark);
    if (differs) {
      return ledger_.warn(
          Topic::meaning, table_.header().line,
          fmt::format("column {} is taken to hold what the comments say, though its name says "
                      "otherwise; to confirm that, give {}",
                      shown(value.name), column_flag(value.label, "value")));
    }
    if (!noted.quantity || (own.observable && !noted.observable)) {
      const Meaning before = std::exchange(noted, own);
      if (!own.target) noted.target = before.target;
      if (!own.denominator) noted.denominator = before.denominator;
      noted.is_ratio = own.is_ratio || before.is_ratio;
    }
    if (!noted.target) noted.target = own.target;
    noted.factor = own.factor;
    noted.lacks_energy = own.lacks_energy;
  }

  /// "stat_A1" beside "A1" and "err_x" are the errors of those columns. But "sys_R" is one that R causes.
  bool is_error_of(const PlainColumn& other, std::string_view first_word) const {
    if (other.role == Role::value || other.role >= Role::stat) return false;
    if (is_coordinate(other.role))
      return other.role <= Role::y && !first_word.starts_with("sys") && !first_word.starts_with("cor");
    const Meaning own = meaning_of(other);
    return (own.quantity && own.quantity != Quantity::r) || !own.obstacle.empty();
  }

  /// "sys_uncor" beside "sys" may be a part of it, and "cor_tot" the sum of the other sources. Such errors,
  /// and those of other columns, count only if the options say so.
  void set_aside_doubtful_errors() {
    std::map<std::string, const PlainColumn*> by_key;
    for (const PlainColumn& column : columns_) by_key.try_emplace(LowerSide::key_of(column.name), &column);
    const auto is_error = [&](const std::string& key) {
      return by_key.contains(key) && by_key[key]->role >= Role::stat;
    };
    const bool has_many_sources = count_of(columns_, Role::correlated) > 2;
    std::vector<PlainColumn*> doubtful;
    for (PlainColumn& column : columns_) {
      const std::string name = lower(label_without_unit(column.name));
      const std::vector<std::string_view> words = words_of(name, kInNames);
      if (column.role < Role::stat || column.is_stated || words.size() < 2) continue;
      const std::optional<LowerSide> side = LowerSide::of(name);
      const bool is_other_side =
          side && side->upper_sides.back() == words.front() && !is_error(side->upper_sides.front());
      const bool may_be_part = (column.role == Role::sys || column.role == Role::stat) && !is_other_side &&
                               is_error(std::string(words.front()));
      const bool may_be_sum = column.role == Role::correlated && has_many_sources &&
                              is_among(words.back(), {"tot", "total", "sum"});
      const auto other = by_key.find(std::string(words.back()));
      if (may_be_part || may_be_sum || (other != by_key.end() && is_error_of(*other->second, words.front())))
        doubtful.push_back(&column);
    }
    for (PlainColumn* column : doubtful) column->role.reset();
  }

  const DelimitedTable& table_;
  const DataOptions& options_;
  Meaning& meaning_;
  Ledger& ledger_;
  std::vector<PlainColumn> columns_;
};

}  // namespace

std::optional<Role> role_of_error(const std::string& name) {
  const std::string bare = bare_name(name);
  const auto starts = [&](const char* start) { return bare.starts_with(start); };
  if (starts("status") || starts("uncorrected")) return std::nullopt;
  if (starts("norm")) return Role::normalisation;
  if (starts("cor") && !starts("correct")) return Role::correlated;
  if (bare == "sta" || std::ranges::any_of(std::array{"stat", "sys", "err", "unc", "tot"}, starts))
    return error_role(name);
  return std::nullopt;
}

bool is_hera_table(const DelimitedTable& table) {
  return std::ranges::count(table.header().fields, "tot_noproc", lower) > 0;
}

std::vector<PlainColumn> columns_of(const DelimitedTable& table, const DataOptions& options, Meaning& meaning,
                                    Ledger& ledger) {
  return HeaderReader(table, options, meaning, ledger).read();
}

}  // namespace partonflow::detail::inline data
