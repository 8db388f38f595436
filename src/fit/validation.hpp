#pragma once

#include "partonflow/fit.hpp"

// What is refused before a fit starts.
namespace partonflow::detail::inline fit {

inline constexpr std::size_t kMostParameters = 500;

/// Why this parameter cannot be used; empty if it can.
std::string fault_of(const FitParameter& parameter);
/// Throws InputError.
void validate_fit(std::span<const FitParameter> parameters, const FitOptions& options);

}  // namespace partonflow::detail::inline fit
