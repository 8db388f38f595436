#include "numerics/series_terms.hpp"

#include <algorithm>
#include <cstring>

namespace partonflow::detail::inline numerics {
namespace {

/// The old values are not kept.
void make_room(Buffer& buffer, Index size) {
  if (std::ssize(buffer) < size) buffer = Buffer(size);
}

}  // namespace

void SeriesTerms::start(const SeriesSystem& system, const double* values, Index first_panel) {
  const Grid& grid = *system.grid;
  system_ = &system;
  first_panel_ = first_panel;
  panel_size_ = (system.columns + (system.squared ? system.width : 0)) * kChunk;
  term_size_ = grid.panels() * panel_size_;
  make_room(terms_, kSeriesTerms * term_size_);
  for (Index panel = first_panel; panel < grid.panels(); ++panel) {
    for (Index c = 0; c < system.columns; ++c) {
      std::memcpy(&terms_[panel * panel_size_ + c * kChunk], values + c * grid.stride() + panel * kChunk,
                  kChunk * sizeof(double));
    }
  }
  find_drives();
}

void SeriesTerms::find_drives() {
  drives_.clear();
  for (const SeriesSystem::Part& part : system_->parts) {
    const Drive own{part.first_weight, part.layers(), part.from, part.from + part.count};
    const auto same = std::ranges::find_if(drives_, [&](const Drive& drive) {
      return drive.first_weight == own.first_weight && drive.weights == own.weights;
    });
    if (same == drives_.end()) {
      drives_.push_back(own);
    } else {
      same->first_column = std::min(same->first_column, own.first_column);
      same->end_column = std::max(same->end_column, own.end_column);
    }
  }
}

void SeriesTerms::set_weights(const std::vector<Series>& weights) {
  weight_count_ = std::ssize(weights) / (1 + std::ssize(system_->moving));
  make_room(weighted_, weight_count_ * term_size_);
  reversed_.resize(weights.size() * kSeriesTerms);
  for (std::size_t w = 0; w < weights.size(); ++w)
    std::ranges::reverse_copy(weights[w].terms, &reversed_[w * kSeriesTerms]);
  for (Drive& drive : drives_) {
    const auto ends_in_zero = [&] {
      for (Index first = drive.first_weight; first < std::ssize(weights); first += weight_count_) {
        for (Index w = first; w < first + drive.weights; ++w) {
          if (weights[w][drive.weight_terms - 1] != 0) return false;
        }
      }
      return true;
    };
    while (drive.weight_terms > 1 && ends_in_zero()) --drive.weight_terms;
  }
}

void SeriesTerms::weigh(const Drive& drive, int k, Index end_panel) {
  const int depth = std::min(k + 1, drive.weight_terms);
  const bool takes_all = (drive.end_column - drive.first_column) * kChunk == panel_size_;
  const auto product = [&](Index first_weight, Index from, Index to) {
    return Product{
        .rows = drive.weights,
        .depth = depth,
        .chunks = end_panel - first_panel_,
        .left = &reversed_[(first_weight + 1) * kSeriesTerms - depth],
        .left_row = kSeriesTerms,
        .right = &terms_[(k + 1 - depth) * term_size_ + first_panel_ * panel_size_ + from * kChunk],
        .right_row = term_size_,
        .right_chunk = panel_size_,
        .out = &weighted_[drive.first_weight * term_size_ + first_panel_ * panel_size_ + to * kChunk],
        .out_row = term_size_,
        .out_chunk = panel_size_};
  };
  if (takes_all) {
    Product all = product(drive.first_weight, 0, 0);
    all.chunks *= panel_size_ / kChunk;
    all.right_chunk = all.out_chunk = kChunk;
    multiply(all);
  }
  for (Index c = drive.first_column; !takes_all && c < drive.end_column; ++c)
    multiply(product(drive.first_weight, c, c));
  for (Index m = 0; m < std::ssize(system_->moving); ++m) {
    for (Index c = drive.first_column; c < drive.end_column; c += system_->width) {
      Product slopes = product((m + 1) * weight_count_ + drive.first_weight, c, c + system_->moving[m]);
      slopes.accumulate = true;
      multiply(slopes);
    }
  }
}

void SeriesTerms::square(Index column, int k, Index end_panel) {
  const double* values = &terms_[first_panel_ * panel_size_ + column * kChunk];
  double* out = &terms_[k * term_size_ + first_panel_ * panel_size_ + system_->columns * kChunk];
  simd().square_series({values, term_size_}, k, end_panel - first_panel_, panel_size_, out);
  for (Index panel = first_panel_; panel < end_panel; ++panel, values += panel_size_, out += panel_size_) {
    for (Index tangent = kChunk; tangent < system_->width * kChunk; tangent += kChunk) {
      std::array<double, kChunk> sums{};
      for (int j = 0; j <= k; ++j) {
        for (Index i = 0; i < kChunk; ++i)
          sums[i] += values[j * term_size_ + i] * values[(k - j) * term_size_ + tangent + i];
      }
      for (Index i = 0; i < kChunk; ++i) out[tangent + i] = 2 * sums[i];
    }
  }
}

void SeriesTerms::add_term(int k, Index end_panel) {
  const Index first = first_panel_ * panel_size_;
  // A row reads the whole of its own piece.
  const Index read_panels = chunks_for(system_->grid->panel_depths()[end_panel - 1]);
  if (const std::optional<Index> squared = system_->squared) square(*squared, k, read_panels);
  for (const Drive& drive : drives_) weigh(drive, k, read_panels);
  double* term = &terms_[(k + 1) * term_size_];
  std::fill(term + first, term + term_size_, 0.0);
  for (const SeriesSystem::Part& part : system_->parts) add_part(part, 1.0 / (k + 1), end_panel, term);
}

void SeriesTerms::add_part(const SeriesSystem::Part& part, double factor, Index end_panel, double* term) {
  const double* product = &weighted_[part.first_weight * term_size_ + part.from * kChunk];
  const Index width = part.count * kChunk;
  if (part.kernels != nullptr) {
    LayerSum sum = part.kernels->layer_sum(first_panel_, end_panel);
    sum.rows = part.count;
    sum.in = product;
    sum.in_layer = term_size_;
    sum.panel_size = panel_size_;
    if (part.outputs.size() == 1) {
      sum.out = term + part.outputs.front().to * kChunk;
      sum.factor = factor * part.outputs.front().factor;
      return simd().add_layers(sum);
    }
    make_room(product_, term_size_);
    for (Index panel = first_panel_; panel < end_panel; ++panel)
      std::fill_n(&product_[panel * panel_size_], width, 0.0);
    product = sum.out = product_.data();
    simd().add_layers(sum);
  }
  for (const auto [to, share] : part.outputs) {
    for (Index place = first_panel_ * panel_size_; place < end_panel * panel_size_; place += panel_size_) {
      for (Index i = 0; i < width; ++i) term[place + to * kChunk + i] += factor * share * product[place + i];
    }
    // No matrix has a row for the node at x = 1.
    for (Index c = 0; c < part.count; ++c) term[(to + c) * kChunk] = 0;
  }
}

void SeriesTerms::sum(std::span<const double> offsets, int count, double* out, Index out_row) {
  const Grid& grid = *system_->grid;
  powers_.resize(offsets.size() * count);
  for (std::size_t r = 0; r < offsets.size(); ++r) {
    double power = 1;
    for (int k = 0; k < count; ++k, power *= offsets[r]) powers_[r * count + k] = power;
  }
  for (Index c = 0; c < system_->columns; ++c) {
    multiply({.rows = std::ssize(offsets),
              .depth = count,
              .chunks = grid.panels() - first_panel_,
              .left = powers_.data(),
              .left_row = count,
              .right = &terms_[first_panel_ * panel_size_ + c * kChunk],
              .right_row = term_size_,
              .right_chunk = panel_size_,
              .out = out + c * grid.stride() + first_panel_ * kChunk,
              .out_row = out_row});
  }
}

}  // namespace partonflow::detail::inline numerics
