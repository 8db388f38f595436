// HEPData's exports of one table, as CSV and as YAML.
#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <map>

#include "data/measurements.hpp"
#include "text/setting.hpp"

namespace partonflow::detail {
namespace {

struct ErrorPart {
  std::string label;
  std::string plus;
  std::string minus;
};

struct Entry {
  std::map<std::string, std::string> kinematics;  ///< By bare name.
  std::string value;
  std::vector<ErrorPart> errors;
  std::size_t line = 0;
};

/// One dependent variable.
struct DataSeries {
  std::string name;
  std::map<std::string, std::string> qualifiers;  ///< By bare name.
  std::vector<Entry> entries;
};

/// A range such as "1.5-2" is no Fortran exponent here.
std::optional<double> single_number(std::string_view text) {
  const std::size_t dash = text.find('-', 1);
  return dash != std::string_view::npos && !is_letter(text[dash - 1]) ? std::nullopt : parse_number(text);
}

void read_reaction(Measurements& result, const std::string& reaction) {
  const std::string lowered = lower(reaction);
  const std::vector<std::string_view> words = words_of(lowered);
  if (words.size() != 5 || words[2] != "-->" || words[4] != "x" || result.is_ratio) return;
  // HEPData's N is the neutron, and its NUCLEON may be any target.
  result.target = Target::parse(words[1]);
  const std::array leptons = {"e+", "e-", "mu+", "mu-", "muon"};
  const bool is_neutral = std::ranges::count(leptons, words[0]) > 0 && words[0] == words[3];
  if (is_neutral && result.quantity == Quantity::f2) result.observable = "F2";
  if (is_neutral && result.quantity == Quantity::fl) result.observable = "FL";
}

class SeriesReader {
 public:
  SeriesReader(const std::string& source, Measurements& result) : source_(source), result_(result) {}

  void read(const DataSeries& series) {
    for (const Entry& entry : series.entries) {
      if (entry.value.empty() || entry.value == "-") continue;
      Datum datum{required(series, entry, "x"), required(series, entry, "q2"), number(entry.value, entry)};
      if (const std::string* y = find(series, entry, "y")) datum.y = single_number(*y);
      for (const ErrorPart& part : entry.errors) {
        if (contains(lower(part.label), "normali")) {
          result_.remarks = {
              "the normalisation error in the file is left out; give it with --normalisation-error"};
          continue;
        }
        datum.error = std::hypot(datum.error,
                                 (size_of(part.plus, datum, entry) + size_of(part.minus, datum, entry)) / 2);
      }
      datum.line = entry.line;
      result_.data.push_back(datum);
    }
  }

 private:
  static const std::string* find(const DataSeries& series, const Entry& entry, const std::string& name) {
    for (const auto* values : {&entry.kinematics, &series.qualifiers}) {
      if (const auto found = values->find(name); found != values->end()) return &found->second;
    }
    return nullptr;
  }

  double number(std::string_view text, const Entry& entry) const {
    if (const std::optional<double> value = single_number(trim(text))) return *value;
    throw error_at(source_, entry.line,
                   shown(text) + " is not a single finite number; a bin needs its central value");
  }

  double required(const DataSeries& series, const Entry& entry, const std::string& name) const {
    if (const std::string* text = find(series, entry, name)) return number(*text, entry);
    throw error_at(source_, entry.line,
                   fmt::format("{} is neither a column nor a qualifier; this is no table in x and Q2", name));
  }

  double size_of(std::string_view text, const Datum& datum, const Entry& entry) const {
    if (text.empty() || text == "-") return 0;
    if (!text.ends_with('%')) return std::abs(number(text, entry));
    return std::abs(number(text.substr(0, text.size() - 1), entry) * datum.value / 100);
  }

