#pragma once

#include <optional>
#include <string>

#include "observables/observable.hpp"
#include "partonflow/data.hpp"

namespace partonflow::detail::inline data {

enum class Beam { unknown, lepton, neutrino, antineutrino, both_neutrinos };

/// As much as a file says of what it measures.
struct Meaning {
  std::optional<Quantity> quantity = {};
  std::optional<bool> is_reduced = {};  ///< Of a cross section.
  std::optional<bool> is_charged = {};
  Beam beam = Beam::unknown;
  int lepton_charge = 0;
  int quark = 0;
  std::optional<std::string> observable = {};  ///< Where the file spells it out.
  std::optional<Target> target = {};
  bool is_ratio = false;
  std::optional<Target> denominator = {};

  /// Takes all that an observable's name implies.
  void spell_out(const std::string& name);
  /// How the options contradict it; empty if they do not.
  std::string contradiction(const DataOptions& options) const;
  /// The observable. Sets the data's targets too. Throws InputError unless all is settled.
  std::string settle(const DataOptions& options, DataSet& data) const;
};

/// Throws InputError for a value that no file could make right.
void validate(const DataOptions& options);

/// The quantity that a word such as "XF3" names by itself.
std::optional<Quantity> quantity_named(std::string_view word);

/// Lower case, without units, brackets, blanks and marks: "Q**2 [GEV**2]" gives "q2".
std::string bare_name(std::string_view name);

}  // namespace partonflow::detail::inline data
