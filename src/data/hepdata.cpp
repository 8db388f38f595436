// HEPData's exports of one table: its YAML, and the CSV that hepdata-converter writes, packed or not.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <utility>
#include "data/columns.hpp"
#include "data/hepdata_series.hpp"
#include "data/readers.hpp"
#include "text/delimited.hpp"
#include "text/setting.hpp"

namespace partonflow::detail::inline data {
namespace {

using Fields = std::vector<std::string>;

bool is_error_column(const std::string& name) { return name.ends_with(" +") || name.ends_with(" -"); }
bool is_bin_edge(const std::string& name) { return name.ends_with(" LOW") || name.ends_with(" HIGH"); }

/// R without errors is the one that was assumed.
bool is_measured(const std::string& name) {
  Meaning meaning;
  meaning.read_name(name);
  return meaning.quantity && meaning.quantity != Quantity::r;
}

/// A header with its qualifiers, and the series that they start.
class CsvBlock {
 public:
  CsvBlock(Fields header, std::vector<HepDataSeries>& all)
      : header_(std::move(header)), all_(all), first_series_(all.size()) {
    // Nothing marks where the independent variables end, but only dependent ones have errors.
    for (std::size_t c = 0; c < header_.size(); ++c) {
      if (is_error_column(header_[c]) || is_bin_edge(header_[c])) continue;
      const bool is_last_or_has_errors = c + 1 == header_.size() || is_error_column(header_[c + 1]);
      if (is_last_or_has_errors || !values_.empty() || (c > 0 && is_measured(header_[c]))) {
        values_.push_back(c);
        all_.push_back({header_[c], {}, {}});
      }
    }
  }

  /// It has values, and each error has both its sides.
  bool is_whole() const {
    for (std::size_t c = 0; c < width(); ++c) {
      if (!is_error_column(header_[c])) continue;
      if (!header_[c].ends_with('+') || ++c == width() || !header_[c].ends_with(" -")) return false;
    }
    return !values_.empty();
  }
  std::size_t width() const { return header_.size(); }

  /// False if it bears on the predictions, and it is not clear to which series it belongs.
  bool add_qualifier(Fields fields, std::size_t line) {
    // The converter does not quote a name such as E(P=1,RF=LAB).
    std::string name = fields.front();
    auto value = fields.begin() + 1;
    for (auto open = std::ranges::count(name, '(') - std::ranges::count(name, ')');
         open > 0 && value + 1 < fields.end(); ++value) {
      open += std::ranges::count(*value, '(') - std::ranges::count(*value, ')');
      name += "," + *value;
    }
    fields.erase(fields.begin(), value);
    std::erase(fields, "");
    if (values_.size() == 1 && !fields.empty()) fields = {fmt::format("{}", fmt::join(fields, ","))};
    if (fields.empty()) return true;
    const bool is_ambiguous = fields.size() < values_.size();
    if (is_ambiguous && (column_role(name, {}) || is_reaction(name))) return false;
    // Every series gets one that bears on no prediction, so that it is accounted for.
    if (is_ambiguous) fields.resize(values_.size(), fields.front());
    for (std::size_t k = 0; k < values_.size(); ++k)
      all_[first_series_ + k].qualifiers.push_back(
          {name, fields[fields.size() - values_.size() + k], false, line});
    return true;
  }

  void add_row(const Fields& fields, std::size_t line) {
    std::vector<NamedText> coordinates;
    for (std::size_t c = 0; c < values_.front(); ++c) {
      if (!is_bin_edge(header_[c]))
        coordinates.push_back({header_[c], fields[c], is_middle(fields, c), line});
    }
    for (std::size_t k = 0; k < values_.size(); ++k) {
      HepDataEntry entry{coordinates, fields[values_[k]], {}, line};
      for (std::size_t c = values_[k] + 1; c + 1 < width() && is_error_column(header_[c]); c += 2)
        entry.errors.push_back({header_[c].substr(0, header_[c].size() - 2), fields[c], fields[c + 1]});
      all_[first_series_ + k].entries.push_back(std::move(entry));
    }
  }

 private:
  /// The converter writes that where a bin has no value of its own.
  bool is_middle(const Fields& fields, std::size_t c) const {
    if (c + 2 >= width() || !is_bin_edge(header_[c + 1])) return false;
    const auto number = [&](std::size_t place) { return parse_number(fields[c + place]).value_or(NAN); };
    return number(1) != number(2) && std::abs(number(1) + number(2) - 2 * number(0)) < 1e-12 * number(0);
  }

