#include "numerics/system.hpp"

#include <algorithm>

namespace partonflow::detail::inline numerics {

Index System::weight_count() const {
  Index count = 0;
  for (const Term& term : terms) count = std::max(count, term.first_weight + std::ssize(term.layers));
  return count;
}

KernelSum System::kernels() const {
  KernelSum all;
  for (const Term& term : terms) {
    for (const KernelSum& layer : term.layers) all.insert(all.end(), layer.begin(), layer.end());
  }
  return all;
}

System System::resized(Index old_width, Index new_width) const {
  const auto resize = [&](Index columns_before) { return columns_before / old_width * new_width; };
  System result{resize(first), resize(columns)};
  for (const Term& term : terms) {
    result.terms.push_back({term.layers, resize(term.from), resize(term.to), resize(term.count),
                            term.first_weight, term.factor});
  }
  return result;
}

GridSystem::GridSystem(const System& system, const KernelMatrices& matrices)
    : system_(&system), grid_(&matrices.grid()), weight_count_(system.weight_count()) {
  enum class Use { none, set, added };
  std::vector<Use> uses(weight_count_ * system.columns, Use::none);
  for (const Term& term : system.terms) {
    std::vector<KernelSum> layers = term.layers;
    for (KernelSum& layer : layers) layer = term.factor * std::move(layer);
    stacks_.push_back(&matrices.stack(layers));
    const auto use = [&](Index k) -> Use& {
      return uses[(term.first_weight + k / term.count) * system.columns + term.to + k % term.count];
    };
    const Index places = term.count * std::ssize(term.layers);
    bool adds = false;
    for (Index k = 0; k < places; ++k) adds = adds || use(k) != Use::none;
    for (Index k = 0; k < places; ++k) use(k) = use(k) != Use::none ? use(k) : adds ? Use::added : Use::set;
    adds_.push_back(adds);
  }
  for (Index place = 0; place < std::ssize(uses); ++place) {
    if (uses[place] != Use::set) unwritten_.push_back(place);
  }
}

void GridSystem::apply(const double* columns, double* out) const {
  const Index stride = grid_->stride();
  const Index block = system_->columns * stride;
  for (const Index place : unwritten_) std::fill_n(out + place * stride, stride, 0.0);

  for (std::size_t t = 0; t < stacks_.size(); ++t) {
    const Term& term = system_->terms[t];
    stacks_[t]->apply(columns + term.from * stride, term.count, stride,
                      out + term.first_weight * block + term.to * stride, block, adds_[t]);
  }
}

}  // namespace partonflow::detail::inline numerics
