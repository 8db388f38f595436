// NNPDF's commondata: a folder in which metadata.yaml names the files of kinematics, values and errors.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "data/commondata_meaning.hpp"
#include "data/point_collector.hpp"
#include "data/readers.hpp"

namespace partonflow::detail::inline data {
namespace {

constexpr std::size_t kMostErrorFiles = 20;

// The block `plotting` is not searched, and neither are those whose keys are names.
constexpr std::array<UsedKeys, 5> kMetadataKeys = {{{"", "setname nnpdf_metadata implemented_observables"},
                                                    {"implemented_observables",
                                                     "observable_name observable process_type ndata plotting "
                                                     "kinematics data_central data_uncertainties theory "
                                                     "variants"},
                                                    {"observable", "units"},
                                                    {"kinematics", "variables file"},
                                                    {"theory", "fk_tables operation conversion_factor"}}};
constexpr std::array<UsedKeys, 2> kVariantKeys = {
    {{"", "data_central data_uncertainties theory"}, kMetadataKeys[4]}};
constexpr std::array<UsedKeys, 1> kBinKeys = {{{"", "min mid max"}}};
constexpr std::array<UsedKeys, 1> kDefinitionKeys = {{{"", "treatment type"}}};

/// One file of the folder. It stays where it is, as its settings refer to it.
struct Document {
  Document(const FolderReader& text_of, const std::filesystem::path& folder, const std::string& name)
      : source((folder / name).string()), root(parse_yaml(text_of(name), source)), top(root, source) {}
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;
  ~Document() = default;

  std::string source;
  YamlNode root;
  Setting top;
};

/// The one with that name, in any letter case.
std::optional<Setting> named_in(const std::vector<Setting>& all, const std::vector<std::string>& names,
                                const std::string& name) {
  const auto found = std::ranges::find(names, lower(name), lower);
  return found == names.end() ? std::nullopt : std::optional(all[found - names.begin()]);
}

class CommondataReader {
 public:
  CommondataReader(const FolderReader& text_of, const DataOptions& options, DataSet& data, Ledger& ledger)
      : text_of_(text_of),
        options_(options),
        data_(data),
        ledger_(ledger),
        metadata_(text_of, data.file, "metadata.yaml"),
        points_(data, options, ledger) {}

  void read() {
    const std::string set_name = metadata_.top["setname"].text();
    const Setting entry = chosen_observable();
    const Setting variant = chosen_variant(entry);
    const auto key = [&](const char* name) {
      return variant[name].unless_null() ? variant[name] : entry[name];
    };
    data_.name = set_name + "_" + entry["observable_name"].text();
    data_.experiment = set_name.substr(0, set_name.find('_'));
    SettledMeaning meaning =
        commondata_meaning(set_name, entry, key("theory")).settle(options_, data_, ledger_);
    meaning.factor *= meaning.factor_from(with_unit(data_.name, entry["observable"]), ledger_, 0);
    count_ = entry["ndata"].integer();
    const Setting error_files = key("data_uncertainties");
    if (error_files.is_empty() && !options_.covariance)
      throw ledger_.error(0, "its errors depend on the variant; " + choice_of_variants(entry));
    const std::vector<Setting> files = error_files.is_empty() ? std::vector<Setting>() : error_files.items();
    if (files.size() > kMostErrorFiles)
      throw error_files.error(fmt::format("the limit is {} files", kMostErrorFiles));
    ledger_.turn_to(metadata_.source);
    ledger_.pass_over_keys(Place::commondata_key, metadata_.root, kMetadataKeys);
    if (variant) ledger_.pass_over_keys(Place::commondata_key, variant.node(), kVariantKeys);
    read_points(entry["kinematics"], read_values(key("data_central").text()), meaning);
    for (const Setting& file : files) read_errors(file.text());
    ledger_.turn_to(data_.file.string());
    require_columns(options_, names_, ledger_);
    points_.finish();
  }

