#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>
#include <utility>

#include "evolution/physics.hpp"
#include "evolution/table_values.hpp"
#include "sets/lhapdf/knots.hpp"
#include "sets/lhapdf/uncertainty.hpp"
#include "sets/lhapdf/written_keys.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

namespace fs = std::filesystem;

constexpr double kUsualSetAccuracy = 1e-4;

void require_plain_name(const std::string& name) {
  const auto is_plain = [](char c) { return is_letter(c) || is_digit(c) || contains("_-+.", {&c, 1}); };
  if (name.empty() || name.size() > 200 || name.front() == '.' || !std::ranges::all_of(name, is_plain)) {
    throw InputError(fmt::format(
        "{} cannot be a set's name; use letters, digits and _-+. only, with no dot first", shown(name)));
  }
}

/// Without the zeros that say nothing, as in .25 and 1.5e-7, which are a tenth of a grid's size.
void append_number(std::string& text, double value, int digits) {
  std::array<char, 32> buffer{};
  const char* end =
      std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits).ptr;
  const std::string_view number(buffer.data(), end - buffer.data());
  for (std::size_t i = 0; i < number.size(); ++i) {
    const bool is_leading =
        number[i] == '0' && i + 1 < number.size() && (i == 0 || number[i - 1] == '-' || number[i - 1] == '+');
    if (!is_leading) text += number[i];
  }
}

/// Throws InputError for what LHAPDF could not use.
void validate(const SetInfo& info) {
  const std::string type = lower(trim(info.error_type));
  if (!type.empty() && type != "none" && type != "custom" && type != "unknown" && !ErrorRule::parse(type)) {
    throw InputError(fmt::format(
        "the error type {} is not known; {}, or leave it empty for unrelated members", shown(info.error_type),
        suggestion(type, {"replicas", "hessian", "symmhessian", "custom"})));
  }
  const bool is_unstated = info.confidence_level == -1;  // LHAPDF's mark for replicas.
  if (!is_unstated && !(info.confidence_level >= 1 && info.confidence_level < 100))
    throw InputError(fmt::format("the confidence level is {}; give it in per cent, such as 68 or 90",
                                 info.confidence_level));
  if (info.accuracy && !(*info.accuracy >= 1e-5 && *info.accuracy <= 1e-2))
    throw InputError(
        fmt::format("the set's accuracy is {}; it must lie between 1e-5 and 1e-2", *info.accuracy),
        "output.lhapdf.accuracy");
  for (const auto& [key, value] : info.notes) {
    if (key.empty() || !std::ranges::all_of(key, [](char c) { return is_letter(c) || is_digit(c); }))
      throw InputError(
          fmt::format("{} cannot be the key of a note; use letters and digits only", shown(key)));
  }
  if (!(info.zero_reach >= 1 && info.zero_reach <= 10))
    throw InputError(fmt::format("zero_reach is {}; it must lie between 1 and 10", info.zero_reach));
  if (info.particle == 0)
    throw InputError("the particle is 0; give its PDG code, such as 2212 for the proton",
                     "output.lhapdf.particle");
}

/// Those of the flavours that are not zero everywhere, by rising code.
std::vector<int> codes_of(const Table& table, const SetKnots& knots) {
  Flavours14 sizes;
  for (const KnotBlock& block : knots.blocks) {
    for (const double x : knots.x) {
      const Flavours14 values = all_values(table, x, {block.q.back(), block.nf});
      for (const Flavour f : all_flavours(true)) sizes[f] += std::abs(values[f]);
    }
  }
  std::vector<int> codes;
  for (const Flavour f : all_flavours(true)) {
    if (sizes[f] > 0) codes.push_back(code_of(f));
  }
  std::ranges::sort(codes);
  return codes.empty() ? std::vector{21} : codes;
}

