#include "solver/point_reader.hpp"

#include <algorithm>
#include <memory>

namespace partonflow::detail::inline solver {

PointReader::PointReader(const TableData& table)
    : table_(table), largest_x_(std::exp(-table.layout->grid().pieces().front().to)) {
  const Layout& layout = *table.layout;
  for (const Piece& piece : std::span(layout.grid().pieces()).subspan(1)) {
    for (int part = 0; part < kPatchesPerSide; ++part)
      edges_.push_back(piece.from + piece.width() * part / kPatchesPerSide);
  }
  if (edges_.empty()) largest_x_ = 0;
  const Index per_stretch = std::ssize(edges_) * kPatchesPerSide;
  edges_.push_back(layout.grid().pieces().back().to);
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    const Slab& slab = layout.route[s];
    const auto [low, high] = std::minmax(slab.q_from, slab.q_to);
    const auto is_own = [&](double q) { return layout.running->stage_at(q) == slab.stage; };
    if (slab.degree == 0 || slab.time_to == slab.time_from || !is_own(low) ||
        !is_own(std::nextafter(high, 0)))
      continue;
    stretches_.push_back({s, slab.stage, low, high, slab.clock.pole, slab.time_from,
                          1 / (slab.time_to - slab.time_from), std::ssize(stretches_) * per_stretch});
  }
  std::ranges::sort(stretches_, {}, &Stretch::q_low);
  patches_ = std::vector<std::atomic<const Patch*>>(stretches_.size() * per_stretch);
}

PointReader::~PointReader() {
  for (const std::atomic<const Patch*>& patch : patches_) delete patch.load(std::memory_order_relaxed);
}

void PointReader::read(const Stretch& stretch, double u, double time, double* out) const {
  Index part_in_x = 0;
  for (std::size_t e = 1; e + 1 < edges_.size(); ++e) part_in_x += static_cast<Index>(u >= edges_[e]);
  const double along_x = (u - edges_[part_in_x]) / (edges_[part_in_x + 1] - edges_[part_in_x]);
  const double parts =
      kPatchesPerSide * std::clamp((time - stretch.time_from) * stretch.over_length, 0.0, 1.0);
  const int part_in_q = std::min(static_cast<int>(parts), kPatchesPerSide - 1);
  std::atomic<const Patch*>& place = patches_[stretch.first_patch + part_in_x * kPatchesPerSide + part_in_q];
  const Patch* patch = place.load(std::memory_order_acquire);
  if (patch == nullptr) patch = &make_patch(stretch, part_in_x, part_in_q, place);
  patch->evaluate(2 * along_x - 1, 2 * (parts - part_in_q) - 1, out);
}

const Patch& PointReader::make_patch(const Stretch& stretch, Index part_in_x, int part_in_q,
                                     std::atomic<const Patch*>& place) const {
  auto made = std::make_unique<const Patch>(table_, stretch.slab, 1 + part_in_x / kPatchesPerSide,
                                            static_cast<int>(part_in_x % kPatchesPerSide), part_in_q);
  const Patch* earlier = nullptr;
  return place.compare_exchange_strong(earlier, made.get(), std::memory_order_acq_rel) ? *made.release()
                                                                                       : *earlier;
}

}  // namespace partonflow::detail::inline solver
