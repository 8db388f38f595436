// From a deck to fort.11 and fort.12.
#include <fmt/core.h>

#include "bf1/deck_equations.hpp"
#include "text/text.hpp"

namespace partonflow {
namespace {

std::string text_of(const detail::Deck& deck, const std::vector<std::vector<double>>& rows,
                    std::optional<int> digits) {
  std::string text = heading(deck);
  for (const std::vector<double>& row : rows) {
    for (const double& value : row) {
      // Six decimals would lose an x that the 1995 runs never went below.
      const bool is_tiny_x = &value == &row.front() && value < 0.99e-4;
      text += digits || is_tiny_x
                  ? fmt::format(" {:{}.{}e}", value + 0.0, digits.value_or(6) + 6, digits.value_or(6) - 1)
                  : fmt::format(" {:12.6f}", std::abs(value) < 5e-7 ? 0 : value);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

Bf1Output run_bf1(const std::filesystem::path& deck_path, const Bf1Options& options) {
  if (options.digits && (*options.digits < 1 || *options.digits > 17)) {
    throw InputError(fmt::format("digits is {}; it must lie between 1 and 17", *options.digits));
  }
  const detail::Deck deck = detail::parse_deck(detail::read_text(deck_path, detail::kMegabyte),
                                               deck_path.string(), options.solver == Bf1Solver::brute_force);
  const detail::DeckInput input = deck_input(deck, deck_path.parent_path());
  const detail::DeckEquations equations = deck_equations(deck, input, options.gluon_kernel);
  Bf1Output output{.warnings = input.warnings};
  if (deck.is_singlet() && deck.imorp == 1)
    output.warnings.emplace_back("IMORP = 1 is not used: with IOUT above 2, distributions are q + qbar");
  if (deck.indist > 1) {
    std::vector<std::vector<double>> rows;
    for (const double x : equations.row_x()) {
      rows.push_back(input.subject(x));
      rows.back().insert(rows.back().begin(), x);
    }
    output.fort12 = text_of(deck, rows, options.digits);
  }
  if (deck.indist == 3) return output;

  const auto solver =
      options.solver == Bf1Solver::spectral ? detail::solve_spectrally : detail::solve_by_brute_force;
  detail::DeckSolution solution = solver(equations, options.checkpoint);
  const std::vector<double> coordinates = deck.runs_in_x() ? equations.row_x() : equations.row_q2();
  for (std::size_t r = 0; r < coordinates.size(); ++r) {
    std::vector<double>& row = solution.rows[r];
    std::ranges::transform(row, equations.output_factors, row.begin(), std::multiplies{});
    row.insert(row.begin(), coordinates[r]);
  }
  output.rows = std::move(solution.rows);
  output.fort11 = text_of(deck, output.rows, options.digits);
  output.warnings.insert(output.warnings.end(), solution.warnings.begin(), solution.warnings.end());
  return output;
}

void write_bf1_output(const Bf1Output& output, const std::filesystem::path& deck,
                      const std::function<void()>& checkpoint) {
  // Both are on the disk before either replaces an earlier file.
  if (output.fort11) detail::require_not_an_input("fort.11", {deck});
  if (output.fort12) detail::require_not_an_input("fort.12", {deck});
  std::optional<detail::PendingFile> evolved;
  std::optional<detail::PendingFile> initial;
  if (output.fort11) evolved.emplace("fort.11", *output.fort11);
  if (output.fort12) initial.emplace("fort.12", *output.fort12);
  if (checkpoint) checkpoint();
  if (evolved) evolved->commit();
  if (initial) initial->commit();
}

}  // namespace partonflow
