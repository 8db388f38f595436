#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "partonflow/input.hpp"
#include "partonflow/options.hpp"
#include "partonflow/table.hpp"

namespace partonflow {

namespace detail::inline sets::inline lhapdf {
struct MemberData;
struct SetData;
class SetFiles;
}  // namespace detail::inline sets::inline lhapdf

/// How a set's knots are joined: by a smooth reconstruction, or by LHAPDF's own rule, which is less accurate.
enum class Interpolation { smooth, lhapdf };

/// One member of a set, interpolated as LHAPDF does it. Outside its knots it throws RangeError.
class PdfMember {
 public:
  explicit PdfMember(std::shared_ptr<const detail::MemberData> data) : data_(std::move(data)) {}

  /// As LHAPDF spells it: "CT18NNLO/3", or a set's name alone for member 0.
  static PdfMember load(const std::string& name);

  Partons xf(double x, Scale scale) const;
  /// Any column, such as 22 for the photon. As in LHAPDF, one that the set lacks is zero.
  double xf_of_code(int pdg_code, double x, Scale scale) const;
  /// The same before the set's key ForcePositive is applied.
  double unclipped_xf(int pdg_code, double x, Scale scale) const;
  /// The PDG codes of its columns.
  std::vector<int> codes() const;
  std::vector<double> x_knots() const;
  std::vector<double> q_knots() const;  ///< A threshold is there twice.
  /// The keys of its own header, as in PdfSet::metadata.
  std::map<std::string, std::string> metadata() const;
  double x_min() const;
  double q_min() const;
  double q_max() const;
  /// By the set's own table or formula.
  double alpha_s(double q) const;
  /// By default from the lowest Q knot. As fragmentation functions, its heavy quarks start from the set's
  /// own functions at their masses, which `sample` does not hold.
  Input input(std::optional<Scale> scale = {}, Interpolation interpolation = Interpolation::smooth) const;
  /// The theory that its numbers obey. Throws InputError if the set says too little.
  Theory theory() const;
  /// The member as it stands, with nothing evolved: for structure functions and moments. By default it
  /// covers all of the set's range.
  Table table(const Options& options = {}, Interpolation interpolation = Interpolation::smooth) const;

  const detail::MemberData& data() const { return *data_; }                               ///< Internal.
  const std::shared_ptr<const detail::MemberData>& shared_data() const { return data_; }  ///< Internal.

 private:
  std::shared_ptr<const detail::MemberData> data_;
};

struct Uncertainty {
  std::vector<double> central;
  std::vector<double> minus;
  std::vector<double> plus;
  std::vector<std::string> warnings = {};
};

inline constexpr double kOneSigma = 68.2689492137;  ///< Per cent.

/// Where `partonflow get` puts sets: LHAPDF in $XDG_DATA_HOME, or else in ~/.local/share. Empty without
/// either.
std::filesystem::path user_set_folder();
/// Where a set's name is looked up, in order: LHAPDF_DATA_PATH and then, unless that ends in "::", the
/// system's folders and the user's.
std::vector<std::filesystem::path> set_folders();

/// The coupling that these keys of a set define, with AlphaS_Type "ode" or "analytic". Throws InputError if
/// they say too little.
double alpha_s_of_keys(const std::map<std::string, std::string>& keys, double q);

/// An LHAPDF6 set.
class PdfSet {
 public:
  /// A folder, or a name in one of set_folders(). Throws FileError if there is none.
  explicit PdfSet(const std::string& name_or_path);

  const std::string& name() const;
  int size() const;  ///< The number of members that it declares.
  const std::filesystem::path& folder() const;
  /// The keys of its .info file, with their values as text. A list reads "[1, 2]".
  std::map<std::string, std::string> metadata() const;
  /// As PdfMember::theory.
  Theory theory(int member = 0) const;
  PdfMember member(int member = 0) const;
  Input input(int member = 0) const { return this->member(member).input(); }

