#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace partonflow::detail::inline numerics {

/// Vector kernels work on chunks of this many doubles, whatever the processor's own width.
inline constexpr std::ptrdiff_t kChunk = 8;

constexpr std::ptrdiff_t chunks_for(std::ptrdiff_t count) { return (count + kChunk - 1) / kChunk; }
constexpr std::ptrdiff_t padded(std::ptrdiff_t count) { return chunks_for(count) * kChunk; }

/// Aligns to cache lines, and leaves new elements unset unless a value is given.
template <class T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  LineAllocator() = default;
  template <class U>
  LineAllocator(const LineAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kLine)); }
  void deallocate(T* data, std::size_t /*count*/) { ::operator delete(data, kLine); }
  void construct(T* /*place*/) {}
  void construct(T* place, const T& value) { *place = value; }
  bool operator==(const LineAllocator&) const = default;
};

using Buffer = std::vector<double, LineAllocator<double>>;

}  // namespace partonflow::detail::inline numerics
