#pragma once

#include <functional>

#include "sets/lhapdf/set_data.hpp"

// How a set's grid compares with its own evolution.
namespace partonflow::detail::inline sets::inline lhapdf {

inline constexpr double kLargestCheckedX = 0.7;

/// Shows each flavour's departure, as in Departure, at each knot that the table covers.
void for_each_departure(const Table& table, const PdfMember& member,
                        const std::function<void(Flavour, double x, double q, double departure)>& take);

/// Evolves the input with each solution, and with QED if it has a photon. The closest comes first.
std::vector<TriedSolution> tried_solutions(const PdfMember& member, const Theory& theory, const Input& input);

/// The list, and what follows from it.
std::string solutions_text(const std::vector<TriedSolution>& solutions);

}  // namespace partonflow::detail::inline sets::inline lhapdf
