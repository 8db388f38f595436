#include "card/data_block.hpp"

#include "card/card_data.hpp"

namespace partonflow::detail::inline card {
namespace {

void read_options(const Setting& block, const std::filesystem::path& folder, std::vector<std::string> keys,
                  CompareOptions& options) {
  keys.insert(keys.end(), {"observable", "target", "x_min", "x_max", "q2_min", "q2_max", "w2_min",
                           "normalisation_error", "isoscalar", "series", "columns", "covariance"});
  block.allow(keys);
  if (block["observable"]) options.observable = block["observable"].text();
  if (block["target"]) options.target = block["target"].text();
  options.x_min = block["x_min"].number_or(options.x_min);
  options.x_max = block["x_max"].number_or(options.x_max);
  if (block["q2_min"]) options.q2_min = block["q2_min"].number();
  options.q2_max = block["q2_max"].number_or(options.q2_max);
  options.w2_min = block["w2_min"].number_or(options.w2_min);
  options.normalisation_error = block["normalisation_error"].number_or(options.normalisation_error);
  if (block["isoscalar"]) options.isoscalar = block["isoscalar"].flag();
  if (block["series"]) {
    options.series.clear();
    for (const Setting& number : block["series"].items()) options.series.push_back(number.integer());
  }
  if (block["columns"]) {
    for (const Setting& column : block["columns"].entries()) options.columns[column.key()] = column.text();
  }
  if (block["covariance"]) options.covariance = folder / block["covariance"].text();
}

template <class... T>
void take_given(const CompareOptions& given, CompareOptions& options, T CompareOptions::*... fields) {
  const CompareOptions usual;
  ((options.*fields = given.*fields == usual.*fields ? options.*fields : given.*fields), ...);
}

}  // namespace

DataBlock::DataBlock(const Setting& block, const std::filesystem::path& folder, const CompareOptions& given,
                     const std::vector<std::filesystem::path>& more_files) {
  using O = CompareOptions;
  read_options(block, folder, {"files", "chi2"}, common);
  if (block["chi2"])
    common.chi2 = static_cast<Chi2Form>(block["chi2"].choice({"covariance", "hera", "uncorrelated"}));
  take_given(given, common, &O::observable, &O::target, &O::x_min, &O::x_max, &O::q2_min, &O::q2_max,
             &O::w2_min, &O::normalisation_error, &O::errors, &O::isoscalar, &O::series, &O::columns,
             &O::covariance, &O::chi2);
  common.checkpoint = given.checkpoint;
  for (const Setting& entry : block["files"].is_empty() ? std::vector<Setting>() : block["files"].items()) {
    files.push_back({folder / (entry.is_map() ? entry["file"] : entry).text(), common});
    if (entry.is_map()) read_options(entry, folder, {"file"}, files.back().options);
  }
  for (const std::filesystem::path& path : more_files) files.push_back({path, common});
}

std::vector<std::filesystem::path> all_files(const CardData& card) {
  std::vector<std::filesystem::path> paths = card.files;
  for (const DataFile& file : DataBlock(card.top()["data"], card.folder).files) {
    paths.push_back(std::filesystem::absolute(file.path));
    if (file.options.covariance) paths.push_back(std::filesystem::absolute(*file.options.covariance));
  }
  return paths;
}

}  // namespace partonflow::detail::inline card
