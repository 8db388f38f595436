#include "commands.hpp"

#include <algorithm>
#include <optional>

#include "console.hpp"

namespace partonflow::app {

void evolve_command(const CardArguments& arguments, int threads) {
  const Card card = Card::load(arguments.card, arguments.overrides);
  const RunOptions options{arguments.errors, threads, show_progress, checkpoint};
  if (arguments.format != "lhapdf") return deliver(card.run(options), arguments.output, arguments.format);
  std::filesystem::path folder = arguments.output;
  if (!folder.has_filename()) folder = folder.parent_path();
  if (folder.empty() || std::ranges::count(folder, "..") > 0 || arguments.errors) {
    throw InputError("--format lhapdf needs -o NAME or -o FOLDER/NAME, with no '..' in it, and no --errors");
  }
  warn(card.write_set(folder.parent_path(), folder.filename().string(), options));
}

void compare_command(const CardArguments& arguments, const std::vector<std::string>& files,
                     CompareOptions options) {
  options.errors = arguments.errors;
  options.checkpoint = checkpoint;
  const Comparison comparison =
      compare(Card::load(arguments.card, arguments.overrides), {files.begin(), files.end()}, options);
  deliver(comparison.points, arguments.output, arguments.format);
  if (!arguments.output.empty() || (prints_to_terminal() && arguments.format.empty()))
    print("\n" + comparison.summary());
}

void bf1_command(const std::string& deck, Bf1Options options) {
  options.checkpoint = checkpoint;
  const Bf1Output output = run_bf1(deck, options);
  if (options.solver == Bf1Solver::spectral && output.fort11) {
    tell("note",
         "NX and NT were not needed: the main solver chooses its own grid (--solver brute-force uses them)");
  }
  warn(output.warnings);
  write_bf1_output(output, deck, checkpoint);
}

void check_command(const std::string& set, std::optional<int> member, const std::string& kind) {
  if (!kind.empty() && !parse_kind(kind))
    throw InputError("--kind " + kind + ": give unpolarised, polarised, transversity or fragmentation");
  const SetReport report = check_named_set(set, member, parse_kind(kind));
  checkpoint();
  warn(report.warnings);
  print(report.to_text());
}

}  // namespace partonflow::app
