#pragma once

#include <cmath>
#include <string>
#include <string_view>

namespace partonflow::detail::inline bf1 {

/// The 21 parameters, named as in section 4.1 of Miyama and Kumano, hep-ph/9508246.
struct Deck {
  int iout = 0, input = 0, iread = 0, modify = 0, indist = 0, iorder = 0, itype = 0, istep = 0, imorp = 0;
  double q02 = 0, q2 = 0, dlam = 0;
  int nf = 0;
  double xx = 0;
  int nx = 0, nt = 0, nstep = 0, nxmin = 0, na = 0;
  double rfm = 0, dkht = 0;

  bool is_singlet() const { return iout > 2; }
  bool has_flavour() const { return iout > 4; }
  bool runs_in_x() const { return iout % 2 == 1; }
  bool is_nucleus() const { return input == 2; }
  /// The non-singlet equation has no recombination term.
  bool recombines() const { return modify == 2 && is_singlet(); }
  bool is_structure_function() const { return itype != 4; }
  int output_columns() const { return (iout + 1) / 2; }
  double x_min() const { return std::pow(10.0, nxmin); }
};

/// Throws InputError with the line, the parameter's name and value, and what is allowed.
Deck parse_deck(std::string_view text, const std::string& source, bool uses_steps = false);

/// The lines at the head of fort.11 and fort.12.
std::string heading(const Deck& deck);

}  // namespace partonflow::detail::inline bf1
