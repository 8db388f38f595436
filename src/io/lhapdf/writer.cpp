#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numeric>

#include "evolution/table_data.hpp"
#include "io/lhapdf/knots.hpp"
#include "io/lhapdf/set_data.hpp"
#include "partonflow/results.hpp"

namespace partonflow {
namespace detail {
namespace {

namespace fs = std::filesystem;

constexpr double kZMass = 91.1876;

void require_plain_name(const std::string& name) {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || contains("_-+.", {&c, 1}); };
  if (name.empty() || name.size() > 200 || name.front() == '.' || !std::ranges::all_of(name, is_plain)) {
    throw InputError(fmt::format(
        "{} cannot be a set's name; use letters, digits and _-+. only, with no dot first", shown(name)));
  }
}

/// With a decimal point, without which some YAML readers take 1e-05 for text.
std::string decimal(double value) {
  std::string text = fmt::format("{}", value);
  if (!contains(text, ".")) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

std::string decimals(const std::vector<double>& values, const char* separator) {
  std::string text;
  for (const double value : values) text += (text.empty() ? "" : separator) + decimal(value);
  return text;
}

/// The keys that can differ from member to member.
std::string theory_keys(const Table& table, const SetKnots& knots) {
  const Theory& theory = table.theory();
  const int order = static_cast<int>(theory.order);
  std::vector<double> scales;
  std::vector<double> values;
  for (const KnotBlock& block : knots.blocks) {
    for (const double q : block.q) {
      scales.push_back(q);
      values.push_back(table.alpha_s({q, block.nf}));
    }
  }
  return fmt::format(
      "OrderQCD: {0}\nAlphaS_OrderQCD: {0}\nAlphaS_MZ: {1}\nAlphaS_Type: ipol\nAlphaS_Qs: "
      "[{2}]\nAlphaS_Vals: [{3}]\n",
      order, decimal(alpha_s(theory, kZMass)), decimals(scales, ", "), decimals(values, ", "));
}

std::string flavour_keys(const Theory& theory) {
  constexpr double kNever = 1e10;
  const Thresholds thresholds(theory);
  const auto mass = [&](int nf) { return decimal(std::min(thresholds.mass(nf), kNever)); };
  return fmt::format(
      "FlavorScheme: {}\nNumFlavors: {}\nMZ: {}\nMUp: 0\nMDown: 0\nMStrange: 0\nMCharm: {}\nMBottom: "
      "{}\nMTop: {}\n",
      std::holds_alternative<FixedFlavours>(theory.flavours) ? "fixed" : "variable", thresholds.most(),
      kZMass, mass(4), mass(5), mass(6));
}

/// What LHAPDF has no keys for.
std::string own_keys(const Theory& theory) {
  std::string text = fmt::format(
      "Partonflow_Version: {}\nPartonflow_Solution: {}\nPartonflow_MuR2OverMuF2: {}\nPartonflow_Masses: {}\n",
      in_quotes(version()), theory.solution == Solution::exact ? "exact" : "expanded",
      decimal(theory.mu_r2_over_mu_f2), Thresholds(theory).scheme() == MassScheme::pole ? "pole" : "msbar");
  if (theory.recombination) {
    text += fmt::format("Partonflow_RecombinationRadius: {}\n", decimal(theory.recombination->radius_fm));
    if (theory.recombination->k_ht)
      text += fmt::format("Partonflow_KHT: {}\n", decimal(*theory.recombination->k_ht));
  }
  return text;
}

/// Up to the heaviest quark that can be active or is there all the same.
std::vector<int> codes_of(const Table& table) {
  int heaviest = table.data().layout->coupling.thresholds().most();
  for (const double x : {table.x_min(), std::max(table.x_min(), 0.3)}) {
    const Partons values = table.xf(x, table.q_max());
    for (const Flavour f : kFlavours)
      heaviest = values[f] != 0 ? std::max(heaviest, std::abs(static_cast<int>(f))) : heaviest;
  }
  std::vector<int> codes(2 * heaviest + 1);
  std::iota(codes.begin(), codes.end(), -heaviest);
  std::erase(codes, 0);
  codes.push_back(21);
  return codes;
}

}  // namespace

class SetFiles {
 public:
  SetFiles(const fs::path& directory, std::string name, SetInfo info)
      : name_(std::move(name)), info_(std::move(info)) {
    require_plain_name(name_);
    folder_ = directory / name_;
    std::error_code failure;
    if (fs::exists(folder_, failure) && !fs::exists(folder_ / (name_ + ".info"), failure) &&
        !fs::is_empty(folder_, failure)) {
      throw InputError(
          fmt::format("{} exists and is no set, so it is left alone; choose another name", folder_.string()));
    }
    draft_ = temporary_beside(folder_);
    if (!fs::create_directory(draft_, failure))
      throw WriteError(fmt::format("{}: cannot write: {}", folder_.string(), failure.message()));
  }
  SetFiles(const SetFiles&) = delete;
  SetFiles& operator=(const SetFiles&) = delete;
  ~SetFiles() {
    std::error_code ignored;
    fs::remove_all(draft_, ignored);
  }

