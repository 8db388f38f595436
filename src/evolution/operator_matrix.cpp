// An operator's matrices, for other programs.
#include <fmt/core.h>

#include <algorithm>

#include "evolution/flavour_problem.hpp"
#include "evolution/operator_data.hpp"
#include "evolution/physics.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/operator.hpp"
#include "qcd/flavours14.hpp"
#include "solver/multiplication.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

/// Calls `take(column, table)` with the evolution of each flavour that is 1 at one node and 0 at the others.
template <class Take>
void evolve_unit_inputs(const OperatorData& data, Take take) {
  require_no_given_columns(data.model.given);
  const Layout& layout = *data.layout;
  const Index nodes = layout.grid().size() - 1;
  const Index flavours = layout.checked;
  Sweep sweep(data.model, layout.route, layout.grids->main());
  Multiplication product(data.matrices.main, layout.grid());
  std::vector<TableData> tables(flavours);
  std::vector<TableData*> targets;
  for (TableData& table : tables) {
    table.reset(data.layout);
    targets.push_back(&table);
  }
  for (Index node = 0; node < nodes; ++node) {
    if (const auto& checkpoint = data.direct.options().checkpoint) checkpoint();
    double* units = sweep.start(flavours, 0);
    std::fill_n(units, flavours * sweep.column_stride(), 0.0);
    for (Index f = 0; f < flavours; ++f)
      units[f * (sweep.column_stride() + layout.grid().stride()) + node + 1] = 1;
    sweep.run(product, targets);
    for (Index f = 0; f < flavours; ++f) take(f * nodes + node, tables[f]);
  }
}

}  // namespace
}  // namespace detail::inline evolution

using detail::Index;

std::vector<double> Operator::x_nodes() const {
  const std::span<const double> x =
      data_->layout->grids->sample_points(false).first(data_->layout->grid().size() - 1);
  std::vector<double> nodes(x.begin(), x.end());
  nodes.back() = data_->layout->x_min;
  return nodes;
}

std::vector<double> Operator::matrix(Scale scale) const {
  const detail::Layout& layout = *data_->layout;
  const detail::Position position = position_of(layout, scale);
  const Index nodes = layout.grid().size() - 1;
  const Index side = layout.checked * nodes;
  std::vector<double> result(side * side);
  detail::evolve_unit_inputs(*data_, [&](Index column, const detail::TableData& table) {
    const detail::Buffer values = table.columns_at(position);
    for (Index row = 0; row < side; ++row)
      result[row * side + column] = values[row / nodes * layout.grid().stride() + row % nodes + 1];
  });
  return result;
}

std::vector<double> Operator::matrices(std::span<const Scale> scales, std::span<const double> x) const {
  const detail::Layout& layout = *data_->layout;
  const Index flavours = layout.checked;
  const Index columns = flavours * (layout.grid().size() - 1);
  const Index points = std::ssize(x);
  const double bytes = 1.0 * sizeof(double) * scales.size() * flavours * points * columns;
  if (bytes > detail::kMostOperatorBytes) {
    throw InputError(fmt::format(
        "the matrices would take {:.1f} GB, and the limit is {:.0f} GB; ask for fewer scales or x at once",
        bytes / 1e9, detail::kMostOperatorBytes / 1e9));
  }
  std::vector<detail::Position> positions;
  for (const Scale& scale : scales) positions.push_back(position_of(layout, scale));
  std::vector<double> u;
  for (const double one : x) u.push_back(layout.u_of(one));
  std::vector<double> result(scales.size() * flavours * points * columns);
  detail::evolve_unit_inputs(*data_, [&](Index column, const detail::TableData& table) {
    detail::Flavours14 xf;
    for (Index s = 0; s < std::ssize(positions); ++s) {
      for (Index i = 0; i < points; ++i) {
        table.interpolate(positions[s], u[i], xf.values.data());
        for (Index f = 0; f < flavours; ++f)
          result[((s * flavours + f) * points + i) * columns + column] = xf.values[f];
      }
    }
  });
  return result;
}

}  // namespace partonflow
