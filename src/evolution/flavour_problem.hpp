#pragma once

#include "evolution/default_accuracy.hpp"
#include "evolution/flavour_model.hpp"
#include "evolution/input_origin.hpp"
#include "evolution/physics.hpp"
#include "partonflow/input.hpp"
#include "solver/solver.hpp"

// Turns what users give into what the solver takes.
namespace partonflow::detail::inline evolution {

inline constexpr double kLargestQ = 1e20;

/// What an evolver keeps between calls.
struct EvolverCache {
  GridCache grids;
  StageCache stages;
};

/// Throws InputError, with the card key.
void validate(const Options& options);

/// The number of flavours that an input starts with.
int starting_flavours(const Thresholds& thresholds, const Input& input);

/// As in Model::given.
std::vector<Index> given_columns(const Theory& theory, const Input& input);

/// Throws InputError if there are such columns, since a matrix acts only on the input at its starting scale.
void require_no_given_columns(std::span<const Index> given);

/// The solution is to be `gain` times better than asked.
Problem flavour_problem(const Theory& theory, const Options& options, const Input& input, double gain,
                        StageCache& stages);

/// The same ranges and goal for distributions that are not evolved. It has no route.
Problem problem_in_place(Theory theory, const Options& options, const Input& input);

/// Samples an input for the columns of flavour_model. Keeps references to `input` and `theory`.
Source flavour_source(const Theory& theory, const Input& input, double x_min);

/// The same for its errors, which are zero for an exact input.
Source flavour_errors(const Theory& theory, const Input& input, double x_min);

/// Throws InputError if a relative error is negative or not finite.
Provenance provenance_of(const Input& input);

/// Passes on to a result what is known of its input. It adds to the accuracy, so call it only once.
void describe_input(const Input& input, TableData& table);

/// Makes a solution into the result of evolving this input, with all its notices. It calls describe_input.
void finish_evolution(const Input& input, TableData& table);

}  // namespace partonflow::detail::inline evolution
