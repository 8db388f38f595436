// xFitter's data files: a namelist &Data that describes the columns, and then the rows.
#include <fmt/format.h>

#include <cmath>

#include "data/columns.hpp"
#include "data/meaning.hpp"
#include "data/readers.hpp"
#include "text/namelist.hpp"

namespace partonflow::detail::inline data {
namespace {

struct XfitterColumn {
  Role role = Role::ignore;
  std::string name;
  bool is_flag = false;
  double per_cent = 0;  ///< 0.01 if it is in per cent.
  double share = 1;     ///< Each side of a source that has two gives half of it.
};

class XfitterReader {
 public:
  XfitterReader(const std::string& text, const DataOptions& options, DataSet& data)
      : options_(options),
        data_(data),
        source_(data.file.string()),
        file_(text, source_),
        keys_(file_.groups["data"]),
        points_(data) {}

  void read() {
    read_info();
    if (!keys_["name"].empty()) data_.experiment = trim(keys_["name"].front());
    const std::string observable = meaning().settle(options_, data_);
    read_columns();
    std::size_t rows = 0;
    for (const Line& line : file_.other_lines) {
      if (line.text.starts_with('*') || line.text.starts_with('!') || is_comment(line.text)) continue;
      read_row(line, observable);
      ++rows;
    }
    if (parse_number(first_of("ndata")) != static_cast<double>(rows))
      throw fail(fmt::format("NData is {}, but there are {} rows; is the file cut off?",
                             shown(first_of("ndata")), rows));
  }

 private:
  InputError fail(const std::string& why) const { return InputError(fmt::format("{}: {}", source_, why)); }
  std::string first_of(const std::string& key) { return keys_[key].empty() ? "" : lower(keys_[key].front()); }

  /// Older files have CInfo with DataInfo, and later ones TermInfo.
  void read_info() {
    if (keys_["cinfo"].size() > keys_["datainfo"].size())
      throw fail("CInfo has more names than DataInfo has values; complete it");
    for (std::size_t i = 0; i < keys_["cinfo"].size(); ++i)
      info_[bare_name(keys_["cinfo"][i])] = keys_["datainfo"][i];
    const std::string terms = first_of("terminfo");
    for (const std::string_view term : words_of(terms, ":")) {
      const std::size_t equals = std::min(term.find('='), term.size() - 1);
      info_[bare_name(term.substr(0, equals))] = trim(term.substr(equals + 1));
    }
    const std::string expression = first_of("theorexpr");
    if (keys_["termname"].size() > 1 || (!expression.empty() && expression != first_of("termname")) ||
        !first_of("theoryinfofile").empty() || !first_of("kfactornames").empty())
      throw fail(
          "its theory is a formula of several terms or has K factors, and only a plain observable can be "
          "predicted; remove them if they do not apply");
  }

  std::optional<double> info(const std::string& name) const {
    const auto found = info_.find(name);
    if (found == info_.end()) return std::nullopt;
    if (const std::optional<double> value = parse_number(found->second)) return value;
    throw fail(fmt::format("{} is {}; it must be a number", name, shown(found->second)));
  }

  std::optional<Target> nucleus(const std::string& which) const {
    const std::optional<double> a = info("a" + which);
    const std::optional<double> z = info("z" + which);
    if (!a || !z) return std::nullopt;
    if (*z < 0 || *z > *a || *a < 1 || *a > 1000)
      throw fail(fmt::format("Z = {} and A = {} are no nucleus; correct DataInfo", *z, *a));
    return Target{static_cast<int>(std::lround(*z)), static_cast<int>(std::lround(*a))};
  }

  Meaning meaning() {
    const std::string reaction = first_of("reaction");
    const std::string term = first_of("termsource");
    const std::string type = info_["type"];
    const std::string flavour = info_["flav"];
    if (!reaction.starts_with("nc e+-p") && !reaction.starts_with("cc e+-p") && !term.ends_with("disnc") &&
        !term.ends_with("discc"))
      throw fail(
          fmt::format("the reaction {} is no inclusive lepton scattering, which is all that can be predicted",
                      shown(reaction)));
    const auto is_any = [](const std::string& word, std::initializer_list<std::string_view> words) {
      return std::ranges::count(words, word) > 0;
    };
    if (!is_any(type, {"", "sigred", "signonred", "f2", "fl"}) || !is_any(flavour, {"", "incl", "c", "b"}) ||
        contains(reaction, "integrated"))
      throw fail(
          "its type or its flavour is not among the observables; only sigred, signonred, F2 and FL at points "
          "in x and Q2 are");
    Meaning m{.is_charged = reaction.starts_with("cc") || term.ends_with("discc"), .beam = Beam::lepton};
    m.quantity = type == "f2" || reaction.ends_with(" f2")   ? Quantity::f2
                 : type == "fl" || reaction.ends_with(" fl") ? Quantity::fl
                                                             : Quantity::sigma;
    if (type.starts_with("sig"))
      m.is_reduced = type == "sigred";
    else if (const std::optional<double> reduced = info("reduced"))
      m.is_reduced = *reduced > 0;
    const double charge = info("echarge").value_or(0);
    m.lepton_charge = charge > 0 ? 1 : charge < 0 ? -1 : 0;
    m.quark = flavour == "c" || contains(reaction, "charm")    ? 4
              : flavour == "b" || contains(reaction, "beauty") ? 5
                                                               : 0;
    m.target = nucleus("1").value_or(Target{});
    m.is_ratio = info("ratio").value_or(0) != 0;
    if (m.is_ratio) m.denominator = nucleus("2");
    if (info("pernucleus").value_or(0) != 0)
      throw fail("the data are per nucleus; divide them by A, and set that flag to 0");
    if (!options_.isoscalar && (info("nmc").value_or(0) != 0 || info("slac").value_or(0) != 0))
      points_.warn(Topic::isoscalar, 1,
                   "the file marks its data as corrected to an isoscalar target; give --isoscalar");
    return m;
  }

