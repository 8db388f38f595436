// Whole tables from published sets, and a set of many members through a card.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <sstream>
#include <thread>

#include "reports.hpp"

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

std::filesystem::path folder_of(const PdfSet& set) {
  const char* folders = std::getenv("LHAPDF_DATA_PATH");
  std::istringstream path(folders == nullptr ? "" : folders);
  for (std::string folder; std::getline(path, folder, ':');) {
    if (std::filesystem::is_directory(folder + "/" + set.name())) return folder + "/" + set.name();
  }
  throw FileError(set.name() + " is not on LHAPDF_DATA_PATH");
}

std::vector<double> numbers_in(const std::string& line) {
  std::istringstream words(line);
  return {std::istream_iterator<double>(words), {}};
}

/// Copies a member's grid, with each flavour tilted in x by a few per cent and rounded anew.
void write_varied_member(std::istream& central, int number, std::ostream& out) {
  const auto copy_line = [&] {
    std::string line;
    if (std::getline(central, line)) out << line << '\n';
    return line;
  };
  while (central && !copy_line().starts_with("---")) {
  }
  for (std::vector<double> x_knots; !(x_knots = numbers_in(copy_line())).empty(); copy_line()) {
    const std::size_t scales = numbers_in(copy_line()).size();
    const std::vector<double> codes = numbers_in(copy_line());
    std::string line;
    for (std::size_t row = 0; row < x_knots.size() * scales && std::getline(central, line); ++row) {
      std::vector<double> xf = numbers_in(line);
      const double tilt = 0.05 * std::cos(number + 3 * std::sqrt(x_knots[row / scales]));
      for (std::size_t c = 0; c < xf.size(); ++c)
        xf[c] *= 1 + tilt * std::sin(number * (7 + std::abs(codes.at(c))));
      out << fmt::format("{:.7e}\n", fmt::join(xf, " "));
    }
  }
}

std::string many_members(const PdfSet& source, const std::filesystem::path& folder) {
  const std::string stem = (folder_of(source) / source.name()).string();
  std::ofstream(folder / "Many.info") << std::ifstream(stem + ".info").rdbuf()
                                      << fmt::format("\nNumMembers: {}\nErrorType: replicas\n", kMembers);
  for (int number = 0; number < kMembers; ++number) {
    std::ifstream central(stem + "_0000.dat");
    std::ofstream member(folder / fmt::format("Many_{:04}.dat", number));
    write_varied_member(central, number, member);
  }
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
