#include "solver/model.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace partonflow::detail::inline solver {
ColumnMap::ColumnMap(const Factors& factors, Index sources) {
  shares_.reserve(factors.size() * sources);
  for (const std::vector<double>& row : factors) {
    for (Index from = 0; from < sources; ++from) {
      if (row[from] != 0) shares_.push_back({from, row[from]});
    }
    row_ends_.push_back(std::ssize(shares_));
  }
}

void ColumnMap::apply(const double* in, double* out, Index length) const {
  std::array<const double*, kMostColumns> sources{};
  for (Index c = 0; c < std::ssize(row_ends_); ++c) sources[c] = in + c * length;
  Mixture m = mixture();
  m.sources = sources.data();
  m.chunks = length / kChunk;
  m.out = out;
  m.out_row = length;
  simd().mix(m);
}

void Stage::set_basis(const BasisChange& basis) {
  to_state = {basis.to_state, std::ssize(basis.to_state)};
  to_table = {basis.to_table, std::ssize(basis.to_table)};
  evolving_to_table = {basis.to_table, evolving};
}

Stages::Stages(std::vector<Stage> by_number) : list(std::move(by_number)) {
  const auto add = [&](const System& system) {
    for (Summand summand : system.kernels()) {
      summand.factor = 1;
      if (std::ranges::find(kernels, summand) == kernels.end()) kernels.push_back(summand);
    }
  };
  for (const Stage& stage : list) {
    std::ranges::for_each(stage.systems, add);
    if (stage.matching) add(*stage.matching);
  }
}

}  // namespace partonflow::detail::inline solver