 private:
  static std::string with_unit(const std::string& name, const Setting& description) {
    const std::string unit = description["units"].text_or("");
    return unit.empty() ? name : fmt::format("{} [{}]", name, unit);
  }

  /// The options' observable is one of the folder's names, or else says what its only entry measures.
  Setting chosen_observable() {
    const std::vector<Setting> all = metadata_.top["implemented_observables"].items();
    std::vector<std::string> names;
    for (const Setting& entry : all) names.push_back(entry["observable_name"].text());
    if (const std::optional<Setting> named = named_in(all, names, options_.observable.value_or(""))) {
      options_.observable.reset();
      return *named;
    }
    if (all.size() == 1 && is_observable(options_.observable.value_or("F2"))) return all.front();
    throw ledger_.error(0,
                        fmt::format("give --observable with one of its names: {}", fmt::join(names, ", ")));
  }

  static std::vector<std::string> variant_names(const Setting& entry) {
    std::vector<std::string> names;
    for (const Setting& variant : entry["variants"].entries()) names.push_back(variant.key());
    return names;
  }

  static std::string choice_of_variants(const Setting& entry) {
    const std::vector<std::string> names = variant_names(entry);
    return names.empty() ? "it has no variants"
                         : fmt::format("give --variant with one of {}", fmt::join(names, ", "));
  }

  /// Empty if none is asked for.
  Setting chosen_variant(const Setting& entry) const {
    if (!options_.variant) return entry["variants"][""];
    if (const auto named = named_in(entry["variants"].entries(), variant_names(entry), *options_.variant))
      return *named;
    throw ledger_.error(
        0, fmt::format("there is no variant {}; {}", shown(*options_.variant), choice_of_variants(entry)));
  }

  /// The list under a key, with an entry for each point. The file's other keys are accounted for.
  const std::vector<YamlNode>& rows_of(const Document& file, const char* key, std::string_view used) {
    ledger_.turn_to(file.source);
    ledger_.pass_over_keys(Place::commondata_key, file.root, std::array{UsedKeys{"", used}});
    const Setting list = file.top[key];
    if (list.is_list() && std::ssize(list.node().children) == count_) return list.node().children;
    throw list.error(
        fmt::format("expected a list of {} entries, as ndata says; is the file cut off?", count_));
  }

  double number_in(const YamlNode& node) const {
    if (const std::optional<double> number = parse_number(node.text)) return *number;
    throw ledger_.error(node.line, shown(node.text) + " is not a finite number; correct it");
  }

  std::vector<double> read_values(const std::string& name) {
    const Document file(text_of_, data_.file, name);
    std::vector<double> values;
    for (const YamlNode& row : rows_of(file, "data_central", "data_central"))
      values.push_back(number_in(row));
    return values;
  }

  struct Variable {
    Role role = Role::ignore;
    double unit = 1;
  };

  Variable variable_of(const YamlNode& node, const Setting& variables) {
    names_.push_back(node.key);
    // Older folders number their variables.
    const std::string name = node.key == "k1"   ? "x"
                             : node.key == "k2" ? "Q2"
                             : node.key == "k3" ? "y"
                                                : node.key;
    const std::optional<Role> given = given_role(node.key, options_);
    const std::optional<Role> role = given ? given : column_role(name, options_);
    if (!role) ledger_.pass_over(Place::variable, node.key, node.line);
    if (!role || !is_coordinate(role)) return {};
    return {*role, coordinate_unit(with_unit(name, variables[node.key]), *role, ledger_, node.line)};
  }

