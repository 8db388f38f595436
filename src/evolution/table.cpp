#include "partonflow/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "evolution/table_data.hpp"
#include "numerics/quadrature.hpp"
#include "partonflow/errors.hpp"

namespace partonflow {

using detail::Index;

Table::Table(std::shared_ptr<const detail::TableData> data) : data_(std::move(data)) {}

Partons Table::xf(double x, Scale scale) const {
  Partons result;
  const detail::Layout& layout = *data_->layout;
  data_->interpolate(layout.position_of(scale), layout.u_of(x), 0, kFlavourCount, result.values.data());
  return result;
}

double Table::xf(Flavour flavour, double x, Scale scale) const {
  double result = 0;
  const detail::Layout& layout = *data_->layout;
  data_->interpolate(layout.position_of(scale), layout.u_of(x), index_of(flavour), 1, &result);
  return result;
}

Partons Table::error(double x, Scale scale) const {
  Partons result = xf(x, scale);
  const detail::Position position = data_->layout->position_of(scale);
  const double u = data_->layout->u_of(x);
  for (Index c = 0; c < kFlavourCount; ++c) result.values[c] = data_->error(position, c, u, result.values[c]);
  return result;
}

int Table::nf(Scale scale) const { return data_->layout->route[data_->layout->slab_at(scale)].nf; }

double Table::alpha_s(Scale scale) const {
  const int flavours = nf(scale);
  return 2 * detail::kPi * data_->layout->coupling.a(2 * std::log(scale.q), flavours);
}

double Table::moment(const Partons& weights, double n, Scale scale) const {
  if (!std::isfinite(n) || std::abs(n) > 30) {
    throw RangeError(fmt::format("the moment n is {}; it must lie between -30 and 30", n));
  }
  const detail::Position position = data_->layout->position_of(scale);
  double size = 0;
  const auto integrand = [&](double u) {
    Partons values;
    data_->interpolate(position, u, 0, kFlavourCount, values.values.data());
    double sum = 0;
    size = 0;
    for (const Flavour flavour : kFlavours) {
      const double term = weights[flavour] * values[flavour] * std::exp((1 - n) * u);
      sum += term;
      size += std::abs(term);
    }
    return sum;
  };
  detail::Quadrature quadrature;
  for (const detail::Piece& piece : data_->layout->grid().pieces()) {
    const double middle = (piece.from + piece.to) / 2;
    quadrature.add_gauss(piece.from, middle, 20);
    quadrature.add_gauss(middle, piece.to, 20);
  }
  double sum = 0;
  double total_size = 0;
  for (std::size_t k = 0; k < quadrature.nodes.size(); ++k) {
    sum += quadrature.weights[k] * integrand(quadrature.nodes[k]);
    total_size += quadrature.weights[k] * size;
  }

  const double end = -std::log(x_min());
  const double step = std::min(0.25, end / 8);
  const double before = integrand(end - step);
  const double last = integrand(end);
  const bool falls = last / before > 0 && last / before < 1;
  const double tail = falls ? last * step / std::log(before / last) : 0;
  // What does not fall must be too small to matter, as is the noise in q - qbar for a heavy quark.
  const double bulk = n > 1.5 ? total_size : std::max(std::abs(sum), std::min(total_size, 1.0));
  if (falls ? std::abs(tail) > 0.02 * bulk : std::abs(last) > std::max(1e-7, accuracy()) * bulk) {
    throw RangeError(fmt::format(
        "moment {} diverges, or too much of it lies below x = {}; evolve with a smaller x_min", n, x_min()));
  }
  return sum + tail;
}

double Table::moment(Flavour flavour, double n, Scale scale) const {
  Partons weights;
  weights[flavour] = 1;
  return moment(weights, n, scale);
}

double Table::momentum(Scale scale) const {
  Partons weights;
  weights.values.fill(1);
  return moment(weights, 2, scale);
}

double Table::valence_number(Flavour quark, Scale scale) const {
  Partons weights;
  weights[quark] += 1;
  weights[static_cast<Flavour>(-static_cast<int>(quark))] -= 1;
  return moment(weights, 1, scale);
}

double Table::accuracy() const { return data_->accuracy; }
const std::vector<std::string>& Table::warnings() const { return data_->warnings; }
const Theory& Table::theory() const { return data_->layout->theory; }
double Table::x_min() const { return data_->layout->x_min; }
double Table::q_min() const { return data_->layout->q_range().first; }
double Table::q_max() const { return data_->layout->q_range().second; }

}  // namespace partonflow