  /// Combines values[member][i] by the set's own rule, at a confidence level in per cent.
  Uncertainty uncertainty(std::span<const std::vector<double>> values,
                          double confidence_level = kOneSigma) const;

  const detail::SetData& data() const { return *data_; }  ///< Internal.

 private:
  std::shared_ptr<const detail::SetData> data_;
};

/// What a written set says of itself.
struct SetInfo {
  std::string description = "Evolved with partonflow";
  std::string authors = "unknown";
  std::string reference = {};
  /// "replicas", "hessian" or "symmhessian", with any of LHAPDF's additions such as "+as"; empty for
  /// unrelated members.
  std::string error_type = {};
  double confidence_level = kOneSigma;  ///< Per cent.
  /// The PDG code. Default: the proton, or a nucleus of the table's mass number with half of it protons.
  std::optional<int> particle = {};
  /// Of LHAPDF's interpolation, for x up to 0.99; from 1e-5 to 1e-2. Default: 1e-4, or the first table's
  /// accuracy if a looser one was asked for.
  std::optional<double> accuracy = {};
  /// If given, these knots in place of those that the accuracy calls for. x = 1 and the masses are added.
  std::vector<double> x_knots = {};
  std::vector<double> q_knots = {};
  /// Further keys of the .info file, whose names get "Partonflow_" in front. They are letters and digits.
  std::vector<std::pair<std::string, std::string>> notes = {};
  /// Below x = 0.02, the accuracy of a flavour that passes through zero is relative to its largest size
  /// within this factor in x or in Q. From 1 to 10. A negative gluon then needs far fewer knots.
  double zero_reach = 1;
};

/// Writes a set member by member. It appears whole at finish(), or not at all.
class SetWriter {
 public:
  /// The set is the folder `directory`/`name`; a name is letters, digits and "_-+." only.
  SetWriter(const std::filesystem::path& directory, const std::string& name, SetInfo info = {});
  SetWriter(SetWriter&&) noexcept;
  SetWriter& operator=(SetWriter&&) noexcept;
  ~SetWriter();

  /// The first member chooses the knots, and must cover a range of Q. One with other quark masses gets its
  /// own knots in Q.
  void add(const Table& member);
  /// Returns warnings.
  std::vector<std::string> finish();

 private:
  std::unique_ptr<detail::SetFiles> files_;
};

/// How far one flavour of a set is from its own evolution, in one region of x.
struct Departure {
  Flavour flavour = Flavour::g;
  double x_from = 0;
  double x_to = 0;
  double largest = 0;  ///< |set - evolved| / max(|set|, 1% of the largest flavour), over the set's knots.
};

/// How far a set is from one way to solve its equations.
struct TriedSolution {
  Theory theory;
  std::string keys;  ///< What selects it in a card's block `theory`.
  /// The root mean square of the departures, as in Departure, at the knots with x from 1e-5 to 0.7.
  double departure = 0;
};

struct SetReport {
  std::string name;
  double q_start = 0;
  double momentum = 0;  ///< The sum rules at q_start, over the set's range of x.
  double up_valence = 0;
  double down_valence = 0;
  double strange_valence = 0;
  std::vector<std::string> faults;  ///< In the metadata.
  std::vector<std::string> warnings;
  double alpha_s_departure = 0;  ///< The largest relative one, of the set's coupling from the stated running.
  std::vector<Departure> departures;
  Kind kind = Kind::unpolarised;              ///< That it was evolved as.
  std::vector<TriedSolution> solutions = {};  ///< The closest first.

  std::string to_text() const;
};

/// Without `kind`, it takes the one that the set states, or another if the numbers clearly suggest that.
SetReport check_set(const PdfSet& set, int member = 0, std::optional<Kind> kind = {});
/// For a name as in PdfMember::load. Throws InputError if the name holds another member than `member`.
SetReport check_named_set(const std::string& name, std::optional<int> member = {},
                          std::optional<Kind> kind = {});

}  // namespace partonflow
