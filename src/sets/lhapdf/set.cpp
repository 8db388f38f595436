// Reads the files of a set.
#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "evolution/input_origin.hpp"
#include "sets/lhapdf/search_path.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow {
namespace detail::inline sets::inline lhapdf {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLargestInfo = 4 * kMegabyte;
constexpr std::size_t kLargestMember = 256 * kMegabyte;

/// The text up to the first line "---".
std::string_view header_of(std::string_view text, const std::string& path) {
  for (std::size_t at = 0; (at = text.find("---", at)) != std::string_view::npos; at += 3) {
    const std::size_t start = text.rfind('\n', at) + 1;
    if (start > kLargestInfo) break;
    if (trim(text.substr(start, text.find('\n', at) - start)) == "---") return text.substr(0, start);
    at = std::min(text.find('\n', at), text.size());
  }
  throw InputError(
      path + ": no line '---' ends the header; the file is cut off or no LHAPDF6 grid, so fetch it again");
}

class GridReader {
 public:
  GridReader(std::string_view text, std::size_t header_size, const std::string& path)
      : path_(path), lines_(lines_of(text)) {
    std::erase_if(lines_, [&](const Line& line) {
      return line.text.data() < text.data() + header_size || line.text.starts_with('#');
    });
  }

  void read(MemberData& member) {
    for (next_ = 1; next_ < lines_.size() || member.subgrids.empty();) {
      const std::vector<double> x = knots("x", 4);
      if (all_x_.empty()) all_x_ = x;
      if (x != all_x_) throw fail("the x knots differ from those of the first block");
      Subgrid subgrid{knots("Q", 2), {}};
      if (!member.subgrids.empty() && subgrid.q.front() < member.q_max() * (1 - kKnotSlack))
        throw fail("the Q knots overlap the block before");
      const std::vector<int> slots = columns(member);
      for (std::size_t i = 0; i < x.size(); ++i)
        read_rows(subgrid, slots, i > 0 && is_repeat(x[i - 1], x[i]), member);
      if (take().text != "---") throw fail("the block has more rows than its knots call for");
      append_in_parts(subgrid, member);
    }
    std::ranges::unique_copy(all_x_, std::back_inserter(member.x), is_repeat);
    if (std::ranges::count_if(member.x, [](double x) { return x <= 1; }) < 4)
      throw InputError(
          path_ +
          ": there must be at least 4 different x knots up to 1; the set is damaged, so fetch it again");
  }

 private:
  static bool is_repeat(double a, double b) { return b <= a * (1 + 1e-14); }

  /// Those of one x knot. Of a knot that is there twice, the later rows count, as they do in LHAPDF.
  void read_rows(Subgrid& subgrid, const std::vector<int>& slots, bool replaces, MemberData& member) {
    const std::size_t count = subgrid.q.size();
    for (std::size_t row = 0; row < count; ++row) {
      const std::vector<double>& values = numbers();
      if (values.size() != slots.size())
        throw fail(fmt::format("this row has {} values for {} flavours", values.size(), slots.size()));
      Partons& partons = subgrid.values.emplace_back();
      for (std::size_t k = 0; k < slots.size(); ++k)
        (slots[k] >= 0 ? partons.values[slots[k]] : subgrid.others.emplace_back()) = values[k];
    }
    if (!replaces) return;
    const auto later = subgrid.values.end() - std::ssize(subgrid.q);
    if (!std::equal(later, subgrid.values.end(), later - std::ssize(subgrid.q)) && member.warnings.empty()) {
      member.warnings.push_back(
          fmt::format("{}:{}: an x knot is there twice with different values; the later ones count", path_,
                      lines_[next_ - 1].number));
    }
    const auto others = std::ssize(subgrid.q) * std::ranges::count(slots, -1);
    subgrid.values.erase(later - std::ssize(subgrid.q), later);
    subgrid.others.erase(subgrid.others.end() - 2 * others, subgrid.others.end() - others);
  }

  /// A repeated Q knot is a threshold, also within a block.
  static void append_in_parts(const Subgrid& whole, MemberData& member) {
    const std::size_t count = whole.q.size();
    const std::size_t others = whole.others.size() / whole.values.size();
    for (std::size_t first = 0, end = 1; first < count; first = end++) {
      while (end < count && !is_repeat(whole.q[end - 1], whole.q[end])) ++end;
      if (end - first < 2) continue;
      Subgrid part{{whole.q.data() + first, whole.q.data() + end}, {}};
      for (std::size_t row = 0; row < whole.values.size(); row += count) {
        part.values.insert(part.values.end(), whole.values.data() + row + first,
                           whole.values.data() + row + end);
        part.others.insert(part.others.end(), whole.others.data() + (row + first) * others,
                           whole.others.data() + (row + end) * others);
      }
      member.subgrids.push_back(std::move(part));
    }
  }

