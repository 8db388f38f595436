#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "partonflow/evolver.hpp"

namespace partonflow {

namespace detail::inline evolution {
struct OperatorData;
}

/// Linear evolution from one starting scale, prepared once and applied to any input.
/// Every result is checked as a direct one is. An input that the operator's grid does not fit is evolved
/// directly, which is slower and as accurate. Immutable, and safe to share between threads.
class Operator {
 public:
  /// `example` gives the starting scale, and the grid is fitted to it. Throws InputError with recombination.
  Operator(const Evolver& evolver, const Input& example);

  /// Throws InputError if the input starts at another scale.
  Table evolve(const Input& input) const;
  /// Where many inputs miss, a wider operator is built once and takes the rest of that batch.
  void evolve(const Batch& batch) const;
  std::vector<Table> evolve(std::span<const Input> inputs, int threads = 0) const;
  /// False if the input is one that would be evolved directly.
  bool fits(const Input& input) const;

  /// The x at which matrix() takes and gives its values, falling.
  std::vector<double> x_nodes() const;
  /// Row-major, of side 13 n for n nodes, with index_of(flavour) * n + node as the index:
  /// xf at `scale` = matrix times xf at the start. With Theory::qed the side is 14 n, and the photon is last.
  std::vector<double> matrix(Scale scale) const;
  /// The same with its rows at any x, as [scale][flavour][x][flavour at the start][node]. One call for
  /// several scales is faster than one for each. Throws RangeError for an x below the last node.
  std::vector<double> matrices(std::span<const Scale> scales, std::span<const double> x) const;

  Scale start() const;  ///< Of its inputs.
  const Theory& theory() const;

  /// A versioned, checksummed format. Reading throws InputError for a damaged file, or for one whose theory
  /// is not `expected`.
  void save(const std::filesystem::path& path) const;
  static Operator load(const std::filesystem::path& path, const std::optional<Theory>& expected = {});
  std::string to_bytes() const;
  static Operator from_bytes(std::string_view bytes);

 private:
  explicit Operator(std::shared_ptr<const detail::OperatorData> data);
  std::shared_ptr<const detail::OperatorData> data_;
};

}  // namespace partonflow
