#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "partonflow/card.hpp"
#include "partonflow/fit_problem.hpp"
#include "predict/set_writing.hpp"
#include "predict/tabulation.hpp"
#include "sets/theory_text.hpp"
#include "text/formula.hpp"

namespace partonflow::detail::inline card {

/// One member of an `input` block.
struct Member {
  Input input;
  std::optional<PdfMember> of_set = {};
};

/// An `input` block: one input, or members of a set.
struct InputBlock {
  std::optional<Member> first;
  std::optional<PdfSet> set;
  std::optional<Scale> scale;
  std::vector<int> members = {0};
  bool is_whole_set = false;
  bool lists_members = false;
  Interpolation interpolation = Interpolation::smooth;
  bool evolves = true;
  bool is_coupling_given = false;  ///< By the card, in place of the set's.
  bool is_unpolarised = true;
  std::string description;
  /// For formulas: the input at other values of the card's parameters.
  std::function<Input(const std::vector<double>&)> input_at;

  Member load(int member) const;
};

/// An `input` with its `nucleus` and target.
struct HadronBlock {
  InputBlock block;
  std::optional<int> mass_number;
  std::optional<InputBlock> nucleon;
  std::optional<Target> target;
  std::optional<int> protons;
  enum class Role { subject, denominator, nucleus } role = Role::subject;

  Member load(int member) const;
  Member first() const { return load(block.members.front()); }
};

struct OutputBlock : Tabulation {
  bool has_x = false;
  bool has_scales = false;
  SetInfo set_info;
};

struct CardData {
  std::string source;
  YamlNode root;
  std::filesystem::path folder;  ///< Where its paths start.
  std::string description;
  /// The subject, the denominator or else the nucleon beside a nucleus, and then the `nuclei`.
  std::vector<HadronBlock> hadrons;
  std::optional<double> accuracy;
  DisSettings dis;
  OutputBlock output;
  std::vector<std::filesystem::path> files;  ///< The card, and the tables and sets that it names.
  std::vector<FitParameter> parameters;
  NamedNumbers numbers;  ///< Their values, with the sum rules solved.

  Setting top() const { return {root, source, &numbers}; }
  const HadronBlock& subject() const { return hadrons.front(); }
  bool has_denominator() const { return static_cast<bool>(top()["denominator"]); }
  Theory theory(std::size_t hadron = 0) const { return theory_at(top(), hadron, hadrons[hadron].first()); }
  /// The keys under `place` over the member's own theory. Another hadron that is no set starts from the
  /// subject's.
  Theory theory_at(const Setting& place, std::size_t hadron, const Member& member) const;
  /// It keeps a reference to the card.
  Hadron hadron(std::size_t place) const;

  /// Runs `work`, and puts the card's name and line on the errors that name a key.
  template <class Work>
  auto located(Work work) const {
    try {
      return work();
    } catch (const RangeError& error) {
      throw RangeError(placed(error));
    } catch (const FileError& error) {
      throw FileError(placed(error));
    } catch (const InputError& error) {
      throw InputError(placed(error));
    }
  }

 private:
  std::string placed(const InputError& error) const {
    return error.key().empty() ? error.what() : top().at_path(error.key()).where() + error.what();
  }
};

DisSettings read_dis(const Setting& block);
std::optional<Target> read_target(const Setting& setting);
/// What the rest of a card says that bears on reading an input.
struct InputContext {
  std::filesystem::path folder;
  bool is_coupling_given = false;
  bool is_unpolarised = true;
  NamedNumbers numbers = {};
};
/// From a block with `input` and `nucleus`.
HadronBlock read_hadron(const Setting& block, const InputContext& context);
/// At these values of the parameters.
std::vector<HadronBlock> read_hadrons(const CardData& card, const NamedNumbers& numbers);
/// The sum rules do not know their inputs until `place_sum_rules`.
std::vector<FitParameter> read_parameters(const Setting& block);
void place_sum_rules(CardData& card);
OutputBlock read_output(const Setting& block, bool has_denominator, const Theory& theory);

/// Reads a card whose `source`, `folder` and `root` are set.
void read_card(CardData& card);

/// The card's parameters, model and accuracy, without its data. It keeps a reference to the card.
FitProblem problem_of(const CardData& card);
/// The same card with `q2_min` stated in its block `data`.
Card with_q2_min(const CardData& card, double q2_min);
SetRequest set_request_of(const CardData& card);

/// The resolved settings, for the head of a result.
Entries describe(const CardData& card, bool with_dis);

}  // namespace partonflow::detail::inline card
