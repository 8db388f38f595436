#pragma once

#include <array>
#include <optional>
#include <string>

#include "data/ledger.hpp"
#include "data/names.hpp"
#include "observables/observable.hpp"

namespace partonflow::detail::inline data {

enum class Beam { unknown, lepton, neutrino, antineutrino, both_neutrinos };

/// The starts of the observables' names. A longer one comes before any that it starts with.
using Stem = std::pair<std::string_view, Quantity>;
inline constexpr std::array<Stem, 11> kStems = {{{"F2", Quantity::f2},
                                                 {"FL", Quantity::fl},
                                                 {"F1", Quantity::f1},
                                                 {"xF1", Quantity::xf1},
                                                 {"F3", Quantity::f3},
                                                 {"xF3", Quantity::xf3},
                                                 {"g1_over_F1", Quantity::g1_over_f1},
                                                 {"g1", Quantity::g1},
                                                 {"xg1", Quantity::xg1},
                                                 {"A1", Quantity::a1},
                                                 {"R", Quantity::r}}};

/// The observable that a file's values become.
struct SettledMeaning {
  std::string name;
  Observable observable;
  double factor = 1;          ///< From the file's unit to the observable's.
  bool lacks_energy = false;  ///< The values have yet to be divided by the energy of the beam.
  bool is_ratio = false;

  /// The factor from the unit in a column's name to the observable's. Throws InputError if they do not fit.
  double factor_from(std::string_view column, const Ledger& ledger, std::size_t line) const;
};

/// As much as a file says of what it measures.
struct Meaning {
  std::optional<Quantity> quantity = {};
  std::optional<bool> is_reduced = {};  ///< Of a charged lepton's cross section.
  std::optional<bool> is_charged = {};
  Beam beam = Beam::unknown;
  int lepton_charge = 0;
  int quark = 0;
  std::string_view current = {};  ///< A structure function's ending, as "_NC", where the Z takes part.
  /// What it is unless the options say otherwise, where the file spells that out or convention settles it.
  std::optional<std::string> observable = {};
  std::optional<Target> target = {};
  bool is_ratio = false;  ///< Of two targets.
  std::optional<Target> denominator = {};
  double factor = 1;  ///< As in SettledMeaning, for what the name holds, such as the 2 of 2xF1.
  bool lacks_energy = false;
  std::string obstacle = {};  ///< Why no observable can be this; empty if one can.
  std::string doubt = {};     ///< What was not understood, if anything.
  std::vector<std::optional<Target>> reaction_targets = {};  ///< One for each reaction, if it is known.

  /// Takes all that an observable's name implies.
  void spell_out(const std::string& name);
  /// Takes what a name such as "G1(Q=P)/F1(Q=P)" or "$\sigma_{red}$" says, after the reaction is known.
  void read_name(std::string_view name);
  /// Takes a reaction such as "E+ P --> E+ X", which adds to any that came before.
  void read_reaction(std::string_view reaction);

  /// How the options contradict it; empty if they do not.
  std::string contradiction(const DataOptions& options) const;
  /// Sets the data's targets too. Throws InputError unless all is settled.
  SettledMeaning settle(const DataOptions& options, DataSet& data, Ledger& ledger) const;
};

/// 4 for a word for charm, 5 for bottom, and otherwise 0.
int quark_named(std::string_view word);

/// Throws InputError for a value that no file could make right.
void validate(const DataOptions& options);

}  // namespace partonflow::detail::inline data
