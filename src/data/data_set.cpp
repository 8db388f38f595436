#include <fmt/format.h>

#include <cmath>

#include "data/point_collector.hpp"
#include "data/readers.hpp"
#include "settings/notices.hpp"
#include "text/delimited.hpp"

namespace partonflow {
namespace detail::inline data {
namespace {

constexpr std::size_t kLargestCovariance = 2000;
/// YAML takes about thirty times its size in memory.
constexpr std::size_t kLargestCommondata = 32 * kMegabyte;

std::vector<double> read_covariance(const std::filesystem::path& file, std::size_t size) {
  const std::string source = file.string();
  if (size > kLargestCovariance)
    throw InputError(fmt::format("{}: a covariance matrix has at most {} rows; split the data", source,
                                 kLargestCovariance));
  const std::string text = read_text(file, kLargestTable);
  const std::string remedy =
      fmt::format("give a row of {0} numbers for each of the {0} points, before any cut", size);
  std::vector<double> matrix;
  for (const Line& line : lines_of(text)) {
    if (is_comment(line.text)) continue;
    const std::vector<std::string_view> words = words_of(line.text, " \t,;");
    if (words.size() != size || matrix.size() == size * size)
      throw error_at(source, line.number, "this row does not fit the data; " + remedy);
    for (const std::string_view word : words) {
      const std::optional<double> value = parse_number(word);
      if (!value) throw error_at(source, line.number, shown(word) + " is not a finite number; " + remedy);
      matrix.push_back(*value);
    }
  }
  if (matrix.size() != size * size) throw InputError(fmt::format("{}: rows are missing; {}", source, remedy));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(matrix[i * size + j] - matrix[j * size + i]) <=
          1e-6 * std::sqrt(matrix[i * size + i] * matrix[j * size + j]))
        continue;
      throw InputError(
          fmt::format("{}: the matrix is not symmetric in rows {} and {}, or a variance is negative; give "
                      "the whole covariance matrix",
                      source, j + 1, i + 1));
    }
  }
  return matrix;
}

bool is_xfitter(std::string_view text) {
  for (std::size_t at = text.find('&'); at != std::string_view::npos; at = text.find('&', at + 1)) {
    if (lower(text.substr(at, 5)) != "&data") continue;
    const std::size_t before = text.substr(0, at).find_last_not_of(" \t");
    if (before == std::string_view::npos || text[before] == '\n') return true;
  }
  return false;
}

void check_points(const DataSet& data) {
  if (data.points.empty()) throw InputError(data.file.string() + ": there are no data in this file");
  for (std::size_t i = 0; i < data.points.size(); ++i) {
    const Measurement& m = data.points[i];
    const double uncertainty = data.uncertainty(i);
    if (m.point.x <= 0 || m.q2 <= 0 || std::abs(m.point.polarisation.value_or(0)) > 1 ||
        m.point.sqrt_s.value_or(1) <= 0 || !std::isfinite(m.value + m.q2 + m.point.x + uncertainty)) {
      throw error_at(data.file.string(), m.line,
                     fmt::format("x is {} and Q2 is {}; both must be positive, as must an energy, and a "
                                 "polarisation lies between -1 and 1",
                                 m.point.x, m.q2));
    }
  }
}

void require_no_series(const std::filesystem::path& file, const DataOptions& options) {
  if (!options.series.empty())
    throw InputError(file.string() + ": only HEPData's tables have series; leave --series out");
}

/// Does what is the same for all formats, around the reader of one.
DataSet data_from(const std::filesystem::path& file, const DataOptions& options,
                  const std::function<void(DataSet&, Ledger&)>& read) {
  DataSet data{.name = file.stem().string(),
               .file = file,
               .isoscalar = options.isoscalar,
               .normalisation_error = options.normalisation_error};
  // Exports are all called Table1 and so on.
  if (lower(data.name).starts_with("table") && file.has_parent_path())
    data.name = (file.parent_path().filename() / file.stem()).string();
  Ledger ledger(data);
  read(data, ledger);
  if (options.covariance) {
    data.covariance = read_covariance(*options.covariance, data.points.size());
    data.sources.clear();
    for (Measurement& point : data.points) point.statistical = point.systematic = point.fixed = 0;
    warn_of_large_errors(data, "that of the covariance matrix", ledger);
  }
  check_points(data);
  Notices notices;
  notices.add(data.notices);
  data.notices = notices.all();
  data.warnings = notices.texts();
  return data;
}

