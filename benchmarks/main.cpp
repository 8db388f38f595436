#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <limits>

#include "peer.hpp"
#include "reports.hpp"

namespace partonflow::bench {
namespace {

constexpr std::array<std::pair<const char*, double>, 2> kGoals = {{{"1e-6", 1e-6}, {"1e-4", 1e-4}}};

/// For each job, HOPPET's time over ours: the geometric mean over the family, and the least.
struct Ratios {
  std::string key;
  double mean = 1;
  double least = std::numeric_limits<double>::infinity();
};

std::vector<Ratios> race_family(double goal, const std::function<void(const std::string&)>& show,
                                const std::function<void(Theory&)>& change = {}) {
  std::vector<Ratios> all;
  for (const Form& form : family()) {
    const Workload workload = smooth_workload(form, change);
    const Meeting meeting = race(workload, goal, false);
    if (meeting.our_error > goal)
      throw Error(
          fmt::format("partonflow's error is {:.1e} for {} at {}", meeting.our_error, form.name, goal));
    show(to_text(workload, goal, meeting));
    all.resize(meeting.races.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
      const double ratio = meeting.races[k].theirs / meeting.races[k].ours;
      all[k] = {meeting.races[k].key,
                all[k].mean * std::pow(ratio, 1.0 / static_cast<double>(family().size())),
                std::min(all[k].least, ratio)};
    }
  }
  return all;
}

std::string ratios_as_json() {
  if (!hoppet::is_available())
    throw InputError("ratios need HOPPET; build with its folder on CMAKE_PREFIX_PATH");
  std::string text;
  for (const auto& [name, goal] : kGoals) {
    std::string ratios;
    for (const Ratios& job : race_family(goal, [](const std::string& /*text*/) {}))
      ratios += fmt::format("{}\"{}\": {:.3g}", ratios.empty() ? "" : ", ", job.key, job.mean);
    text += fmt::format("{}\"{}\": {{{}}}", text.empty() ? "{" : ", ", name, ratios);
  }
  return text + "}\n";
}

std::string summary_of(const char* goal, const std::vector<Ratios>& all) {
  std::string text = fmt::format("\nRatios over the family at {}\n  {:<14}{:>16}{:>9}\n", goal, "",
                                 "geometric mean", "least");
  for (const Ratios& job : all) {
    if (job.mean > 0) text += fmt::format("  {:<14}{:>16.3g}{:>9.3g}\n", job.key, job.mean, job.least);
  }
  return hoppet::is_available() ? text : "";
}

int run(const std::vector<std::string>& arguments, std::FILE* out) {
  const auto show = [&](const std::string& text) {
    std::fputs(text.c_str(), out);
    std::fflush(out);
  };
  const Workload smooth = smooth_workload(family().front());
  const std::string mode = arguments.empty() ? "" : arguments.front();
  if (mode == "--json" || mode == "--curves" || mode == "--scaling") {
    show(mode == "--json" ? ratios_as_json() : mode == "--curves" ? curves(smooth) : scaling(smooth));
    return 0;
  }
  if (mode == "--family" || mode == "--derivatives") {
    show(mode == "--family" ? family_alone() : derivative_figures(smooth));
    return 0;
  }
  if (mode == "--sets" || mode == "--kinds") {
    show(mode == "--sets" ? published_sets() : kinds(smooth));
    return 0;
  }
  if (mode == "--n3lo" || mode == "--qed") {
    const auto change = [&](Theory& theory) {
      constexpr double kAlphaOfHoppet = 1 / 127.93815618;
      if (mode == "--qed") theory.qed = Qed{kAlphaOfHoppet};
      if (mode == "--n3lo") theory.order = Order::N3LO;
    };
    for (const auto& [name, goal] : kGoals) show(summary_of(name, race_family(goal, show, change)));
    return 0;
  }
  if (mode == "--fit" && arguments.size() == 2) {
    show(fit_figures(arguments.back()));
    return 0;
  }
  if (mode == "--data" && arguments.size() == 2) {
    show(hera_figures(smooth, arguments.back()));
    return 0;
  }
  if (!mode.empty() && (mode != "--hera" || arguments.size() != 2)) {
    show(
        "usage: partonflow-bench [--json | --curves | --scaling | --family | --sets | --kinds | --n3lo | "
        "--qed | "
        "--derivatives | --fit CARD | --data PATH | --hera PATH]\n");
    return mode == "--help" ? 0 : 2;
  }
  show(fmt::format("partonflow {} with {}, one thread\n", version(), instruction_set()));
  for (const auto& [name, goal] : kGoals) show(summary_of(name, race_family(goal, show)));
  for (const char* set : {"CT18NNLO", "EPPS21nlo_CT18Anlo_Pb208"}) {
    try {
      const Workload rough = rough_workload(set);
      show(to_text(rough, 1e-3, race(rough, 1e-3, true)));
    } catch (const FileError&) {
      show(fmt::format("\n{} is not on LHAPDF_DATA_PATH, and is left out\n", set));
    }
  }
  show(own_figures(smooth));
  show(mode.empty() ? "  HERA points: give the data with --hera PATH\n"
                    : hera_figures(smooth, arguments.back()));
  return 0;
}

}  // namespace
}  // namespace partonflow::bench

int main(int argc, char** argv) {
  // HOPPET writes its banner and notes to both streams.
  std::FILE* out = fdopen(dup(STDOUT_FILENO), "w");
  const int errors = dup(STDERR_FILENO);
  const int nowhere = open("/dev/null", O_WRONLY);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  try {
    return partonflow::bench::run({argv + 1, argv + argc}, out);
  } catch (const std::exception& error) {
    dprintf(errors, "partonflow-bench: %s\n", error.what());
    return 1;
  }
}
