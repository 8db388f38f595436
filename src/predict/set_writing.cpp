#include "predict/set_writing.hpp"

#include "evolution/batch.hpp"
#include "predict/table_maker.hpp"
#include "sets/lhapdf/knots.hpp"

namespace partonflow::detail::inline predict {
namespace {

Options ranges_of(const SetRequest& request, const Input& first) {
  const SetInfo& info = request.info;
  // The knots of a set or a table say little above x = 0.9, so no more is asked of them.
  Options ranges{
      .accuracy = request.accuracy, .x_max = first.origin ? 0.9 : kLargestWrittenX, .q_min = first.scale.q};
  if (!ranges.accuracy && !first.origin) ranges.accuracy = std::min(1e-5, info.accuracy.value_or(1) / 10);
  if (request.x_min) ranges.x_min = std::min(*request.x_min, 0.1);
  if (!info.x_knots.empty()) ranges.x_min = std::min(std::ranges::min(info.x_knots), 0.1);
  const std::vector<double>& scales = info.q_knots.empty() ? request.scales : info.q_knots;
  if (scales.empty()) return ranges;
  ranges.q_min = std::min(std::ranges::min(scales), first.scale.q);
  ranges.q_max = std::max(std::ranges::max(scales), first.scale.q);
  return ranges;
}

/// Only a fault of the request counts, since other distributions may yet take the place of these.
void try_first_member(const Hadron& hadron, SetRequest request, const std::filesystem::path& folder,
                      const std::string& name) {
  request.accuracy = request.info.accuracy = 1e-2;
  try {
    SetWriter(folder, name, request.info)
        .add(TableMaker(hadron, ranges_of(request, hadron.first.value().input)).table(0));
  } catch (const InputError& error) {
    if (error.key().starts_with("output")) throw;
  } catch (const BlowUpError&) {
    return;
  }
}

}  // namespace

Notices write_members(const Hadron& hadron, const SetRequest& request, const std::filesystem::path& folder,
                      const std::string& name, const RunOptions& options) {
  SetWriter writer(folder, name, request.info);
  require_not_an_input(folder / name, request.inputs);
  Notices notices = request.notices;
  if (request.is_trial) {
    try_first_member(hadron, request, folder, name);
    return notices;
  }
  Options ranges = ranges_of(request, hadron.first.value().input);
  ranges.checkpoint = options.checkpoint;
  TableMaker maker(hadron, ranges);
  const auto add = [&](std::size_t place, const Table& table) {
    notices.add(table.notices());
    writer.add(table);
    if (options.progress) options.progress(place + 1, hadron.members);
  };
  run_ranges({hadron.members, {}, add, options.threads}, maker.group_size(), [&] {
    return [&](std::size_t first, std::size_t count) { return maker.tables(first, count); };
  });
  if (options.checkpoint) options.checkpoint();
  for (const std::string& text : writer.finish()) notices.add(Code::written_set, Severity::doubt, text);
  return notices;
}

}  // namespace partonflow::detail::inline predict
