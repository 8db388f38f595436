#pragma once

#include <memory>

#include "numerics/taylor.hpp"
#include "solver/solver.hpp"

namespace partonflow::detail::inline solver {

/// The solution on one discretisation. Keeps a reference to the problem.
class Attempt {
 public:
  /// Samples the input; nothing is evolved yet.
  Attempt(const Problem& problem, Demand demand, const Source& source, std::shared_ptr<const GridPair> grids,
          Route route, double safety);

  /// How well the grid follows the input, which is known before anything is evolved.
  struct Preview {
    bool is_hopeless = false;  ///< Evolving on this grid would be wasted.
    /// By piece, the error over what the demand allows. Above x_max, over what it allows there.
    std::vector<double> misfits;
  };
  Preview preview() const;
  /// `tolerance` is that of the steps in Q.
  void run(double tolerance);

  const std::shared_ptr<TableData>& table() const { return table_; }
  const Layout& layout() const { return *layout_; }
  const Sweep& check() const { return check_; }
  const std::vector<Excess>& excesses() const { return excesses_; }
  const std::optional<Spoilage>& spoilage() const { return spoilage_; }
  /// Falls as long as any place gains, even if the worst one cannot.
  double shortfall() const;

 private:
  void integrate(Sweep& sweep, const KernelMatrices& matrices, double tolerance,
                 std::span<TableData* const> tables = {}) const;
  void evolve_input_errors(double tolerance);

  const Problem& problem_;
  Demand demand_;
  std::shared_ptr<const Layout> layout_;
  std::shared_ptr<TableData> table_;
  Sweep main_;
  Sweep check_;
  std::vector<WeightsAt> weights_;  ///< By slab.
  std::vector<Excess> excesses_;
  std::optional<Spoilage> spoilage_;
};

}  // namespace partonflow::detail::inline solver
