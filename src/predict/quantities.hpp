#pragma once

#include <array>
#include <string>

#include "predict/hadrons.hpp"
#include "predict/prediction.hpp"

// The predictions that read one hadron's table. Only the observables give slopes.
namespace partonflow::detail::inline predict {

/// Structure functions and cross sections. The settings say which target the hadron is made into.
SharedPrediction observables_at(std::size_t hadron, std::vector<DisPoint> points,
                                const DisSettings& settings);

/// For points of spin asymmetries, those of their numerators and those of their denominators.
std::array<std::vector<DisPoint>, 2> sides_of_asymmetries(const std::vector<DisPoint>& points);

/// As [scale][x][flavour].
SharedPrediction distributions_at(const TargetSource& source, std::vector<Flavour> flavours,
                                  std::vector<double> x, std::vector<Scale> scales);

/// As [scale][name]. The names are "g1_integral", "bjorken_sum" and "tensor_charge". They reach down to
/// `x_end`.
SharedPrediction integrals_at(std::size_t hadron, std::vector<std::string> names, std::vector<Scale> scales,
                              const DisSettings& settings, double x_end);

}  // namespace partonflow::detail::inline predict