  const std::string& source_;
  Measurements& result_;
};

Measurements combine(std::vector<DataSeries> all, const std::string& source, std::optional<Quantity> wanted) {
  const auto quantity_of = [](const DataSeries& series) {
    const std::string name = bare_name(series.name);
    return quantity_named(name.substr(0, name.find('/')));
  };
  if (all.empty()) throw InputError(source + ": there are no data in this file");
  const auto is_wanted = [&](const DataSeries& series) { return wanted && quantity_of(series) == wanted; };
  if (std::ranges::any_of(all, is_wanted)) std::erase_if(all, std::not_fn(is_wanted));
  for (DataSeries& series : all) {
    if (series.name == all.front().name && series.qualifiers["re"] == all.front().qualifiers["re"]) continue;
    throw InputError(fmt::format(
        "{}: the file holds {} and {}, or several reactions; choose a quantity with --observable, "
        "or split the file",
        source, shown(all.front().name), shown(series.name)));
  }
  Measurements result;
  result.quantity = quantity_of(all.front());
  result.is_ratio = contains(bare_name(all.front().name), "/");
  read_reaction(result, all.front().qualifiers["re"]);
  const auto same_energy = [&](DataSeries& series) {
    return series.qualifiers["sqrt"] == all.front().qualifiers["sqrt"];
  };
  if (std::ranges::all_of(all, same_energy)) result.sqrt_s = single_number(all.front().qualifiers["sqrt"]);
  SeriesReader reader(source, result);
  for (const DataSeries& series : all) reader.read(series);
  return result;
}

/// The dependent variable is the last column before the pairs of errors.
Entry csv_entry(const std::vector<std::string>& header, std::size_t value_column,
                std::vector<std::string> fields, std::size_t line) {
  fields.resize(header.size());
  Entry entry{{}, fields[value_column], {}, line};
  for (std::size_t column = 0; column < value_column; ++column)
    entry.kinematics.emplace(bare_name(header[column]), fields[column]);
  for (std::size_t column = value_column + 1; column + 1 < header.size(); column += 2) {
    entry.errors.push_back({header[column], fields[column], fields[column + 1]});
  }
  return entry;
}

}  // namespace

Measurements hepdata_csv(const std::string& text, const std::string& source, std::optional<Quantity> wanted) {
  std::vector<DataSeries> all;
  std::map<std::string, std::string> qualifiers;
  std::vector<std::string> header;
  std::size_t value_column = 0;
  // A spreadsheet may have saved it again.
  const char separator = contains(text, " +;") ? ';' : contains(text, " +\t") ? '\t' : ',';
  for (const Line& line : lines_of(text)) {
    const bool is_note = is_comment(line.text);
    const std::vector<std::string> fields =
        fields_of(line.text.substr(line.text.starts_with("#:") ? 2 : 0), separator);
    if (fields.empty()) continue;
    const auto first_error =
        std::ranges::find_if(fields, [](const std::string& field) { return field.ends_with(" +"); });
    if (is_note) {
      if (fields.size() > 1) qualifiers[bare_name(fields.front())] = fields.back();
    } else if (first_error != fields.end() && first_error != fields.begin()) {
      header = fields;
      value_column = first_error - fields.begin() - 1;
      all.push_back({header[value_column], qualifiers, {}});
      qualifiers.clear();
    } else if (!all.empty()) {
      const auto width = static_cast<std::size_t>(std::ranges::count(line.text, separator) + 1);
      if (width < header.size() || fields.size() > header.size()) {
        throw error_at(
            source, line.number,
            fmt::format("this row has {} values for {} columns; is the file cut off?", width, header.size()));
      }
      all.back().entries.push_back(csv_entry(header, value_column, fields, line.number));
    }
  }
  if (all.empty())
    throw InputError(source +
                     ": no header with errors such as 'stat +,stat -' follows the '#:' lines; use the file "
                     "as HEPData exports it");
  return combine(std::move(all), source, wanted);
}

Measurements hepdata_yaml(const std::string& text, const std::string& source,
                          std::optional<Quantity> wanted) {
  const YamlNode root = parse_yaml(text, source);
  const Setting top(root, source);
  const auto items = [](const Setting& list) {
    return list.is_list() && !list.is_empty() ? list.items() : std::vector<Setting>();
  };
  const auto text_of = [](const Setting& setting) {
    return setting && !setting.is_empty() ? setting.text() : std::string();
  };
  std::vector<DataSeries> all;
  for (const Setting& variable : items(top["dependent_variables"])) {
    DataSeries series{variable["header"]["name"].text(), {}, {}};
    for (const Setting& qualifier : items(variable["qualifiers"])) {
      series.qualifiers[bare_name(qualifier["name"].text())] = text_of(qualifier["value"]);
    }
    for (const Setting& row : items(variable["values"])) {
      Entry entry{{}, row["value"].text(), {}, row.line()};
      for (const Setting& error : items(row["errors"])) {
        const Setting both = error["symerror"];
        entry.errors.push_back({text_of(error["label"]), text_of(both ? both : error["asymerror"]["plus"]),
                                text_of(both ? both : error["asymerror"]["minus"])});
      }
      series.entries.push_back(std::move(entry));
    }
    for (const Setting& independent : items(top["independent_variables"])) {
      const std::vector<Setting> rows = items(independent["values"]);
      if (rows.size() != series.entries.size()) {
        throw independent.error(fmt::format("there are {} values here for {} data; is the file cut off?",
                                            rows.size(), series.entries.size()));
      }
      const std::string name = bare_name(independent["header"]["name"].text());
      for (std::size_t r = 0; r < rows.size(); ++r)
        series.entries[r].kinematics[name] = text_of(rows[r]["value"]);
    }
    all.push_back(std::move(series));
  }
  return combine(std::move(all), source, wanted);
}

}  // namespace partonflow::detail
