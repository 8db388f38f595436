#include "bf1/deck.hpp"

#include <fmt/core.h>

#include <map>

#include "bf1/list_input.hpp"

namespace partonflow::detail::inline bf1 {
namespace {

class DeckReader {
 public:
  DeckReader(std::string_view text, const std::string& source, Commas commas)
      : source_(source), reader_(text, source, commas), is_strict_(commas == Commas::strict) {}

  /// A null value, or any after a slash, is left unset by Fortran. That will do for a parameter that this
  /// deck does not use, which then takes the value `unused`.
  double real(const char* name, std::optional<double> unused = {}) {
    const std::optional<ListValue> value = slash_line_ ? ListValue{"/", {}, *slash_line_} : reader_.next();
    if (!value) {
      throw InputError(fmt::format("{}: the deck ends before {}, after {} of its 21 parameters", source_,
                                   name, values_.size()));
    }
    if (value->text == "/") slash_line_ = value->line;
    const bool is_unset = slash_line_ || value->text.empty();
    values_[name] = is_unset ? ListValue{"", {}, value->line} : *value;
    if (is_unset && unused) return *unused;
    require(value->number.has_value(), name, is_unset ? "given, as this deck uses it" : "a finite number");
    return value->number.value_or(0);
  }

  int integer(const char* name, int low, int high, const std::string& allowed = {},
              std::optional<double> unused = {}) {
    const double value = real(name, unused);
    require(value == std::round(value) && value >= low && value <= high, name,
            allowed.empty() ? fmt::format("a whole number from {} to {}", low, high) : allowed);
    return static_cast<int>(value);
  }

  void require(bool holds, const char* name, const std::string& allowed) const {
    if (holds) return;
    const ListValue& value = values_.at(name);
    throw error_at(source_, value.line,
                   fmt::format("{} is {}; it must be {}", name,
                               value.number         ? value.text
                               : value.text.empty() ? "empty"
                                                    : shown(value.text),
                               allowed));
  }

  /// BF1 reads the first nine in one statement, so text may follow them; but all 21 may also share a line.
  void end_switches() {
    if (is_strict_ || slash_line_ || !reader_.line_has_number()) reader_.end_record();
    slash_line_.reset();
  }

 private:
  const std::string& source_;
  ListReader reader_;
  bool is_strict_;
  std::optional<std::size_t> slash_line_;
  std::map<std::string, ListValue> values_;
};

std::optional<double> unless(bool is_used, double value) {
  return is_used ? std::nullopt : std::optional(value);
}

Deck read_deck(DeckReader in, bool uses_steps) {
  Deck deck;
  deck.iout = in.integer("IOUT", 1, 6);
  deck.input = in.integer("INPUT", 1, 2, "1 (nucleon) or 2 (nucleus)");
  deck.iread = in.integer("IREAD", 1, 2, "1 (built-in input) or 2 (data files)");
  deck.modify = in.integer("MODIFY", 1, 2, "1 (Altarelli-Parisi) or 2 (Mueller-Qiu)");
  deck.indist = in.integer("INDIST", 1, 3, "1 (no fort.12), 2 (fort.12 too) or 3 (fort.12 only)");
  deck.iorder = in.integer("IORDER", 1, 2, "1 (LO) or 2 (NLO)");
  deck.itype = in.integer("ITYPE", 1, 4, "1 (xF1), 2 (F2), 3 (xF3) or 4 (partons)");
  deck.istep = in.integer("ISTEP", 1, 2, "1 (one-step) or 2 (two-step)", unless(deck.itype != 4, 1));
  deck.imorp = in.integer("IMORP", 1, 2, "1 (q - qbar) or 2 (q + qbar)", unless(!deck.is_singlet(), 2));
  in.end_switches();
  deck.q02 = in.real("Q02");
  deck.q2 = in.real("Q2");
  deck.dlam = in.real("DLAM");
  deck.nf = in.integer("NF", 3, 6);
  deck.xx = in.real("XX", unless(!deck.runs_in_x(), 0));
  deck.nx = in.integer("NX", 1, 4999, {}, unless(uses_steps, 1));
  deck.nt = in.integer("NT", 1, 4999, {}, unless(uses_steps, 1));
  deck.nstep = in.integer("NSTEP", 1, 100'000);
  deck.nxmin = in.integer("NXMIN", -20, -1);
  deck.na = in.integer("NA", 1, 1000, {}, unless(deck.is_nucleus(), 1));
  deck.rfm = in.real("RFM", unless(deck.recombines(), 0));
  deck.dkht = in.real("DKHT", unless(deck.recombines(), 0));

  in.require(deck.dlam >= 1e-6, "DLAM", "a positive number of GeV, from 1e-6");
  // Closer to Lambda than this, alpha_s can exceed the largest that the library takes.
  const double lowest = 2 * deck.dlam * deck.dlam;
  const std::string scales =
      fmt::format("between {:.4g}, clear of the Landau pole at DLAM^2, and 1e40 GeV^2", lowest);
  in.require(deck.q02 >= lowest && deck.q02 <= 1e40, "Q02", scales);
  in.require(deck.q2 >= lowest && deck.q2 <= 1e40, "Q2", scales);
  in.require(deck.q2 != deck.q02 || deck.indist == 3, "Q2", "different from Q02");
  in.require(deck.runs_in_x() || (deck.xx >= deck.x_min() && deck.xx <= 1), "XX",
             fmt::format("between 10^NXMIN = {:g} and 1 when IOUT is even", deck.x_min()));
  in.require(deck.is_nucleus() || deck.na == 1, "NA", "1 when INPUT is 1 (nucleon)");
  in.require(!deck.recombines() || deck.rfm > 0, "RFM", "a positive number of fm when MODIFY is 2");
  return deck;
}

}  // namespace

Deck parse_deck(std::string_view text, const std::string& source, bool uses_steps) {
  return with_either_commas([&](Commas commas) { return read_deck({text, source, commas}, uses_steps); });
}

std::string heading(const Deck& d) {
  return fmt::format(
      " IOUT= {}   INPUT= {}   IREAD= {}   MODIFY= {}   INDIST= {}\n"
      " IORDER= {}   ITYPE= {}   ISTEP= {}   IMORP= {}\n"
      " Q02={:7.4f}   Q2={:8.3f}   DLAM={:7.4f}   NF= {}\n"
      " XX={:10.7f}   NX={:4}   NT={:4}   NSTEP={:4}   NXMIN={:3}\n"
      " NA={:4}   RFM={:5.2f}   DKHT={:6.3f}\n\n",
      d.iout, d.input, d.iread, d.modify, d.indist, d.iorder, d.itype, d.istep, d.imorp, d.q02, d.q2, d.dlam,
      d.nf, d.xx, d.nx, d.nt, d.nstep, d.nxmin, d.na, d.rfm, d.dkht);
}

}  // namespace partonflow::detail::inline bf1
