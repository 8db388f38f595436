// Whole tables from published sets, and a set of many members through a card.
#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <thread>

#include "reports.hpp"
#include "sets/lhapdf/set_data.hpp"
#include "text/files.hpp"

namespace partonflow::bench {
namespace {

constexpr int kMembers = 101;

std::string whole_table(const PdfSet& set) {
  const PdfMember member = set.member();
  std::optional<Table> table;
  const auto [ratio, time] = ratio_and_time([] { evolve({}, preset("les-houches")); },
                                            [&] { table = evolve(member.theory(), member.input()); });
  return fmt::format("  {:<26}{:5.1f} ms, {:.2f} times Les Houches; accuracy {:.1e} with floor {:g}\n",
                     set.name(), 1e3 * time, 1 / ratio, table->accuracy(), table->accuracy_scope().floor);
}

/// The central member's knots, with each flavour tilted in x by a few per cent, and rounded anew.
std::string varied_member(const detail::MemberData& central, int number) {
  std::string text = "Format: lhagrid1\n---\n";
  for (const detail::Subgrid& subgrid : central.subgrids) {
    text += fmt::format("{}\n{}\n-6 -5 -4 -3 -2 -1 21 1 2 3 4 5 6\n", fmt::join(central.x, " "),
                        fmt::join(subgrid.q, " "));
    for (std::size_t i = 0; i < subgrid.values.size(); ++i) {
      const double x = central.x[i / subgrid.q.size()];
      Partons xf = subgrid.values[i];
      for (const Flavour f : kFlavours)
        xf[f] *= 1 + 0.05 * std::sin(number * (7.0 + std::abs(static_cast<int>(f)))) *
                         std::cos(number + 3 * std::sqrt(x));
      text += fmt::format("{:.7e}\n", fmt::join(xf.values, " "));
    }
    text += "---\n";
  }
  return text;
}

std::string many_members(const PdfSet& source, const std::filesystem::path& folder) {
  const PdfMember central = source.member();
  const std::string info = detail::read_text(source.data().info_path, detail::kLargestTable);
  detail::write_file(folder / "Many.info",
                     fmt::format("{}\nNumMembers: {}\nErrorType: replicas\n", info, kMembers));
  for (int number = 0; number < kMembers; ++number)
    detail::write_file(folder / detail::member_file_name("Many", number),
                       varied_member(central.data(), number));
  const PdfSet many(folder);
  const Card card =
      Card::parse(fmt::format("input: {{lhapdf: {}, member: all}}\noutput: {{Q: [2, 10, 100, 1000], x: "
                              "{{from: 1e-5, to: 0.8, points: 50}}}}",
                              folder.string()));
  const auto beside_reading = [&](int threads) {
    const auto read_all = [&] {
      std::vector<std::jthread> readers;
      readers.reserve(threads);
      for (int first = 0; first < threads; ++first) {
        readers.emplace_back([&, first] {
          for (int number = first; number < kMembers; number += threads) many.member(number);
        });
      }
    };
    std::vector<double> times(3);
    for (double& time : times) time = time_of([&] { card.run({.threads = threads}); }) - time_of(read_all);
    return median(times);
  };
  const double alone = beside_reading(1);
  const double in_two = beside_reading(2);
  return fmt::format(
      "    {} members, beside reading them: {:.2f} s, or {:.2f} s on two threads; peak memory {:.0f} MB\n",
      kMembers, alone, in_two, peak_megabytes());
}

}  // namespace

std::string published_sets() {
  const auto scratch = std::filesystem::temp_directory_path() / fmt::format("partonflow-bench-{}", getpid());
  std::filesystem::create_directories(scratch / "Many");
  std::string text = "With default options\n";
  for (const char* name :
       {"CT18NNLO", "NNPDF40_nnlo_as_01180", "CT10nlo", "myMSTW2008nlo90cl", "EPPS21nlo_CT18Anlo_Pb208"}) {
    try {
      const PdfSet set(name);
      text += whole_table(set);
      text += many_members(set, scratch / "Many");
    } catch (const FileError&) {
      text += fmt::format("  {} is not on LHAPDF_DATA_PATH, and is left out\n", name);
    }
  }
  std::filesystem::remove_all(scratch);
  return text;
}

}  // namespace partonflow::bench
