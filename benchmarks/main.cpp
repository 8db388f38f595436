#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "peer.hpp"
#include "reports.hpp"

namespace partonflow::bench {
namespace {

constexpr std::array<std::pair<const char*, double>, 2> kGoals = {{{"1e-6", 1e-6}, {"1e-4", 1e-4}}};

std::string ratios_as_json(const Workload& workload) {
  if (!hoppet::is_available())
    throw InputError("ratios need HOPPET; build with its folder on CMAKE_PREFIX_PATH");
  std::string text;
  for (const auto& [name, goal] : kGoals) {
    const Meeting meeting = race(workload, goal, false);
    if (meeting.our_error > goal)
      throw Error(fmt::format("partonflow's error is {:.1e} at {}", meeting.our_error, name));
    std::string ratios;
    for (const Race& race : meeting.races)
      ratios +=
          fmt::format("{}\"{}\": {:.1f}", ratios.empty() ? "" : ", ", race.key, race.theirs / race.ours);
    text += fmt::format("{}\"{}\": {{{}}}", text.empty() ? "{" : ", ", name, ratios);
  }
  return text + "}\n";
}

int run(const std::vector<std::string>& arguments, std::FILE* out) {
  const auto show = [&](const std::string& text) {
    std::fputs(text.c_str(), out);
    std::fflush(out);
  };
  const Workload smooth = smooth_workload();
  const std::string mode = arguments.empty() ? "" : arguments.front();
  if (mode == "--json" || mode == "--curves" || mode == "--scaling") {
    show(mode == "--json" ? ratios_as_json(smooth) : mode == "--curves" ? curves(smooth) : scaling(smooth));
    return 0;
  }
  if (mode == "--sets" || mode == "--kinds") {
    show(mode == "--sets" ? published_sets() : kinds(smooth));
    return 0;
  }
  if (!mode.empty() && (mode != "--hera" || arguments.size() != 2)) {
    show("usage: partonflow-bench [--json | --curves | --scaling | --sets | --kinds | --hera FILE]\n");
    return mode == "--help" ? 0 : 2;
  }
  show(fmt::format("partonflow {} with {}, one thread\n", version(), instruction_set()));
  for (const auto& [name, goal] : kGoals) show(to_text(smooth, goal, race(smooth, goal, false)));
  for (const char* set : {"CT18NNLO", "EPPS21nlo_CT18Anlo_Pb208"}) {
    try {
      const Workload rough = rough_workload(set);
      show(to_text(rough, 1e-3, race(rough, 1e-3, true)));
    } catch (const FileError&) {
      show(fmt::format("\n{} is not on LHAPDF_DATA_PATH, and is left out\n", set));
    }
  }
  show(own_figures(smooth, mode.empty() ? "" : arguments.back()));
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
