#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "partonflow/dis.hpp"
#include "partonflow/input.hpp"
#include "partonflow/results.hpp"
#include "partonflow/theory.hpp"

namespace partonflow {

namespace detail::inline card {
struct CardData;
}

struct RunOptions {
  bool errors = false;  ///< Adds a column NAME_error for each value.
  int threads = 0;      ///< 0: one for each core.
  std::function<void(std::size_t done, std::size_t total)> progress = {};
  std::function<void()> checkpoint = {};  ///< As in Options.
};

/// A run card; see docs/cards.md. Every InputError from it names the file, and the line or key.
class Card {
 public:
  /// An empty card, as the fit of a FitProblem has. Every other method of it throws InputError.
  Card() = default;
  explicit Card(std::shared_ptr<const detail::CardData> data) : data_(std::move(data)) {}  ///< Internal.
  bool is_empty() const { return data_ == nullptr; }

  /// Each override is "key.subkey=value". Paths in the card count from its folder.
  static Card load(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});
  static Card parse(const std::string& text, const std::vector<std::string>& overrides = {});

  /// Of the first member, if there are several.
  Theory theory() const;
  Input input() const;
  /// The block `structure_functions`.
  DisSettings dis_settings() const;
  std::optional<double> accuracy() const;
  /// Its input, evolved or as it stands. The card's accuracy counts unless the options give one; its block
  /// `output` plays no part. Throws InputError if the card has several members.
  Table table(Options options = {}) const;

  /// The values of the block `parameters`, with the sum rules solved.
  std::vector<std::pair<std::string, double>> parameters() const;
  /// The same card with other values for some parameters. Their priors stay where they are.
  Card with_parameters(const std::vector<std::pair<std::string, double>>& values) const;
  /// With its overrides and absolute paths, and without its comments.
  std::string to_yaml() const;
  /// Writes that, whole or not at all, and never over a file that the card reads.
  void save(const std::filesystem::path& path) const;

  Results run(const RunOptions& options = {}) const;
  /// Writes the evolved members as an LHAPDF set, and returns warnings.
  std::vector<std::string> write_set(const std::filesystem::path& directory, const std::string& name,
                                     const RunOptions& options = {}) const;

  const detail::CardData& data() const;  ///< Internal.

 private:
  std::shared_ptr<const detail::CardData> data_;
};

/// From the keys of a card's block `theory` or `structure_functions`, as in "{order: NLO}". What is left out
/// has its default.
Theory parse_theory(const std::string& text);
DisSettings parse_dis_settings(const std::string& text);

}  // namespace partonflow