std::vector<double> kept_of(const double* values, const std::vector<std::size_t>& kept) {
  std::vector<double> result;
  result.reserve(kept.size());
  for (const std::size_t i : kept) result.push_back(values[i]);
  return result;
}

}  // namespace

DataSet parse_data(const std::string& text, const std::filesystem::path& file, const DataOptions& options) {
  const auto read = contains(text, "dependent_variables")              ? read_hepdata_yaml
                    : text.starts_with("#:") || contains(text, "\n#:") ? read_hepdata_csv
                    : is_xfitter(text)                                 ? read_xfitter
                                                                       : read_plain_table;
  if (read == read_xfitter || read == read_plain_table) require_no_series(file, options);
  if (options.variant)
    throw InputError(file.string() + ": only folders of commondata have variants; leave --variant out");
  return data_from(file, options, [&](DataSet& data, Ledger& ledger) { read(text, options, data, ledger); });
}

DataSet parse_commondata(const FolderReader& text_of, const std::filesystem::path& folder,
                         const DataOptions& options) {
  require_no_series(folder, options);
  return data_from(folder, options,
                   [&](DataSet& data, Ledger& ledger) { read_commondata(text_of, options, data, ledger); });
}

}  // namespace detail::inline data

DataSet read_data(const std::filesystem::path& file, const DataOptions& options) {
  const std::filesystem::path folder = file.filename() == "metadata.yaml" ? file.parent_path() / "" : file;
  std::error_code ignored;
  if (folder == file && !std::filesystem::is_directory(file, ignored)) {
    detail::validate(options);
    return detail::parse_data(detail::read_text(file, detail::kLargestTable), file, options);
  }
  if (!std::filesystem::exists(folder / "metadata.yaml", ignored))
    throw InputError(file.string() +
                     ": a folder of commondata needs a metadata.yaml; for other data, name the file");
  DataOptions without_observable = options;
  without_observable.observable.reset();
  detail::validate(without_observable);
  const auto text_of = [&](const std::string& name) {
    return detail::read_text(folder / name, detail::kLargestCommondata);
  };
  return detail::parse_commondata(text_of, folder, options);
}

DataSet DataSet::cut(const Cuts& cuts) const {
  DataSet result = *this;
  result.points.clear();
  result.covariance.clear();
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double x = points[i].point.x;
    const double q2 = points[i].q2;
    const double w2 = cuts.nucleon_mass * cuts.nucleon_mass + q2 * (1 - x) / x;
    if (!(x >= cuts.x_min && x <= cuts.x_max && q2 >= cuts.q2_min * (1 - 1e-9) && q2 <= cuts.q2_max &&
          w2 >= cuts.w2_min))
      continue;
    kept.push_back(i);
    result.points.push_back(points[i]);
  }
  const Cuts before = this->cuts.value_or(cuts);
  result.cuts = {std::max(before.x_min, cuts.x_min),   std::min(before.x_max, cuts.x_max),
                 std::max(before.q2_min, cuts.q2_min), std::min(before.q2_max, cuts.q2_max),
                 std::max(before.w2_min, cuts.w2_min), cuts.nucleon_mass};
  result.points_cut += points.size() - kept.size();
  for (ErrorSource& source : result.sources) source.shifts = detail::kept_of(source.shifts.data(), kept);
  for (const std::size_t row : covariance.empty() ? std::vector<std::size_t>() : kept)
    std::ranges::copy(detail::kept_of(&covariance[row * points.size()], kept),
                      std::back_inserter(result.covariance));
  return result;
}

double DataSet::uncertainty(std::size_t point) const {
  const Measurement& m = points.at(point);
  double variance = m.statistical * m.statistical + m.systematic * m.systematic + m.fixed * m.fixed;
  if (!covariance.empty()) variance += covariance.at(point * (points.size() + 1));
  for (const ErrorSource& source : sources) variance += std::pow(source.shifts.at(point), 2);
  return std::sqrt(variance);
}

}  // namespace partonflow
