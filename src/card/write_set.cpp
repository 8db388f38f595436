// From a card to an LHAPDF set.
#include "card/data_block.hpp"
#include "card/members.hpp"
#include "partonflow/fit.hpp"
#include "sets/lhapdf/knots.hpp"
#include "sets/lhapdf/uncertainty.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

SetInfo info_of(const CardData& card, const Input& first, std::vector<std::string>& warnings) {
  const InputBlock& block = card.subject.block;
  SetInfo info = card.output.set_info;
  info.description =
      card.description.empty() ? "Evolved with partonflow from " + block.description : card.description;
  if (!block.set) return info;
  const SetData& set = block.set->data();
  const std::optional<int> particle = set["Particle"].optional_integer();
  if (!info.particle && (particle != 2212 || first.is_proton)) info.particle = particle;
  if (!block.is_whole_set || !set["ErrorType"]) return info;
  info.error_type = ErrorRule::parse(set["ErrorType"].text()) ? set["ErrorType"].text() : "custom";
  if (const double level = set["ErrorConfLevel"].number_or(0); level > 0) info.confidence_level = level;
  if (const std::optional<std::string> warning = error_type_warning(*block.set)) warnings.push_back(*warning);
  return info;
}

Options ranges_of(const CardData& card, const Input& first) {
  const OutputBlock& output = card.output;
  // The knots of a set or a table say little above x = 0.9, so no more is asked of them.
  Options ranges{.accuracy = card.accuracy, .x_max = first.origin ? 0.9 : kLargestWrittenX};
  if (!ranges.accuracy && !first.origin)
    ranges.accuracy = std::min(1e-5, output.set_info.accuracy.value_or(1) / 10);
  if (output.has_x) ranges.x_min = std::min(std::ranges::min(output.x), 0.1);
  if (!output.set_info.x_knots.empty())
    ranges.x_min = std::min(std::ranges::min(output.set_info.x_knots), 0.1);
  std::vector<double> scales = output.set_info.q_knots;
  if (scales.empty() && output.has_scales)
    std::ranges::transform(output.scales, std::back_inserter(scales), &Scale::q);
  if (scales.empty()) return ranges;
  ranges.q_min = std::min(std::ranges::min(scales), first.scale.q);
  ranges.q_max = std::max(std::ranges::max(scales), first.scale.q);
  return ranges;
}

/// With `members`, the card at each of those values of its parameters.
std::vector<std::string> write_members(const CardData& card, const std::vector<std::vector<double>>& members,
                                       const std::string& error_type, const std::filesystem::path& folder,
                                       const std::string& name, const RunOptions& options) {
  const Input first = card.subject.first().input;
  std::vector<std::string> warnings;
  SetInfo info = info_of(card, first, warnings);
  if (!error_type.empty()) info.error_type = error_type;
  SetWriter writer(folder, name, info);
  require_not_an_input(folder / name, all_files(card));
  TableRequest request{ranges_of(card, first), 1, options.threads, options.progress};
  request.options.checkpoint = options.checkpoint;
  const auto add = [&](const CardData& at) {
    for_each_table(at, at.subject, request, [&](std::size_t /*place*/, const Table& table) {
      merge_warnings(warnings, table.warnings());
      writer.add(table);
    });
  };
  if (members.empty()) add(card);
  request.progress = nullptr;
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (members[k].size() != card.parameters.size())
      throw InputError("a member needs a value for each of the card's parameters");
    add(card.at(members[k]));
    if (options.progress) options.progress(k + 1, members.size());
  }
  if (options.checkpoint) options.checkpoint();
  merge_warnings(warnings, writer.finish());
  return warnings;
}

}  // namespace
}  // namespace detail::inline card

std::vector<std::string> Card::write_set(const std::filesystem::path& directory, const std::string& name,
                                         const RunOptions& options) const {
  return data_->located([&] { return detail::write_members(*data_, {}, "", directory, name, options); });
}

std::vector<std::string> FitResult::write_set(const std::filesystem::path& directory, const std::string& name,
                                              const RunOptions& options) const {
  return card.data().located(
      [&] { return detail::write_members(card.data(), members, error_type, directory, name, options); });
}

}  // namespace partonflow