  Fields header_;
  std::vector<HepDataSeries>& all_;
  std::size_t first_series_;
  std::vector<std::size_t> values_;  ///< The columns of the dependent variables.
};

void use_decimal_point(std::string& field) {
  if (contains(field, ",") && parse_number(without(field, {"%"}), true))
    std::ranges::replace(field, ',', '.');
}

bool is_about_table(std::string_view note) {
  const auto starts = [&](const char* key) { return trim(note).starts_with(key); };
  return std::ranges::any_of(
      std::array{"name:", "description:", "data_file:", "data_license:", "table_doi:", "keyword "}, starts);
}

constexpr std::array<UsedKeys, 8> kUsedKeys = {{{"", "independent_variables dependent_variables"},
                                                {"independent_variables", "header values"},
                                                {"dependent_variables", "header qualifiers values"},
                                                {"header", "name units"},
                                                {"qualifiers", "name units value"},
                                                {"values", "value low high errors"},
                                                {"errors", "label symerror asymerror"},
                                                {"asymerror", "plus minus"}}};

std::vector<Setting> items_of(const Setting& list) {
  return list.is_list() && !list.is_empty() ? list.items() : std::vector<Setting>();
}
std::string text_of(const Setting& setting) {
  return setting && !setting.is_empty() ? setting.text() : std::string();
}

std::string with_units(const Setting& header) {
  const std::string units = text_of(header["units"]);
  return text_of(header["name"]) + (units.empty() ? "" : " [" + units + "]");
}

NamedText coordinate_of(const std::string& name, const Setting& row) {
  if (row["value"] || !row["low"] || !row["high"]) return {name, text_of(row["value"]), false, row.line()};
  const std::optional<double> low = parse_number(text_of(row["low"]));
  const std::optional<double> high = parse_number(text_of(row["high"]));
  if (!low || !high) return {name, text_of(row["low"]) + " to " + text_of(row["high"]), false, row.line()};
  return {name, fmt::to_string((*low + *high) / 2), *low != *high, row.line()};
}

HepDataEntry entry_of(const Setting& row) {
  HepDataEntry entry{{}, row["value"].text(), {}, row.line()};
  for (const Setting& error : items_of(row["errors"])) {
    const std::string label = error["label"].text_or("error");
    if (error["symerror"]) {
      const std::string plus(trim(text_of(error["symerror"])));
      const std::string size = plus.starts_with('+') ? plus.substr(1) : plus;
      entry.errors.push_back({label, plus, size.starts_with('-') ? size.substr(1) : "-" + size});
    } else if (error["asymerror"]) {
      entry.errors.push_back(
          {label, text_of(error["asymerror"]["plus"]), text_of(error["asymerror"]["minus"])});
    } else {
      throw error.error("an error needs 'symerror' or 'asymerror'");
    }
  }
  return entry;
}

}  // namespace

void read_hepdata_csv(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger) {
  const std::string source = data.file.string();
  std::vector<HepDataSeries> all;
  std::vector<std::pair<Fields, std::size_t>> qualifiers;
  std::optional<CsvBlock> block;
  bool is_in_description = false;
  // A spreadsheet may have saved it again.
  const char separator = contains(text, " +;") ? ';' : contains(text, " +\t") ? '\t' : ',';
  for (const Line& line : lines_of(text)) {
    const bool is_note = line.text.starts_with("#:");
    const bool has_commas = is_note && line.text.find(separator) == std::string_view::npos;
    Fields fields = fields_of(line.text.substr(is_note ? 2 : 0), has_commas ? ',' : separator);
    if (separator != ',') std::ranges::for_each(fields, use_decimal_point);
    if (is_note)
      is_in_description =
          trim(line.text.substr(2)).starts_with("description:") && contains(text, "#: data_file:");
    if (is_note && fields.size() > 1 && !is_about_table(line.text.substr(2)))
      qualifiers.emplace_back(fields, line.number);
    if (fields.empty() || is_in_description || is_comment(line.text)) continue;
    const auto is_datum = [](const std::string& field) { return field == "-" || parse_number(field); };
    if (std::ranges::none_of(fields, is_datum) && fields.size() > 1) {
      while (fields.back().empty() && fields.size() > 1) fields.pop_back();
      if (fields.size() > kMostDataColumns)
        throw error_at(source, line.number,
                       fmt::format("the limit is {} columns; export the table unpacked", kMostDataColumns));
      if (!block.emplace(std::move(fields), all).is_whole())
        throw error_at(source, line.number,
                       "this header lacks its values, or one side of an error such as 'stat +,stat -'; use "
                       "the file as HEPData exports it");
      for (auto& [qualifier, place] : std::exchange(qualifiers, {})) {
        if (!block->add_qualifier(std::move(qualifier), place))
          throw error_at(
              source, place,
              "some series lack this qualifier, and a packed table does not say which; use the YAML export");
      }
    } else if (block) {
      const auto width = static_cast<std::size_t>(std::ranges::count(line.text, separator) + 1);
      if (width < block->width() || fields.size() > block->width())
        throw error_at(source, line.number,
                       fmt::format("this row has {} values for {} columns; is the file cut off?", width,
                                   block->width()));
      fields.resize(block->width());
      block->add_row(fields, line.number);
    }
  }
  read_series(std::move(all), options, data, ledger);
}

void read_hepdata_yaml(const std::string& text, const DataOptions& options, DataSet& data, Ledger& ledger) {
  const std::string source = data.file.string();
  const YamlNode root = parse_yaml(text, source);
  const Setting top(root, source);
  ledger.pass_over_keys(Place::hepdata_key, root, kUsedKeys);
  std::vector<HepDataSeries> all;
  for (const Setting& variable : items_of(top["dependent_variables"])) {
    HepDataSeries series{with_units(variable["header"]), {}, {}};
    for (const Setting& qualifier : items_of(variable["qualifiers"]))
      series.qualifiers.push_back(
          {with_units(qualifier), text_of(qualifier["value"]), false, qualifier.line()});
    for (const Setting& row : items_of(variable["values"])) series.entries.push_back(entry_of(row));
    for (const Setting& independent : items_of(top["independent_variables"])) {
      const std::vector<Setting> rows = items_of(independent["values"]);
      if (rows.size() != series.entries.size()) {
        throw independent.error(fmt::format("there are {} values here for {} data; is the file cut off?",
                                            rows.size(), series.entries.size()));
      }
      const std::string name = with_units(independent["header"]);
      for (std::size_t r = 0; r < rows.size(); ++r)
        series.entries[r].coordinates.push_back(coordinate_of(name, rows[r]));
    }
    all.push_back(std::move(series));
  }
  read_series(std::move(all), options, data, ledger);
}

}  // namespace partonflow::detail::inline data
