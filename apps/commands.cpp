#include "commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "console.hpp"

namespace partonflow::app {
namespace {

/// Empty if it cannot be that of a set.
std::filesystem::path set_folder(std::filesystem::path folder) {
  if (!folder.has_filename()) folder = folder.parent_path();
  return std::ranges::count(folder, "..") > 0 ? "" : folder;
}

/// Of NAME=A, NAME=A,B and so on. There are none if the text has another form.
std::vector<double> numbers_after_name(const std::string& text, char separator) {
  std::vector<double> values;
  const char* const end = text.data() + text.size();
  for (const char* at = std::find(text.data(), end, '='); at != end;) {
    const auto [next, failure] = std::from_chars(at + 1, end, values.emplace_back());
    if (failure != std::errc() || (next != end && *next != separator)) return {};
    at = next;
  }
  return values;
}

std::vector<std::pair<std::string, double>> read_start(const std::vector<std::string>& texts) {
  std::vector<std::pair<std::string, double>> start;
  for (const std::string& text : texts) {
    const std::vector<double> values = numbers_after_name(text, ',');
    if (values.size() != 1) throw InputError("--start " + text + ": give NAME=VALUE");
    start.emplace_back(text.substr(0, text.find('=')), values.front());
  }
  return start;
}

void read_profile(const std::string& text, FitOptions& options) {
  constexpr double kMostPoints = 1000;
  const bool is_range = text.find(':') != std::string::npos;
  const std::vector<double> given = numbers_after_name(text, is_range ? ':' : ',');
  if (is_range ? given.size() != 3 || !(given[2] >= 2 && given[2] <= kMostPoints) ||
                     given[2] != std::round(given[2])
               : given.empty())
    throw InputError("--profile " + text + ": give NAME=FROM:TO:POINTS with 2 to 1000 points, or NAME=A,B,C");
  options.profile = text.substr(0, text.find('='));
  if (!is_range) options.profile_values = given;
  for (int k = 0; is_range && k < static_cast<int>(given[2]); ++k)
    options.profile_values.push_back(std::lerp(given[0], given[1], k / (given[2] - 1)));
}

/// After Ctrl-C it tells the best point so far.
FitResult fit_with_progress(const Card& card, FitOptions options) {
  std::optional<FitProgress> best;
  options.progress = [&](const FitProgress& progress) {
    best = progress;
    show_status(fmt::format("step {}: chi2 = {:.3f}", progress.steps, progress.chi2));
  };
  options.member_progress = [](std::size_t done, std::size_t total) {
    show_status(fmt::format("fit {} of {}", done, total));
  };
  try {
    FitResult result = fit(card, options);
    show_status("");
    return result;
  } catch (const Interrupted&) {
    show_status("");
    if (!best) throw;
    std::string text =
        fmt::format("the best point so far has chi2 = {:.3f}; to go on from it, add", best->chi2);
    for (const auto& [name, value] : best->parameters) text += fmt::format(" --start {}={:.9g}", name, value);
    tell("note", text);
    throw;
  } catch (...) {
    show_status("");
    throw;
  }
}

}  // namespace

void evolve_command(const CardArguments& arguments, int threads) {
  const Card card = Card::load(arguments.card, arguments.overrides);
  const RunOptions options{arguments.errors, threads, show_progress, checkpoint};
  if (arguments.format != "lhapdf") return deliver(card.run(options), arguments.output, arguments.format);
  const std::filesystem::path folder = set_folder(arguments.output);
  if (folder.empty() || arguments.errors) {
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

void fit_command(const CardArguments& arguments, FitArguments given) {
  const std::filesystem::path folder = set_folder(given.set_output);
  if (folder.empty() && !given.set_output.empty())
    throw InputError("--write-set needs NAME or FOLDER/NAME, with no '..' in it");
  if (!given.profile.empty()) read_profile(given.profile, given.options);
  given.options.errors = arguments.errors;
  given.options.checkpoint = checkpoint;
  const Card card = Card::load(arguments.card, arguments.overrides).with_parameters(read_start(given.start));
  check_outputs(card, given.options, {arguments.output, given.card_output, folder});
  const FitResult result = fit_with_progress(card, given.options);
  // The quick outputs come first, and one that fails does not stop the others.
  int failures = 0;
  const auto attempt = [&](bool is_wanted, const std::function<void()>& write) {
    try {
      if (is_wanted) write();
    } catch (const Error& error) {
      tell("error", error.what());
      ++failures;
    }
  };
  const bool has_results = !arguments.output.empty() || !arguments.format.empty();
  attempt(!arguments.output.empty() || arguments.format.empty(), [&] { print(result.summary()); });
  if (!has_results) warn(result.warnings);
  attempt(has_results, [&] { deliver(result.results(), arguments.output, arguments.format); });
  attempt(!given.card_output.empty(), [&] { result.card.save(given.card_output); });
  attempt(!folder.empty(), [&] {
    warn(result.write_set(folder.parent_path(), folder.filename().string(),
                          {false, given.options.threads, show_progress, checkpoint}));
  });
  if (failures > 0) throw Error("not every output could be written; the others were");
  if (!result.has_converged)
    throw Error("the fit did not converge; its results are those of the best point found");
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
