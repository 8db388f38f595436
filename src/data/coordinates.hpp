#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "data/columns.hpp"
#include "data/meaning.hpp"

namespace partonflow::detail::inline data {

/// What a file says of where one point lies. It keeps views of the names.
class Coordinates {
 public:
  /// In rising order of trust.
  enum class Kind { missing, no_number, middle_of_bin, exact };

  /// The number is in GeV. It replaces an earlier one unless that is trusted more.
  void set(Role role, double number, std::string_view name = {}, Kind kind = Kind::exact);

  /// Works out what the observable needs from what is given. Throws InputError where it does not follow.
  Measurement point_of(const SettledMeaning& meaning, std::size_t line, Ledger& ledger) const;

 private:
  struct Entry {
    Kind kind = Kind::missing;
    double number = 0;
    std::string_view name;
    std::optional<double> rival = {};  ///< An earlier number that was as exact, and differs.
  };
  class Solver;

  std::array<Entry, static_cast<std::size_t>(Role::value)> entries_;
};

/// The energy of the beam on a fixed target, in GeV. The point has sqrt_s or y.
double beam_energy_of(const Measurement& point);

}  // namespace partonflow::detail::inline data