  InputError fail(const std::string& why) const {
    return error_at(path_, lines_[next_ - 1].number,
                    why + "; the set is cut off or damaged, so fetch it again");
  }

  const Line& take() {
    if (next_ >= lines_.size()) throw fail("the file ends inside a block");
    return lines_[next_++];
  }

  const std::vector<double>& numbers() {
    numbers_.clear();
    for (const std::string_view word : words_of(take().text)) {
      const std::optional<double> value = parse_number(word);
      if (!value)
        throw fail(word == "---" ? "the block has fewer rows than its knots call for"
                                 : shown(word) + " is not a finite number");
      numbers_.push_back(*value);
    }
    return numbers_;
  }

  std::vector<double> knots(const char* name, std::size_t fewest) {
    const std::vector<double>& values = numbers();

    if (values.size() < fewest || values.front() <= 0 || !std::ranges::is_sorted(values) ||
        values.back() < values.front() * (1 + 1e-9)) {
      throw fail(fmt::format("there must be at least {} {} knots, positive and rising", fewest, name));
    }
    return values;
  }

  /// For each column its place among the flavours, or -1.
  std::vector<int> columns(MemberData& member) {
    std::vector<int> slots;
    const std::vector<int> earlier = std::exchange(member.codes, {});
    for (const double number : numbers()) {
      if (number != std::round(number) || std::abs(number) > 1e9 || slots.size() > 100)
        throw fail("expected a line of PDG codes");
      const int code = number == 0 ? 21 : static_cast<int>(number);
      if (std::ranges::count(member.codes, code) > 0)
        throw fail(fmt::format("the code {} is there twice", code));
      member.codes.push_back(code);
      slots.push_back(is_parton(code) ? member.column_of(code).value() : -1);
    }
    const auto others = [](std::vector<int> codes) {
      std::erase_if(codes, is_parton);
      return codes;
    };
    if (!earlier.empty() && others(earlier) != others(member.codes))
      throw fail("the PDG codes differ from those of the first block");
    return slots;
  }

  const std::string& path_;
  std::vector<Line> lines_;
  std::size_t next_ = 1;
  std::vector<double> numbers_;
  std::vector<double> all_x_;
};

std::string entry_text(const YamlNode& node) {
  if (node.kind != YamlNode::Kind::list) return node.text;
  std::string text;
  for (const YamlNode& item : node.children) text += (text.empty() ? "" : ", ") + entry_text(item);
  return "[" + text + "]";
}

std::map<std::string, std::string> texts_by_key(const YamlNode& root) {
  std::map<std::string, std::string> entries;
  for (const YamlNode& entry : root.children) entries[entry.key] = entry_text(entry);
  return entries;
}

/// The member keeps its own copy of the set's data.
std::shared_ptr<const SetData> shared(const PdfSet& set) {
  return std::make_shared<const SetData>(set.data());
}

}  // namespace

std::string member_file_name(const std::string& set_name, int member) {
  return fmt::format("{}_{:04}.dat", set_name, member);
}

std::pair<std::string, std::optional<int>> split_member(const std::string& name) {
  const std::size_t slash = name.rfind('/');
  const std::string_view ending =
      slash == std::string::npos ? "" : trim(std::string_view(name).substr(slash + 1));
  std::error_code ignored;
  if (ending.empty() || ending.size() > 9 || !std::ranges::all_of(ending, is_digit) ||
      fs::exists(info_in(name), ignored))
    return {name, std::nullopt};
  return {std::string(trim(name.substr(0, slash))), std::stoi(std::string(ending))};
}

void MemberData::require_scale(double q, double slack, const char* key) const {
  if (q >= q_min() * (1 - slack) && q <= q_max() * (1 + slack)) return;
  throw RangeError(
      fmt::format("Q = {} GeV is outside {}, which covers {} to {} GeV; choose a scale within that", q,
                  metadata.set->name, q_min(), q_max()),
      key);
}

std::optional<int> MemberData::column_of(int code) const {
  if (is_parton(code)) return index_of(code == 21 ? Flavour::g : static_cast<Flavour>(code));
  const auto found = std::ranges::find(codes, code);
  if (found == codes.end()) return std::nullopt;
  return kFlavourCount + static_cast<int>(std::count_if(codes.begin(), found, std::not_fn(is_parton)));
}