  /// "stat" and "uncor" scale with the prediction unless they are "const". Other names are correlated
  /// sources.
  XfitterColumn error_column(std::string name) const {
    if (name == "ignore" || name == "total") return {name == "total" ? Role::total : Role::ignore, name};
    if (name == "stat:A" || name == "stat const" || contains(name, "uncor const") ||
        contains(name, "uncor:A"))
      return {Role::fixed, name};
    if (name == "stat" || contains(name, "uncor")) return {name == "stat" ? Role::stat : Role::sys, name};
    const double share = name.ends_with('+') ? 0.5 : name.ends_with('-') ? -0.5 : 1;
    if (share != 1) name.pop_back();
    if (contains(name, ":P") || contains(name, ":O"))
      throw fail(fmt::format("source {} has a treatment that is not known; give it :M or :A", shown(name)));
    return {contains(name, ":A") ? Role::additive : Role::correlated, name.substr(0, name.find(':')), false,
            0, share};
  }

  void read_columns() {
    const std::vector<std::string>& types = keys_["columntype"];
    const std::vector<std::string>& names = keys_["columnname"];
    const std::vector<std::string>& per_cent = keys_["percent"];
    if (types.size() != names.size() ||
        parse_number(first_of("ncolumn")) != static_cast<double>(types.size()))
      throw fail(fmt::format("NColumn is {}, ColumnType has {} entries and ColumnName {}; they must agree",
                             shown(first_of("ncolumn")), types.size(), names.size()));
    require_columns(options_, names, source_);
    std::size_t errors = 0;
    for (std::size_t c = 0; c < types.size(); ++c) {
      const std::string type = lower(types[c]);
      const std::optional<Role> named = coordinate_role(names[c], options_);
      if (type == "error") {
        if (errors >= per_cent.size())
          throw fail("Percent has fewer entries than there are errors; say true or false for each");
        columns_.push_back(error_column(names[c]));
        columns_.back().role = named.value_or(columns_.back().role);
        columns_.back().per_cent =
            lower(per_cent[errors]).starts_with('t') || lower(per_cent[errors]).starts_with(".t") ? 0.01 : 0;
        ++errors;
      } else if (type == "bin" || type == "sigma" || type == "dummy" || type == "flag") {
        columns_.push_back({type == "sigma" ? Role::value
                            : type == "bin" ? named.value_or(Role::ignore)
                                            : Role::ignore,
                            names[c], type == "flag"});
      } else {
        throw fail(fmt::format("the column type {} is not known; give Bin, Sigma, Error, Flag or Dummy",
                               shown(types[c])));
      }
    }
    for (const Role role : {Role::x, Role::q2, Role::value}) {
      if (std::ranges::count(columns_, role, &XfitterColumn::role) != 1)
        throw fail("it needs one column of type Sigma, and the bins x and Q2; name them with --column");
    }
  }

  void read_row(const Line& line, const std::string& observable) {
    const std::vector<std::string_view> words = words_of(line.text, " \t,");
    if (words.size() != columns_.size())
      throw error_at(source_, line.number,
                     fmt::format("this row has {} values for {} columns; is the file cut off?", words.size(),
                                 columns_.size()));
    std::vector<double> numbers;
    Measurement point{.point = {observable}, .line = line.number};
    point.point.polarisation = info("epolarity");
    assign(point, Role::sqrt_s, info("sqrt").value_or(0));
    for (const XfitterColumn& column : columns_) {
      const std::optional<double> number = parse_number(words[numbers.size()]);
      if (!number && (column.is_flag || column.role != Role::ignore))
        throw error_at(source_, line.number, shown(words[numbers.size()]) + " is not a finite number");
      numbers.push_back(number.value_or(0));
      if (column.is_flag && numbers.back() == 0)
        return points_.warn(Topic::flagged_row, line.number, "rows whose flag is 0 are left out");
      assign(point, column.role, numbers.back());
    }
    std::vector<ErrorPart> errors;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const XfitterColumn& column = columns_[c];
      if (column.role >= Role::stat)
        errors.push_back(
            {column.role, column.name,
             numbers[c] * column.share * (column.per_cent > 0 ? column.per_cent * point.value : 1)});
    }
    points_.add(std::move(point), errors);
  }

  const DataOptions& options_;
  DataSet& data_;
  std::string source_;
  NamelistFile file_;
  NamelistFile::Group& keys_;
  PointCollector points_;
  std::map<std::string, std::string> info_;
  std::vector<XfitterColumn> columns_;
};

}  // namespace

void read_xfitter(const std::string& text, const DataOptions& options, DataSet& data) {
  XfitterReader(text, options, data).read();
}

}  // namespace partonflow::detail::inline data
