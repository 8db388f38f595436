#include "evolution/operator_batch.hpp"

#include <algorithm>

#include "evolution/application.hpp"
#include "evolution/batch.hpp"
#include "solver/forecast.hpp"
#include "solver/grid_fit.hpp"
#include "solver/grid_union.hpp"

namespace partonflow::detail::inline evolution {
namespace {

/// The batch goes in stretches, after each of which its misses are counted. They grow, as threads wait at
/// their ends.
constexpr std::size_t kFirstStretch = 2 * kGroupSize;
constexpr std::size_t kGrowthOfStretch = 4;
constexpr std::size_t kLongestStretch = 256 * kGroupSize;

constexpr int kFewestMisses = 3;
/// Building an operator takes as long as about this many direct evolutions for each of its nodes.
constexpr double kEvolutionsPerNode = 0.7;
/// In nodes. A wider operator would slow the inputs that fitted by more than it gains on the others.
constexpr double kLargestWidening = 1.6;

/// The inputs of one stretch that were evolved directly, and the grids that they took.
class Misses {
 public:
  explicit Misses(const OperatorData& data) : data_(data) {}

  void note(const TableData& result) {
    // A grid that was fitted to one input's noise is of no use for another's.
    if (result.layout != data_.layout && !result.has_input_errors())
      grids_.push_back(result.layout->grid().pieces());
  }

  /// Nothing unless it would save time. `stretches_left` is the rest of the batch over this stretch.
  std::optional<OperatorData> wider_operator(double stretches_left) const {
    const Layout& narrow = *data_.layout;
    auto [pieces, served] = common_grid();
    // For the inputs yet to come.
    for (Piece& piece : pieces) piece.degree = std::min(piece.degree + 1, kHighestDegreeInX);
    if (served < kFewestMisses ||
        served * stretches_left < kEvolutionsPerNode * static_cast<double>(node_count(pieces)))
      return std::nullopt;
    const auto layout = std::make_shared<Layout>(narrow);
    layout->grids = std::make_shared<const GridPair>(pieces);
    layout->route = raised_route(narrow.route, kDemandingDegreesInQ);
    if (operator_bytes(*layout) > kMostOperatorBytes) return std::nullopt;
    return operator_on(layout, data_.direct, data_.model, data_.demand, data_.gain);
  }

 private:
  /// With the number of the misses that it serves. The easiest come first, so that one rough input cannot
  /// take all the nodes.
  std::pair<std::vector<Piece>, int> common_grid() const {
    std::vector<std::vector<Piece>> sorted = grids_;
    std::ranges::stable_sort(sorted, {}, node_count);
    const Grid& narrow = data_.layout->grid();
    GridUnion common;
    common.add(narrow.pieces());
    int served = 0;
    for (const std::vector<Piece>& grid : sorted) {
      GridUnion wider = common;
      wider.add(grid);
      if (static_cast<double>(node_count(wider.pieces())) >
          kLargestWidening * static_cast<double>(narrow.size()))
        continue;
      common = std::move(wider);
      ++served;
    }
    return {common.pieces(), served};
  }

  const OperatorData& data_;
  std::vector<std::vector<Piece>> grids_;
};

void run_stretch(const OperatorData& data, const Batch& batch, std::size_t first, std::size_t size,
                 Misses* misses) {
  const auto input = [&](std::size_t i) { return batch.input(first + i); };
  const auto result = [&](std::size_t i, const Table& table) {
    if (misses != nullptr) misses->note(table.data());
    batch.result(first + i, table);
  };
  run_batch({size, input, result, batch.threads}, kGroupSize, [&] {
    return [application = std::make_shared<Application>(data)](std::span<const Input> inputs) {
      return application->evolve(inputs);
    };
  });
}

}  // namespace

void run_operator_batch(const OperatorData& data, const Batch& batch) {
  require_functions(batch);
  std::size_t done = 0;
  for (std::size_t size = kFirstStretch; batch.size - done > 2 * size;
       size = std::min(kGrowthOfStretch * size, kLongestStretch)) {
    Misses misses(data);
    run_stretch(data, batch, done, size, &misses);
    done += size;
    const std::size_t left = batch.size - done;
    if (const auto wider = misses.wider_operator(static_cast<double>(left) / static_cast<double>(size)))
      return run_stretch(*wider, batch, done, left, nullptr);
  }
  run_stretch(data, batch, done, batch.size - done, nullptr);
}

}  // namespace partonflow::detail::inline evolution