/// The PDG code of an input's hadron. A nucleus of unknown Z counts as isoscalar.
int particle_of(const Provenance& input) {
  const int a = input.mass_number;
  if (a == 1) return input.protons == 0 ? 2112 : 2212;
  return 1'000'000'000 + input.protons.value_or(a / 2) * 10'000 + a * 10;
}

}  // namespace

class SetFiles {
 public:
  SetFiles(const fs::path& directory, std::string name, SetInfo info)
      : name_(std::move(name)), info_(std::move(info)) {
    require_plain_name(name_);
    validate(info_);
    info_.error_type = lower(trim(info_.error_type));
    rule_ = ErrorRule::parse(info_.error_type);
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
    require_not_an_input(folder_, table.data().input.files);
    if (members_ == 0) describe(table);
    if (table.theory().kind != kind_) {
      throw InputError(
          fmt::format("theory.kind is {} for member {}, but {} for member 0; write a set for each kind",
                      name_of(table.theory().kind), members_, name_of(kind_)));
    }
    // Each threshold is a knot, so a member with other masses states them, and has knots of its own.
    const bool has_own_masses = flavour_keys(table.theory()) != flavour_keys_;
    const SetKnots knots = has_own_masses ? knots_for(table, knots_.x) : knots_;
    if (!std::ranges::includes(codes_, codes_of(table, knots))) {
      throw InputError(
          fmt::format("member {} has a flavour that is zero in member 0, and the members of a set share "
                      "their columns; write it as a set of its own",
                      members_));
    }
    worst_error_ = std::max(worst_error_, interpolation_error(table, knots, info_.zero_reach));
    const char* type = members_ > 0 && rule_ ? rule_->member_type() : "central";
    const std::string keys = (has_own_masses ? flavour_keys(table.theory()) : "") + theory_keys(table, knots);
    std::string text =
        fmt::format("PdfType: {}\nFormat: lhagrid1\n{}---\n", type, keys == theory_keys_ ? "" : keys);
    for (const KnotBlock& block : knots.blocks) append_block(text, table, block);
    try {
      write_file(draft_ / member_file_name(name_, members_), text);
    } catch (const WriteError& error) {
      throw WriteError(fmt::format("{} is not written: {}", folder_.string(), error.what()));
    }
    ++members_;
  }

  std::vector<std::string> finish() {
    if (members_ == 0) throw InputError("a set needs at least one member");
    if (rule_ && members_ > 1) label_variations(*rule_);
    if (worst_error_ > accuracy_) {
      const bool has_given_knots = !info_.x_knots.empty() || !info_.q_knots.empty();
      warnings_.push_back(fmt::format(
          "LHAPDF's interpolation of this set is good to {:.1e}, not {:.1e}, for x up to {}; {}",
          worst_error_, accuracy_, kLargestWrittenX,
          has_given_knots ? "give more knots, or ask for less" : "the distributions are too rough for more"));
    }
    write_file(draft_ / (name_ + ".info"),
               fmt::format("{}Partonflow_InterpolationError: {:.1e}\nNumMembers: {}\n{}{}", set_keys_,
                           worst_error_, members_, flavour_keys_, theory_keys_));
    std::error_code failure;
    const fs::path old = temporary_beside(folder_);
    if (fs::exists(folder_, failure)) fs::rename(folder_, old, failure);
    if (!failure) fs::rename(draft_, folder_, failure);
    std::error_code ignored;
    if (failure) {
      fs::rename(old, folder_, ignored);
      throw WriteError(fmt::format("{}: cannot write: {}", folder_.string(), failure.message()));
    }
    keep_other_files(old);
    return warnings_;
  }

