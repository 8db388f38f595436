#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "fit/sum_rules.hpp"
#include "partonflow/card.hpp"
#include "partonflow/dis.hpp"
#include "partonflow/lhapdf.hpp"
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
  std::string description;
  /// For formulas: the input at other values of the card's parameters.
  std::function<Input(const std::vector<double>&)> input_at;

  Member load(int member) const;
};

/// An `input` with its `nucleus` and target.
struct Hadron {
  InputBlock block;
  std::optional<int> mass_number;
  std::optional<InputBlock> nucleon;
  std::optional<Target> target;
  bool is_denominator = false;
  bool is_among_nuclei = false;

  Member load(int member) const;
  Member first() const { return load(block.members.front()); }
};

/// What a column or a formula reads from a result.
struct Variable {
  enum class Role { x, q, q2, nf, alpha_s, flavour, observable, integral };
  std::string name;
  Role role = Role::x;
  Flavour flavour = Flavour::g;
  std::string observable = {};  ///< Or the integral, in lower case.
  bool is_ratio = false;
};

struct OutputBlock {
  std::vector<double> x;
  std::vector<Scale> scales;
  std::vector<double> q2;  ///< As given, if the card gives Q2.
  bool has_x = false;
  bool has_scales = false;
  std::vector<Variable> variables;
  std::shared_ptr<const Formulas> formulas;
  std::size_t formula_count = 0;
  std::vector<std::string> columns;
  std::vector<std::size_t> column_places;  ///< Among the variables, followed by the formulas.
  double confidence_level = kOneSigma;
  SetInfo set_info;
};

struct CardData {
  std::string source;
  YamlNode root;
  std::filesystem::path folder;  ///< Where its paths start.
  std::string description;
  Hadron subject;
  std::optional<Hadron> denominator;
  std::vector<Hadron> nuclei;  ///< Further targets of its data.
  std::optional<double> accuracy;
  DisSettings dis;
  OutputBlock output;
  std::vector<std::filesystem::path> files;  ///< The card, and the tables and sets that it names.

  std::vector<Parameter> parameters;
  NamedNumbers numbers;  ///< Their values, with the sum rules solved.
  SumRuleSolver sum_rules;

  Setting top() const { return {root, source, &numbers}; }
  /// Reads all but `parameters` from the root, at the values in `numbers`.
  void read_blocks();
  /// The same card at other values. Those with a sum rule are solved for.
  CardData at(const std::vector<double>& values) const;
  /// The card's keys over the member's own theory. Another hadron that is no set starts from the subject's.
  Theory theory(const Hadron& hadron, const Member& member) const;
  Theory theory() const { return theory(subject, subject.first()); }
  /// False if the denominator is the subject itself, on another target.
  bool has_own_denominator() const;
  DisSettings dis_for(const Hadron& hadron) const;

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
  void read_hadrons();
  void solve_sum_rules();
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
Hadron read_hadron(const Setting& block, const InputContext& context);
OutputBlock read_output(const Setting& block, bool has_denominator, const Theory& theory);

/// Reads a card whose `source`, `folder` and `root` are set.
void read_card(CardData& card);

/// The resolved settings, for the head of a result.
std::vector<std::pair<std::string, std::string>> describe(const CardData& card, bool with_dis);
/// The entries on the accuracy. Without `asked`, the input limits it.
void describe_accuracy(Results& results, std::optional<double> asked, double reached, double floor);
/// Adds a warning if the approximations to massive coefficient functions miss an accuracy that was asked for.
void warn_of_approximations(Results& results, std::optional<double> asked, double reached);

/// Appends those that are not there yet.
void merge_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more);

}  // namespace partonflow::detail::inline card
