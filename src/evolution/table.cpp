#include "partonflow/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "evolution/physics.hpp"
#include "evolution/sum_errors.hpp"
#include "evolution/table_values.hpp"
#include "partonflow/errors.hpp"
#include "solver/point_reader.hpp"

namespace partonflow {

namespace detail::inline evolution {
namespace {

using ColumnValues = std::array<double, kPatchColumns>;

inline void read_columns(const TableData& table, const PointReader& reader, double x, const Scale& scale,
                         ColumnValues& values) {
  const PointReader::Stretch* stretch = reader.stretch_around(scale.q);
  if (stretch != nullptr && reader.has_patch_at(x) && scale.nf.value_or(stretch->stage) == stretch->stage) {
    reader.read(*stretch, -std::log(x), Clock{stretch->pole}.time(scale.q), values.data());
  } else {
    table.interpolate(position_of(*table.layout, scale), table.layout->u_of(x), values.data());
  }
}

}  // namespace

void require_photon(const Table& table) {
  if (!table.theory().qed) throw InputError("there is no photon without QED; give theory.qed", "theory.qed");
}

}  // namespace detail::inline evolution

using detail::Index;

Table::Table(std::shared_ptr<const detail::TableData> data)
    : data_(std::move(data)),
      reader_(data_ ? std::make_shared<const detail::PointReader>(*data_) : nullptr) {}

Partons Table::xf(double x, Scale scale) const {
  detail::ColumnValues values;
  detail::read_columns(*data_, *reader_, x, scale, values);
  Partons result;
  std::copy_n(values.begin(), kFlavourCount, result.values.begin());
  return result;
}

double Table::xf(Flavour flavour, double x, Scale scale) const {
  if (flavour == Flavour::photon) detail::require_photon(*this);
  detail::ColumnValues values;
  detail::read_columns(*data_, *reader_, x, scale, values);
  return values.at(index_of(flavour));
}

double Table::xf(const Partons& weights, double x, Scale scale) const {
  const Partons all = xf(x, scale);
  return std::inner_product(all.values.begin(), all.values.end(), weights.values.begin(), 0.0);
}

Partons Table::error(double x, Scale scale) const {
  Partons result = xf(x, scale);
  const detail::Position position = position_of(*data_->layout, scale);
  const double u = data_->layout->u_of(x);
  // Flavours are made from sums and differences, so one that should be zero holds the rounding of the others.
  constexpr double kRoundingOfLargest = 1e-13;
  const double rounding =
      kRoundingOfLargest *
      std::abs(std::ranges::max(result.values, {}, [](double value) { return std::abs(value); }));
  for (Index c = 0; c < kFlavourCount; ++c) {
    double& value = result.values[c];
    value = std::max(data_->error(position, c, u, value), value == 0 ? 0 : rounding) +
            data_->input.relative_error * std::abs(value);
  }
  return result;
}

double Table::error(Flavour flavour, double x, Scale scale) const {
  if (flavour != Flavour::photon) return error(x, scale)[flavour];
  const double value = xf(flavour, x, scale);
  return data_->error(position_of(*data_->layout, scale), index_of(flavour), data_->layout->u_of(x), value) +
         data_->input.relative_error * std::abs(value);
}

double Table::error(const Partons& weights, double x, Scale scale) const {
  return detail::SumErrors(*data_, position_of(*data_->layout, scale), weights)
      .at(data_->layout->u_of(x), xf(x, scale));
}

int Table::nf(Scale scale) const { return flavours_at(*data_->layout, scale); }

double Table::alpha_s(Scale scale) const {
  const int flavours = nf(scale);
  return 2 * detail::kPi * physics_of(*data_->layout).coupling.a_beside(scale.q, flavours);
}

double Table::moment(const Partons& weights, double n, Scale scale) const {
  return moment_with_error(weights, n, scale).value;
}

double Table::moment(Flavour flavour, double n, Scale scale) const {
  if (flavour == Flavour::photon) return photon_moment(n, scale).value;
  Partons weights;
  weights[flavour] = 1;
  return moment(weights, n, scale);
}

double Table::momentum(Scale scale) const {
  Partons weights;
  weights.values.fill(1);
  return moment(weights, 2, scale) + (theory().qed ? moment(Flavour::photon, 2, scale) : 0);
}

double Table::valence_number(Flavour quark, Scale scale) const {
  if (quark == Flavour::photon) return 0;
  Partons weights;
  weights[quark] += 1;
  weights[static_cast<Flavour>(-static_cast<int>(quark))] -= 1;
  return moment(weights, 1, scale);
}

Moment Table::tensor_charge(Scale scale) const {
  if (theory().kind != Kind::transversity) {
    throw InputError(
        fmt::format("the tensor charge needs transversity, but theory.kind is {}", name_of(theory().kind)),
        "theory.kind");
  }
  Partons weights;
  weights[Flavour::u] = weights[Flavour::dbar] = 1;
  weights[Flavour::ubar] = weights[Flavour::d] = -1;
  return moment_with_error(weights, 1, scale);
}

double Table::accuracy() const { return std::min(data_->accuracy, 1.0); }
AccuracyScope Table::accuracy_scope() const { return data_->scope; }
const std::vector<std::string>& Table::warnings() const { return data_->notices.texts(); }
const std::vector<Notice>& Table::notices() const { return data_->notices.all(); }
const Theory& Table::theory() const { return physics_of(*data_->layout).theory; }
int Table::mass_number() const { return data_->input.mass_number; }
std::optional<int> Table::protons() const { return data_->input.protons; }
double Table::x_min() const { return data_->layout->x_min; }
double Table::q_min() const { return data_->layout->q_range().first; }
double Table::q_max() const { return data_->layout->q_range().second; }

}  // namespace partonflow
