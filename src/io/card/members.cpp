#include "io/card/members.hpp"

#include "io/lhapdf/set_data.hpp"
#include "partonflow/operator.hpp"

namespace partonflow {
namespace detail {

void evolve_members(const CardData& card, const Options& options, const RunOptions& run,
                    const std::function<void(int member, const Table&)>& take) {
  constexpr std::size_t kWorthAnOperator = 40;
  const std::vector<int>& members = card.subject.block.members;
  std::vector<Theory> theories;
  for (const int member : members) {
    if (run.checkpoint) run.checkpoint();
    theories.push_back(card.theory(member));
  }
  const Evolver first(theories.front(), options);
  for (std::size_t start = 0, end = 0; start < members.size(); start = end) {
    while (end < members.size() && theories[end] == theories[start]) ++end;
    const Batch batch{end - start,
                      [&](std::size_t i) {
                        if (run.checkpoint) run.checkpoint();
                        return card.subject.input(members[start + i]);
                      },
                      [&](std::size_t i, const Table& table) {
                        take(members[start + i], table);
                        if (run.progress) run.progress(start + i + 1, members.size());
                      },
                      run.threads};
    const Evolver evolver = first.with_theory(theories[start]);
    if (batch.size >= kWorthAnOperator && !theories[start].recombination) {
      Operator(evolver, batch.input(0)).evolve(batch);
    } else {
      evolver.evolve(batch);
    }
  }
}

}  // namespace detail

std::vector<std::string> Card::write_set(const std::filesystem::path& directory, const std::string& name,
                                         const RunOptions& options) const {
  const detail::CardData& card = *data_;
  return card.located([&] {
    const Input first = card.subject.input();
    const detail::InputBlock& block = card.subject.block;
    SetInfo info = card.output.set_info;
    info.description =
        card.description.empty() ? "Evolved with partonflow from " + block.description : card.description;
    if (block.set) {
      const detail::SetData& set = block.set->data();
      const std::optional<int> particle = set["Particle"].optional_integer();
      if (!info.particle && (particle != 2212 || first.is_proton)) info.particle = particle;
      if (block.is_whole_set && set["ErrorType"]) info.error_type = detail::lower(set["ErrorType"].text());
      if (block.is_whole_set) info.confidence_level = set["ErrorConfLevel"].number_or(kOneSigma);
    }
    // LHAPDF's interpolation is followed up to x = 0.7, and rough sets bear no more.
    Options ranges{
        .accuracy = card.accuracy, .x_max = block.set ? 0.7 : 0.9, .checkpoint = options.checkpoint};
    if (card.output.has_x) ranges.x_min = std::min(std::ranges::min(card.output.x), 0.1);
    if (card.output.has_scales) {
      const auto [low, high] = std::ranges::minmax(card.output.scales, {}, &Scale::q);
      ranges.q_min = std::min(low.q, first.scale.q);
      ranges.q_max = std::max(high.q, first.scale.q);
    }
    SetWriter writer(directory, name, info);
    std::vector<std::string> warnings;
    evolve_members(card, ranges, options, [&](int /*member*/, const Table& table) {
      detail::merge_warnings(warnings, table.warnings());
      writer.add(table);
    });
    if (options.checkpoint) options.checkpoint();
    detail::merge_warnings(warnings, writer.finish());
    return warnings;
  });
}

}  // namespace partonflow
