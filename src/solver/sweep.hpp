#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "solver/model.hpp"
#include "solver/table_data.hpp"

namespace partonflow::detail::inline solver {

/// The state at a slab's new nodes, for one panel of x nodes. Distances are in doubles.
struct PanelView {
  const double* values = nullptr;
  Index column = 0;
  Index input = 0;
  Index node = 0;
};

/// A way to evolve across slabs.
class Propagator {
 public:
  virtual ~Propagator() = default;
  /// Takes on `inputs` states, as [column][input][x node], which stay valid until the next call.
  virtual void start(Index slab, const double* state, Index inputs, Index new_nodes) = 0;
  /// The evolving columns. Asked for once for each panel, in order.
  virtual PanelView panel(Index panel) = 0;
};

/// Takes a group of inputs along a route on one grid, and keeps the values at the end of every slab.
class Sweep {
 public:
  Sweep(const Model& model, const Route& route, const KernelMatrices& matrices)
      : model_(model), route_(route), matrices_(matrices), ends_(route.size()), matchers_(route.size()) {}

  /// Where input i's first column goes before run(); its columns are column_stride() apart.
  double* start(Index inputs, Index i);
  Index column_stride() const { return inputs_ * matrices_.grid().stride(); }

  /// Without tables, only the slabs' ends are computed.
  void run(Propagator& propagator, std::span<TableData* const> tables = {});
  Columns end(Index slab, Index input) const {
    return {ends_[slab].data() + input * matrices_.grid().stride(), column_stride()};
  }

 private:
  /// A threshold's matching, widened to a number of inputs.
  struct Matcher {
    Matcher(const System& single, Index count, const KernelMatrices& matrices)
        : inputs(count),
          widened(count > 1 ? single.resized(1, count) : System()),
          on_grid(count > 1 ? widened : single, matrices) {}

    Index inputs;
    System widened;
    GridSystem on_grid;
  };

  void evolve(Index s, Propagator& propagator, std::span<TableData* const> tables);
  void match(Index s);
  /// Adds the matching of the state, with any slopes of the weights.
  void add_matching(const GridSystem& matching, std::span<const double> weights);
  /// Adds what the slopes make of the first input's part of `work_`.
  void add_slopes(std::span<const double> weights, double sign, Buffer& out) const;
  void undo_matching(const GridSystem& matching, std::vector<double> weights,
                     std::span<const Index> undone_once);
  void invert_matching(const GridSystem& matching, std::vector<double> weights);
  Index weight_count(std::span<const double> weights) const {
    return std::ssize(weights) / (1 + std::ssize(model_.moving));
  }

  const Model& model_;
  const Route& route_;
  const KernelMatrices& matrices_;
  Index inputs_ = 0;
  std::vector<Buffer> ends_;                        ///< [slab][column][input][x node]
  std::vector<std::unique_ptr<Matcher>> matchers_;  ///< By slab.
  Buffer state_;
  Buffer work_;
};

}  // namespace partonflow::detail::inline solver