  void read_points(const Setting& kinematics, const std::vector<double>& values,
                   const SettledMeaning& meaning) {
    const Document file(text_of_, data_.file, kinematics["file"].text());
    std::map<std::string, Variable> variables;
    for (const YamlNode& bin : rows_of(file, "bins", "bins")) {
      Coordinates at;
      for (const YamlNode& own : bin.children) {
        if (!variables.contains(own.key)) variables[own.key] = variable_of(own, kinematics["variables"]);
        const Role role = variables[own.key].role;
        const double unit = variables[own.key].unit;
        if (role == Role::ignore) continue;
        ledger_.pass_over_keys(Place::commondata_key, own, kBinKeys);
        const auto part = [&](const char* key) {
          return own.text_of(key).empty() ? std::nullopt : std::optional(unit * number_in(*own.find(key)));
        };
        const std::optional<double> low = part("min");
        const std::optional<double> high = part("max");
        // A y of 0 stands for one that is not known.
        if (const std::optional<double> middle = part("mid"); middle && (role != Role::y || *middle != 0))
          at.set(role, *middle, own.key);
        else if (low && high && *high != 0)
          at.set(role, (*low + *high) / 2, own.key,
                 low == high ? Coordinates::Kind::exact : Coordinates::Kind::middle_of_bin);
      }
      points_.add(at, meaning, values[data_.points.size()], bin.line);
    }
  }

  /// A source of type CORR belongs to its data set, and one of any other type is shared by that name.
  ErrorKind kind_of(const Setting& definition) {
    names_.push_back(definition.key());
    ledger_.pass_over_keys(Place::commondata_key, definition.node(), kDefinitionKeys);
    const bool is_additive = definition["treatment"].choice({"ADD", "MULT"}) == 0;
    const std::string type = definition["type"].text();
    const std::string word = lower(type);
    ErrorKind kind{is_additive ? Role::additive : Role::correlated, type, ErrorKind::Origin::format};
    if (word == "skip") kind.role = Role::ignore;
    if (is_among(word, {"uncorr", "theoryuncorr"}))
      kind.role = lower(definition.key()).starts_with("stat") ? Role::stat
                  : is_additive                               ? Role::fixed
                                                              : Role::sys;
    if (is_among(word, {"skip", "uncorr", "theoryuncorr", "corr", "theorycorr"}))
      kind.label = definition.key();
    if (given_role(definition.key(), options_)) kind.origin = ErrorKind::Origin::options;
    kind.role = given_role(definition.key(), options_).value_or(kind.role);
    if (kind.role >= Role::correlated && kind.label != type) kind.label = data_.name + " " + kind.label;
    return kind;
  }

  /// All errors are absolute, whatever their treatment.
  void read_errors(const std::string& name) {
    const Document file(text_of_, data_.file, name);
    const std::vector<YamlNode>& rows = rows_of(file, "bins", "bins definitions");
    std::map<std::string_view, std::optional<std::size_t>> places;
    for (const Setting& definition : file.top["definitions"].entries()) {
      const ErrorKind kind = kind_of(definition);
      places[definition.key()] =
          kind.role < Role::stat ? std::nullopt : std::optional(points_.new_place(kind, definition.line()));
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].children.size() != places.size())
        throw ledger_.error(rows[i].line,
                            fmt::format("this bin has {} errors for {} definitions; give each once",
                                        rows[i].children.size(), places.size()));
      for (const YamlNode& error : rows[i].children) {
        const auto found = places.find(error.key);
        if (found == places.end())
          throw ledger_.error(error.line, shown(error.key) + " is not among the definitions; add it there");
        if (const std::optional<std::size_t> place = found->second)
          points_.set_error(*place, i, number_in(error));
      }
    }
  }

  const FolderReader& text_of_;
  DataOptions options_;
  DataSet& data_;
  Ledger& ledger_;
  Document metadata_;
  PointCollector points_;
  std::ptrdiff_t count_ = 0;
  std::vector<std::string> names_;  ///< Of the variables and the errors.
};

}  // namespace

void read_commondata(const FolderReader& text_of, const DataOptions& options, DataSet& data, Ledger& ledger) {
  CommondataReader(text_of, options, data, ledger).read();
}

}  // namespace partonflow::detail::inline data
