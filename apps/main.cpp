#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <new>

#include "commands.hpp"
#include "console.hpp"
#include "get.hpp"
#include "settings/fields.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace partonflow::app {
namespace {

constexpr int kBadInput = 2;

void add_card_options(CLI::App& command, CardArguments& arguments, const std::vector<std::string>& formats) {
  command.add_option("CARD", arguments.card, "The run card (YAML)")->required();
  command.add_option("--set", arguments.overrides, "Change a key of the card, as in theory.order=NLO")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command.add_option("-o,--output", arguments.output, "Write to this file; its ending tells the format")
      ->type_name("FILE");
  command.add_option("--format", arguments.format, "The format, whatever the ending")
      ->check(CLI::IsMember(formats));
  command.add_flag("--errors", arguments.errors, "Add estimates of the numerical errors");
}

std::string flag_of(const detail::FieldNotes& notes, std::string name) {
  std::ranges::replace(name, '_', '-');
  return notes.flag != nullptr ? notes.flag : "--" + name;
}

/// Adds the flag that sets a field of the settings. `member` must outlive the command.
template <class T>
CLI::Option* add_field(CLI::App& command, const std::string& flag, T& member, const std::string& help) {
  if constexpr (std::same_as<T, bool> || std::same_as<T, std::optional<bool>>) {
    return command.add_flag(flag, member, help);
  } else if constexpr (detail::kIsA<T, std::vector>) {
    return command.add_option(flag, member, help)->delimiter(',')->allow_extra_args(false);
  } else if constexpr (detail::kIsA<T, std::map>) {
    const auto take = [&member, flag](const std::vector<std::string>& given) {
      for (const std::string& text : given) {
        const std::size_t equals = text.rfind('=');
        if (equals == std::string::npos)
          throw InputError(fmt::format("{} {}: give NAME=ROLE, as in xbj=x", flag, text));
        member[text.substr(0, equals)] = text.substr(equals + 1);
      }
    };
    return command.add_option_function<std::vector<std::string>>(flag, take, help)->allow_extra_args(false);
  } else if constexpr (std::same_as<T, std::optional<std::filesystem::path>>) {
    return command.add_option_function<std::string>(
        flag, [&member](const std::string& file) { member = file; }, help);
  } else if constexpr (std::same_as<T, std::optional<Chi2Form>>) {
    return command.add_option_function<std::string>(
        flag, [&member](const std::string& form) { member = parse_chi2_form(form); }, help);
  } else {
    return command.add_option(flag, member, help);
  }
}

/// Adds a flag for each field that has a help text. `on_given` hears the names of those that the user gives.
template <class Settings>
void add_fields(CLI::App& command, Settings& settings,
                const std::function<void(const char*)>& on_given = {}) {
  detail::for_each_field(settings, [&](const auto& field, auto& member) {
    if (field.help == nullptr) return;
    CLI::Option* const option = add_field(command, flag_of(field, field.name), member, field.help);
    if (field.placeholder != nullptr) option->type_name(field.placeholder);
    if (on_given)
      option->each([on_given, name = field.name](const std::string& /*value*/) { on_given(name); });
  });
}

void add_evolve(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("evolve", "Run a card");
  const auto arguments = std::make_shared<CardArguments>();
  const auto threads = std::make_shared<int>(0);
  add_card_options(command, *arguments, {"csv", "json", "text", "lhapdf"});
  command.add_option("--threads", *threads, "For several members; the default is one for each core");
  command.callback([=] { evolve_command(*arguments, *threads); });
}

void add_compare(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("compare", "Put predictions beside measurements, with chi-square");
  const auto arguments = std::make_shared<CardArguments>();
  const auto files = std::make_shared<std::vector<std::string>>();
  const auto options = std::make_shared<CompareOptions>();
  add_card_options(command, *arguments, {"csv", "json", "text"});
  command.add_option("DATA", *files,
                     "Plain tables, HEPData's CSV or YAML, or xFitter's files; after those of the card");
  add_fields(command, *options, [options](const char* name) { options->given.emplace_back(name); });
  command.callback([=] { compare_command(*arguments, *files, *options); });
}

void add_fit(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("fit", "Fit a card's parameters to its data");
  const auto arguments = std::make_shared<CardArguments>();
  const auto given = std::make_shared<FitArguments>();
  add_card_options(command, *arguments, {"csv", "json", "text"});
  command.add_option("--start", given->start, "Start a parameter from another value")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  add_fields(command, given->options);
  command
      .add_option("--profile", given->profile,
                  "Hold a parameter at each value, and fit the others; or NAME=A,B,C")
      ->type_name("NAME=FROM:TO:POINTS");
  command.add_option("--write-card", given->card_output, "A card that starts from the minimum")
      ->type_name("FILE");
  command.add_option("--write-set", given->set_output, "The minimum and its members as an LHAPDF set")
      ->type_name("FOLDER/NAME");
  command.callback([=] { fit_command(*arguments, *given); });
}

void add_bf1(CLI::App& app) {
  struct Arguments {
    std::string deck = "fort.10";
    std::string solver = "spectral";
    std::string kernel = "accepted";
    std::optional<int> digits;
  };
  CLI::App& command = *app.add_subcommand("bf1", "Run a deck of the 1995 program BF1, and write fort.11");
  const auto given = std::make_shared<Arguments>();
  command.add_option("DECK", given->deck, "The 21 parameters")->capture_default_str();
  command.add_option("--solver", given->solver, "brute-force is the 1995 method, with NX and NT")
      ->check(CLI::IsMember({"spectral", "brute-force"}))
      ->capture_default_str();
  command.add_option("--gluon-kernel", given->kernel, "1995 is the NLO gluon kernel as the paper prints it")
      ->check(CLI::IsMember({"accepted", "1995"}))
      ->capture_default_str();
  command.add_option("--digits", given->digits, "Significant digits, in place of six decimals");
  command.callback([=] {
    bf1_command(given->deck, {given->solver == "spectral" ? Bf1Solver::spectral : Bf1Solver::brute_force,
                              given->kernel == "accepted" ? GluonKernel::accepted : GluonKernel::printed_1995,
                              given->digits});
  });
}

void add_check(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("check", "Check that an LHAPDF set obeys DGLAP and the sum rules");
  const auto set = std::make_shared<std::string>();
  const auto member = std::make_shared<std::optional<int>>();
  command.add_option("SET", *set, "A set's name or folder; SET/3 is member 3")->required();
  command.add_option("--member", *member, "The member to check; the default is 0");
  const auto kind = std::make_shared<std::string>();
  command.add_option("--kind", *kind,
                     "As theory.kind; the default is what the set states, or what its numbers suggest");
  command.callback([=] { check_command(*set, *member, *kind); });
}

void add_get(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("get", "Download LHAPDF sets");
  const auto given = std::make_shared<GetArguments>();
  command.add_option("SET", given->sets, "Their names, as in CT18NNLO")->required();
  command
      .add_option("--directory", given->directory, "Where to put them; the default is ~/.local/share/LHAPDF")
      ->type_name("FOLDER");
  command
      .add_option("--url", given->url,
                  "The folder with the archives; the default is $PARTONFLOW_SET_URL, or LHAPDF's server")
      ->type_name("URL");
  command
      .add_option("--max-gigabytes", given->max_gigabytes,
                  "The most that a set may take on disk; the default is 8")
      ->check(CLI::PositiveNumber);
  command.add_flag("--replace", given->replace, "Download a set again even if it is there");
  command.callback([=] { get_command(*given); });
}

int run(int argc, char** argv) {
  CLI::App app("Evolves quark and gluon distributions in Q^2, in nucleons and nuclei.", "partonflow");
  app.set_version_flag("--version", "partonflow " + std::string(version()));
  app.require_subcommand(1);
  add_evolve(app);
  add_compare(app);
  add_fit(app);
  add_bf1(app);
  add_check(app);
  add_get(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
  return 0;
}

}  // namespace
}  // namespace partonflow::app

int main(int argc, char** argv) {
  using namespace partonflow;
#ifdef __GLIBC__
  // Each step of a fit frees its tables. Memory that went back to the system would have to be mapped again.
  constexpr int kKeptBytes = 32'000'000;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  mallopt(M_TRIM_THRESHOLD, kKeptBytes);
#endif
  app::catch_signals();
  try {
    return app::run(argc, argv);
  } catch (const app::Interrupted& interrupted) {
    app::tell("error", "interrupted; no file was changed");
    return 128 + interrupted.signal;
  } catch (const InputError& error) {
    app::tell("error", error.what());
    return app::kBadInput;
  } catch (const std::bad_alloc&) {
    app::tell("error", "out of memory; ask for fewer points, members or threads, or for less accuracy");
  } catch (const std::exception& error) {
    app::tell("error", error.what());
  }
  return 1;
}
