#include "bf1/deck_input.hpp"

#include <fmt/core.h>

#include "bf1/list_input.hpp"
#include "qcd/parametrisations.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail::inline bf1 {
namespace {

// Miyama and Kumano, section 4.2: the non-singlet is MRS(G) for a nucleus too.
DeckColumns built_in(const Deck& deck, bool of_nucleus) {
  return [deck, of_nucleus](double x) -> std::vector<double> {
    using enum Flavour;
    const Partons xf = of_nucleus && deck.is_singlet() ? sk_calcium(x) : mrs_g(x);
    if (!deck.is_singlet()) return {(xf[u] - xf[ubar]) + (xf[d] - xf[dbar])};
    const double singlet = xf[u] + xf[ubar] + xf[d] + xf[dbar] + xf[s] + xf[sbar] + xf[c] + xf[cbar];
    if (!deck.has_flavour()) return {singlet, xf[g]};
    return {of_nucleus ? sk_calcium_down(x) : xf[d] + xf[dbar], singlet, xf[g]};
  };
}

DeckColumns from_file(const Deck& deck, bool of_nucleus, const std::filesystem::path& folder,
                      DeckInput& input) {
  const std::size_t columns = deck.output_columns();
  const std::string name = fmt::format("fort.{}", 12 + columns + (of_nucleus && deck.is_singlet() ? 2 : 0));
  std::error_code ignored;
  const std::string path = std::filesystem::exists(folder / name, ignored) ? (folder / name).string() : name;
  if (!std::filesystem::exists(path, ignored)) {
    throw FileError(fmt::format("{} is missing; IREAD = 2 reads the {}'s x and {} distribution(s) from it",
                                name, of_nucleus ? "nucleus" : "nucleon", columns));
  }
  DataFile file = parse_data_file(read_text(path, kLargestTable), path, columns);
  const std::vector<Knot> rows = sorted_rows(std::move(file.knots), path);
  const std::string continued = continuation_warning(path, rows.back().x);
  if (rows.front().x > deck.x_min() * (1 + 1e-9)) {
    throw RangeError(fmt::format("{}: x starts at {}, above 10^NXMIN = {:g}; add rows, or raise NXMIN", path,
                                 rows.front().x, deck.x_min()));
  }
  input.warnings.insert(input.warnings.end(), file.warnings.begin(), file.warnings.end());
  if (!continued.empty()) input.warnings.push_back(continued);
  std::vector<double> x;
  std::vector<KnotValues> given(columns);
  for (const Knot& row : rows) {
    x.push_back(row.x);
    for (std::size_t c = 0; c < columns; ++c) given[c].values.push_back(row.values[c]);
  }
  input.files.push_back({path, std::make_shared<const KnotColumns>(x, std::move(given))});
  return input.files.back().function(false);
}

}  // namespace

DeckColumns DeckFile::function(bool of_errors) const {
  return [columns = columns, of_errors](double x) {
    std::vector<Estimate> estimates(columns->size());
    columns->at(x, estimates);
    std::vector<double> values;
    for (const Estimate& estimate : estimates)
      values.push_back(of_errors ? estimate.error() : estimate.value);
    return values;
  };
}

DeckInput deck_input(const Deck& deck, const std::filesystem::path& deck_folder) {
  DeckInput input;
  const auto columns = [&](bool of_nucleus) {
    return deck.iread == 1 ? built_in(deck, of_nucleus) : from_file(deck, of_nucleus, deck_folder, input);
  };
  input.subject = columns(deck.is_nucleus());
  if (deck.is_nucleus() && deck.recombines()) input.nucleon = columns(false);
  return input;
}

}  // namespace partonflow::detail::inline bf1
