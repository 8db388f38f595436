#include "solver/input_errors.hpp"

namespace partonflow::detail::inline solver {

void lay_out_errors(const Layout& layout, const double* samples, Index pattern, double* out, Index stride) {
  layout.grids->unpack_nearest(samples, layout.columns, pattern == 0, out, stride);
  // Errors of one sign add up towards small x, where their mean counts. Those that alternate grow where the
  // evolution goes down.
  for (Index c = 0; pattern == 1 && c < layout.columns; ++c) {
    for (Index i = 1; i < layout.grid().size(); i += 2) out[c * stride + i] *= -1;
  }
}

void store_errors(TableData& table, Index pattern, const Sweep& sweep, Index i, const Sweep* without,
                  double share) {
  const Layout& layout = *table.layout;
  const Index stride = layout.grid().stride();
  for (Index s = 0; s < std::ssize(layout.route); ++s) {
    Buffer& errors = table.slabs[s].input_errors;
    errors.resize(kErrorPatterns * layout.checked * stride);
    for (Index c = 0; c < layout.checked; ++c) {
      double* out = &errors[(pattern * layout.checked + c) * stride];
      std::copy_n(sweep.end(s, i)[c], stride, out);
      for (Index node = 0; without != nullptr && node < stride; ++node)
        out[node] = (out[node] - without->end(s, i)[c][node]) / share;
    }
  }
}

}  // namespace partonflow::detail::inline solver
