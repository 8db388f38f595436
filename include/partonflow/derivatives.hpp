#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "partonflow/dis.hpp"
#include "partonflow/evolver.hpp"

// Derivatives of distributions and predictions: docs/derivatives.md.
namespace partonflow {

namespace detail::inline evolution {
struct DerivativeData;
}

/// How the input and the theory change with one parameter: each field is the derivative of what it names.
struct Direction {
  Input::Sampler input = {};
  Input::Sampler nucleon = {};  ///< The free nucleon that drives a nucleus's recombination.
  double alpha_s = 0;           ///< Of its reference value, or of Lambda.
  double radius_fm = 0;
  double k_ht = 0;
  /// The masses. These go by differences of two more evolutions.
  double charm = 0;
  double bottom = 0;
  double top = 0;
  Input::PhotonSampler photon = {};  ///< The input's.
};

/// An evolution with its derivatives along some directions. Immutable, and safe to share between threads.
class Derivatives {
 public:
  /// Throws InputError for a direction in something that the theory does not have.
  Derivatives(const Evolver& evolver, const Input& input, std::span<const Direction> directions);
  explicit Derivatives(std::shared_ptr<const detail::DerivativeData> data)
      : data_(std::move(data)) {}  ///< Internal.

  const Table& table() const;
  std::size_t size() const;
  /// Of x f(x), along each direction.
  std::vector<Partons> xf(double x, Scale scale) const;
  /// The same for one flavour, which may be the photon.
  std::vector<double> xf(Flavour flavour, double x, Scale scale) const;
  /// Of the predictions, as [direction][point].
  std::vector<std::vector<double>> predictions(const Predictor& predictor) const;
  /// Of directions that the table's grid does not resolve.
  const std::vector<std::string>& warnings() const;

  const detail::DerivativeData& data() const { return *data_; }  ///< Internal.

 private:
  std::shared_ptr<const detail::DerivativeData> data_;
};

/// Predictions as a linear function of the input at some nodes.
struct PredictionMatrix {
  std::vector<double> x;       ///< Falling.
  std::vector<double> values;  ///< [point][node][flavour]; with Theory::qed the photon is a 14th flavour.
};

/// The nodes are those on which `example` reaches the evolver's accuracy. Throws InputError with
/// recombination, and if the example has a last_heavy_start.
PredictionMatrix prediction_matrix(const Evolver& evolver, const Input& example, const Predictor& predictor);

}  // namespace partonflow