 private:
  /// Removes the set that was replaced, and moves whatever else the user kept in its folder to the new one.
  void keep_other_files(const fs::path& old) {
    std::error_code failure;
    if (!fs::exists(old, failure)) return;
    // A link stands for a set elsewhere, which stays as it is.
    const std::vector<fs::path> entries(
        fs::is_symlink(old, failure) ? fs::directory_iterator() : fs::directory_iterator(old, failure), {});
    for (const fs::path& entry : entries) {
      const std::string own = entry.filename().string();
      const std::string number = own.starts_with(name_ + "_") && own.ends_with(".dat")
                                     ? entry.stem().string().substr(name_.size() + 1)
                                     : "";
      const bool is_of_set =
          own == name_ + ".info" || (number.size() == 4 && std::ranges::all_of(number, is_digit));
      if (!is_of_set && !failure) fs::rename(entry, folder_ / own, failure);
    }
    if (failure) {
      warnings_.push_back(fmt::format("the other files of {} could not be moved back, and are in {}",
                                      folder_.string(), old.string()));
    } else {
      fs::remove_all(old, failure);
    }
  }

  SetKnots knots_for(const Table& table, const std::vector<double>& x) const {
    // The other members of an ensemble bend a little more than the first, on its knots.
    constexpr double kShareOfFirstMember = 0.6;
    return choose_knots(table, rule_ ? kShareOfFirstMember * accuracy_ : accuracy_, x, info_.q_knots,
                        info_.zero_reach);
  }

  void describe(const Table& table) {
    const TableData& data = table.data();
    accuracy_ = info_.accuracy.value_or(data.is_asked ? std::max(data.tolerated, kUsualSetAccuracy)
                                                      : kUsualSetAccuracy);
    knots_ = knots_for(table, info_.x_knots);
    codes_ = codes_of(table, knots_);
    kind_ = table.theory().kind;
    flavour_keys_ = flavour_keys(table.theory());
    theory_keys_ = theory_keys(table, knots_);
    const int particle = info_.particle.value_or(particle_of(data.input));
    if (!info_.particle && !data.input.protons && (!data.input.is_proton || kind_ == Kind::fragmentation)) {
      warnings_.push_back(
          fmt::format("Particle is written as {}; give the particle's PDG code if that is not it", particle));
    }
    set_keys_ = set_keys(info_, particle, knots_, codes_);
    for (const auto& [key, value] : info_.notes)
      set_keys_ += fmt::format("Partonflow_{}: {}\n", key, parse_number(value) ? value : in_quotes(value));
  }

  /// Which members are parameter variations is known only once all are there.
  void label_variations(const ErrorRule& rule) const {
    const std::optional<int> core = rule.core_size(members_);
    if (!core) {
      throw InputError(
          fmt::format("{} members do not make a set of type {}; after the central one, hessian takes pairs, "
                      "and each + takes its own members",
                      members_, shown(info_.error_type)));
    }
    for (int member = *core + 1; member < members_; ++member) {
      const fs::path path = draft_ / member_file_name(name_, member);
      const std::string text = read_bytes(path, std::numeric_limits<std::size_t>::max());
      write_file(path, "PdfType: variation" + text.substr(text.find('\n')));
    }
  }

  void append_block(std::string& text, const Table& table, const KnotBlock& block) const {
    text +=
        fmt::format("{}\n{}\n{}\n", decimals(knots_.x, " "), decimals(block.q, " "), fmt::join(codes_, " "));
    const int digits = accuracy_ < 9e-4 ? 8 : 5;

    for (const double x : knots_.x) {
      for (const double q : block.q) {
        const Flavours14 values = all_values(table, x, {q, block.nf});
        for (const int code : codes_) {
          const double value = values[static_cast<Flavour>(code == 21 ? 0 : code)];
          const double printed = std::abs(value) < 1e-99 ? 0 : value;
          append_number(text, printed, digits);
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
  std::optional<ErrorRule> rule_;
  double accuracy_ = 0;
  double worst_error_ = 0;
  SetKnots knots_;
  Kind kind_ = Kind::unpolarised;
  std::vector<int> codes_;
  std::string set_keys_, flavour_keys_, theory_keys_;
  std::vector<std::string> warnings_;
};

}  // namespace detail::inline sets::inline lhapdf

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