const Subgrid& MemberData::subgrid_at(double q, bool lower) const {
  const Subgrid* found = &subgrids.front();
  for (const Subgrid& subgrid : subgrids) {
    if (lower ? subgrid.q.front() < q * (1 - kKnotSlack) : subgrid.q.front() <= q) found = &subgrid;
  }
  return *found;
}

fs::path SetData::member_path(int member) const {
  if (member < 0 || member >= size) {
    throw InputError(fmt::format("{} has members 0 to {}, and no member {}", name, size - 1, member),
                     "input.member");
  }
  fs::path path = folder / member_file_name(name, member);
  if (std::error_code ignored; !fs::exists(path, ignored)) {
    throw FileError(
        fmt::format("{} is missing, though the set declares {} members; fetch the whole set, or name the "
                    "members that are there",
                    path.string(), size),
        "input.member");
  }
  return path;
}

Setting Metadata::operator[](std::string_view key) const {
  Setting own = Setting(header, path)[key].unless_null();
  return own ? own : (*set)[key];
}

Metadata read_metadata(const PdfSet& set, int member) {
  const std::string path = set.data().member_path(member).string();
  const std::string text = read_text(path, kLargestMember);
  return {shared(set), path, parse_yaml(std::string(header_of(text, path)), path, RepeatedKeys::last_counts)};
}

MemberData parse_member(std::shared_ptr<const SetData> set, const std::string& text,
                        const std::string& path) {
  const std::string header(header_of(text, path));
  MemberData member{{std::move(set), path, parse_yaml(header, path, RepeatedKeys::last_counts)}, {}, {}, {}};
  if (const Setting format = member.metadata["Format"]) format.choice({"lhagrid1"});
  GridReader(text, header.size(), path).read(member);
  return member;
}

}  // namespace detail::inline sets::inline lhapdf

PdfSet::PdfSet(const std::string& name_or_path) {
  auto data = std::make_shared<detail::SetData>();
  const auto [name, member] = detail::split_member(name_or_path);
  data->folder = detail::find_set(name);
  if (member.value_or(0) != 0) {
    throw InputError(fmt::format(
        "{} is one member, and no set; open it with PdfMember's load, or open {} and ask for member {}",
        detail::shown(name_or_path), detail::shown(name), *member));
  }
  data->name = data->folder.filename().string();
  data->info_path = detail::info_in(data->folder).string();
  data->info = detail::parse_yaml(detail::read_text(data->info_path, detail::kLargestInfo), data->info_path,
                                  detail::RepeatedKeys::last_counts);
  data->size = (*data)["NumMembers"].optional_integer().value_or(1);
  if (data->size < 1 || data->size > detail::kMostMembers) {
    throw(*data)["NumMembers"].error(
        fmt::format("it must lie between 1 and the limit of {}", detail::kMostMembers));
  }
  data_ = std::move(data);
}

const std::string& PdfSet::name() const { return data_->name; }
int PdfSet::size() const { return data_->size; }
const std::filesystem::path& PdfSet::folder() const { return data_->folder; }
std::map<std::string, std::string> PdfSet::metadata() const { return detail::texts_by_key(data_->info); }

Theory PdfSet::theory(int member) const { return this->member(member).theory(); }

PdfMember PdfMember::load(const std::string& name) {
  const auto [set, member] = detail::split_member(name);
  return PdfSet(set).member(member.value_or(0));
}

std::vector<int> PdfMember::codes() const { return data_->codes; }
std::vector<double> PdfMember::x_knots() const { return data_->x; }

std::vector<double> PdfMember::q_knots() const {
  std::vector<double> knots;
  for (const detail::Subgrid& subgrid : data_->subgrids)
    knots.insert(knots.end(), subgrid.q.begin(), subgrid.q.end());
  return knots;
}

std::map<std::string, std::string> PdfMember::metadata() const {
  return detail::texts_by_key(data_->metadata.header);
}

double PdfMember::x_min() const { return data_->x.front(); }
double PdfMember::q_min() const { return data_->q_min(); }
double PdfMember::q_max() const { return data_->q_max(); }

PdfMember PdfSet::member(int member) const {
  const std::string path = data_->member_path(member).string();
  auto data = std::make_shared<detail::MemberData>(
      detail::parse_member(data_, detail::read_text(path, detail::kLargestMember), path));
  data->number = member;
  return PdfMember(std::move(data));
}

}  // namespace partonflow
