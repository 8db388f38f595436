#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "bf1/deck.hpp"
#include "sets/knot_columns.hpp"

namespace partonflow::detail::inline bf1 {

/// The output columns at x: the non-singlet; or the singlet and the gluon; or one flavour and those two.
using DeckColumns = std::function<std::vector<double>(double x)>;

struct DeckFile {
  std::string path;
  std::shared_ptr<const KnotColumns> columns;

  DeckColumns function(bool of_errors) const;
};

struct DeckInput {
  DeckColumns subject;
  DeckColumns nucleon;  ///< Beside a nucleus that recombines.
  std::vector<std::string> warnings;
  std::vector<DeckFile> files;  ///< The subject's, then any nucleon's. None for built-in distributions.
};

/// The built-in distributions, or the data files.
DeckInput deck_input(const Deck& deck, const std::filesystem::path& deck_folder);

}  // namespace partonflow::detail::inline bf1