  void add(const Table& table) {
    if (members_ == kMostMembers) throw InputError(fmt::format("a set has at most {} members", kMostMembers));
    if (members_ == 0) describe(table);
    if (flavour_keys(table.theory()) != flavour_keys_) {
      throw InputError(
          "the members of a written set share their knots, and so must share their quark masses");
    }
    const char* type = members_ == 0                              ? "central"
                       : info_.error_type.starts_with("replicas") ? "replica"
                                                                  : "error";
    const std::string keys = theory_keys(table, knots_);
    std::string text =
        fmt::format("PdfType: {}\nFormat: lhagrid1\n{}---\n", type, keys == theory_keys_ ? "" : keys);
    for (const KnotBlock& block : knots_.blocks) append_block(text, table, block);
    try {
      write_file(draft_ / member_file_name(name_, members_), text);
    } catch (const WriteError& error) {
      throw WriteError(fmt::format("{} is not written: {}", folder_.string(), error.what()));
    }
    ++members_;
  }

  std::vector<std::string> finish() {
    if (members_ == 0) throw InputError("a set needs at least one member");
    write_file(draft_ / (name_ + ".info"),
               fmt::format("{}NumMembers: {}\n{}{}", set_keys_, members_, flavour_keys_, theory_keys_));
    std::error_code failure;
    const fs::path old = temporary_beside(folder_);
    if (fs::exists(folder_, failure)) fs::rename(folder_, old, failure);
    if (!failure) fs::rename(draft_, folder_, failure);
    std::error_code ignored;
    if (failure) {
      fs::rename(old, folder_, ignored);
      throw WriteError(fmt::format("{}: cannot write: {}", folder_.string(), failure.message()));
    }
    fs::remove_all(old, ignored);
    return warnings_;
  }

 private:
  void describe(const Table& table) {
    knots_ = choose_knots(table);
    codes_ = codes_of(table);
    flavour_keys_ = flavour_keys(table.theory());
    theory_keys_ = theory_keys(table, knots_);
    const int a = table.data().mass_number;
    const int particle = info_.particle.value_or(a == 1 ? 2212 : 1'000'000'000 + a / 2 * 10'000 + a * 10);
    if (!info_.particle && !table.data().is_proton) {
      warnings_.push_back(
          fmt::format("Particle is written as {}; give the particle's PDG code if that is not it", particle));
    }
    if (knots_.error > kInterpolationGoal) {
      warnings_.push_back(fmt::format(
          "LHAPDF's interpolation of this set is good to {:.1e} only, as the distributions are rough",
          knots_.error));
    }
    set_keys_ = fmt::format(
        "SetDesc: {}\nAuthors: {}\nReference: {}\nFormat: lhagrid1\nDataVersion: 1\nParticle: {}\nFlavors: "
        "[{}]\n"
        "ErrorType: {}\nErrorConfLevel: {}\nInterpolator: logcubic\nExtrapolator: "
        "continuation\nForcePositive: 0\n"
        "XMin: {}\nXMax: 1.0\nQMin: {}\nQMax: {}\n{}",
        in_quotes(info_.description), in_quotes(info_.authors), in_quotes(info_.reference), particle,
        fmt::join(codes_, ", "), in_quotes(info_.error_type.empty() ? "unknown" : info_.error_type),
        decimal(info_.confidence_level), decimal(knots_.x.front()), decimal(knots_.blocks.front().q.front()),
        decimal(knots_.blocks.back().q.back()), own_keys(table.theory()));
  }

  void append_block(std::string& text, const Table& table, const KnotBlock& block) const {
    text +=
        fmt::format("{}\n{}\n{}\n", decimals(knots_.x, " "), decimals(block.q, " "), fmt::join(codes_, " "));
    std::array<char, 32> digits{};
    for (const double x : knots_.x) {
      for (const double q : block.q) {
        const Partons values = table.xf(x, {q, block.nf});
        for (const int code : codes_) {
          const double value = values[static_cast<Flavour>(code == 21 ? 0 : code)];
          const double printed = std::abs(value) < 1e-99 ? 0 : value;
          text.append(
              digits.data(),
              std::to_chars(digits.begin(), digits.end(), printed, std::chars_format::scientific, 7).ptr);
          text += code == codes_.back() ? '\n' : ' ';
        }
      }
    }
    text += "---\n";
  }

  std::string name_;
  SetInfo info_;
  fs::path folder_;
  fs::path draft_;
  int members_ = 0;
  SetKnots knots_;
  std::vector<int> codes_;
  std::string set_keys_, flavour_keys_, theory_keys_;
  std::vector<std::string> warnings_;
};

}  // namespace detail

SetWriter::SetWriter(const std::filesystem::path& directory, const std::string& name, SetInfo info)
    : files_(std::make_unique<detail::SetFiles>(directory, name, std::move(info))) {}
SetWriter::SetWriter(SetWriter&&) noexcept = default;
SetWriter& SetWriter::operator=(SetWriter&&) noexcept = default;
SetWriter::~SetWriter() = default;

void SetWriter::add(const Table& member) {
  if (!files_) throw InputError("this set is finished, and takes no more members");
  files_->add(member);
}

std::vector<std::string> SetWriter::finish() {
  if (!files_) throw InputError("this set is already finished");
  return std::exchange(files_, nullptr)->finish();
}

}  // namespace partonflow
