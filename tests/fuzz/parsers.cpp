// libFuzzer's entry for each parser; PARTONFLOW_FUZZ names it. Only an Error may come out.
#include <boost/crc.hpp>
#include <cstdint>
#include <cstdlib>
#include <map>

#include "bf1/deck.hpp"
#include "bf1/list_input.hpp"
#include "data/readers.hpp"
#include "partonflow/partonflow.hpp"
#include "sets/lhapdf/set_data.hpp"
#include "sets/table_input.hpp"
#include "text/text.hpp"

namespace partonflow::detail {
namespace {

void sample(const Input& input) {
  const std::array x = {std::max(input.x_min, 0.01), 0.9999};
  std::array<Partons, 2> xf{};
  input.sample(x, xf);
}

void fuzz_card(const std::string& bytes) {
  // Other files are other parsers' work, and the fuzzer must not wander through the file system.
  const std::string text = lower(decode(bytes, "card"));
  if (!contains(text, "lhapdf") && !contains(text, "table") && !contains(text, "\\"))
    sample(Card::parse(bytes).input());
}

/// The .info file, a form feed, and the member.
void fuzz_set(const std::string& bytes) {
  const std::string text = decode(bytes, "set");
  const std::size_t end = std::min(text.find('\f'), text.size());
  const auto set =
      std::make_shared<SetData>(SetData{"set", {}, "info", parse_yaml(text.substr(0, end), "info"), 1});
  const PdfMember member(
      std::make_shared<MemberData>(parse_member(set, text.substr(std::min(end + 1, text.size())), "member")));
  sample(member.input());
  member.theory();
  member.alpha_s(member.data().q_max());
}

/// The files of the folder in the order in which they are read, with form feeds between them.
void fuzz_commondata(const std::string& bytes) {
  const std::string text = decode(bytes, "commondata");
  const std::vector<std::string_view> files = words_of(text, "\f");
  std::size_t next = 0;
  parse_commondata(
      [&](const std::string& /*name*/) { return std::string(next < files.size() ? files[next++] : ""); },
      "commondata", {});
}

/// With options that settle what the file leaves open, and without.
void fuzz_data(const std::string& bytes) {
  const std::string text = decode(bytes, "data");
  try {
    parse_data(text, "data", {"F2", "proton"});
  } catch (const InputError&) {
    parse_data(text, "data", {});
  }
}

void fuzz_bf1(const std::string& bytes) {
  const std::string text = decode(bytes, "bf1");
  try {
    heading(parse_deck(text, "deck"));
  } catch (const InputError&) {
    sorted_rows(parse_data_file(text, "data", 2).knots, "data");
  }
}

/// With the right checksum added, so that the rest is reached.
void fuzz_stored(const std::string& bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  const double sum = crc.checksum();
  const std::string sealed = bytes + std::string(reinterpret_cast<const char*>(&sum), sizeof sum);
  if (bytes.starts_with("partonflow o")) {
    Operator::from_bytes(sealed).x_nodes();
  } else {
    const Table table = Table::from_bytes(sealed);
    table.error(0.3, table.q_max());
  }
}

}  // namespace
}  // namespace partonflow::detail

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace partonflow::detail;
  static const std::map<std::string, void (*)(const std::string&)> parsers = {
      {"card", fuzz_card},
      {"table",
       [](const std::string& bytes) {
         sample(input_from({decode(bytes, "table"), "table"}, 2));
       }},
      {"set", fuzz_set},
      {"data", fuzz_data},
      {"commondata", fuzz_commondata},
      {"bf1", fuzz_bf1},
      {"stored", fuzz_stored}};
  static const auto parser =
      parsers.at(std::getenv("PARTONFLOW_FUZZ") != nullptr ? std::getenv("PARTONFLOW_FUZZ") : "card");
  try {
    parser({reinterpret_cast<const char*>(data), size});
  } catch (const partonflow::Error&) {
    return 0;
  }
  return 0;
}
