// Run cards and inputs.
#include <fmt/core.h>

#include "boundary.hpp"

using namespace partonflow;
using namespace partonflow::detail::c;

namespace {

std::vector<std::string> changes_from(std::size_t count, const char* const* changes) {
  std::vector<std::string> texts;
  for (const char* change : given(changes, count, "changes")) texts.emplace_back(given(change, "a change"));
  return texts;
}

struct Callback {
  partonflow_function function;
  void* data;

  void fill(double x, double* xf) const {
    if (const int status = function(x, xf, data); status != 0)
      throw CallbackError(
          fmt::format("the input's function returned {} at x = {:.9g}; it must return 0", status, x));
  }
};

}  // namespace

partonflow_status partonflow_card_load(const char* path, size_t count, const char* const* changes,
                                       partonflow_card** card) {
  return made(card,
              [&] { return partonflow_card{Card::load(given(path, "path"), changes_from(count, changes))}; });
}

partonflow_status partonflow_card_parse(const char* text, size_t count, const char* const* changes,
                                        partonflow_card** card) {
  return made(
      card, [&] { return partonflow_card{Card::parse(given(text, "text"), changes_from(count, changes))}; });
}

partonflow_status partonflow_card_evolve(const partonflow_card* card, const partonflow_options* options,
                                         partonflow_table** table) {
  return made(table, [&] {
    const Card& read = given(card, "card")->card;
    return partonflow_table(read.table(options_from(options)), read.dis_settings());
  });
}

partonflow_status partonflow_card_evolver(const partonflow_card* card, const partonflow_options* options,
                                          partonflow_evolver** evolver) {
  return made(evolver, [&] {
    const Card& read = given(card, "card")->card;
    Options asked = options_from(options);
    if (!asked.accuracy) asked.accuracy = read.accuracy();
    return partonflow_evolver{Evolver(read.theory(), asked), read.dis_settings()};
  });
}

partonflow_status partonflow_card_input(const partonflow_card* card, partonflow_input** input) {
  return made(input, [&] { return partonflow_input{given(card, "card")->card.input()}; });
}

partonflow_status partonflow_card_write_results(const partonflow_card* card, const char* path) {
  return guarded({}, [&] { given(card, "card")->card.run().write(given(path, "path")); });
}

void partonflow_card_free(partonflow_card* card) { delete card; }

partonflow_status partonflow_input_new(double q, int nf, partonflow_function function, void* data,
                                       partonflow_input** input) {
  return made(input, [&] {
    const Callback callback{given(function, "function"), data};
    const auto sample = [callback](std::span<const double> x, std::span<Partons> xf) {
      for (std::size_t i = 0; i < x.size(); ++i) callback.fill(x[i], xf[i].values.data());
    };
    return partonflow_input{Input({q, nf == 0 ? std::nullopt : std::optional(nf)}, sample)};
  });
}

partonflow_status partonflow_input_with_photon(const partonflow_input* partons, partonflow_function function,
                                               void* data, partonflow_input** input) {
  return made(input, [&] {
    partonflow_input copy{given(partons, "partons")->input, true};
    const Callback callback{given(function, "function"), data};
    copy.input.photon = [callback](std::span<const double> x, std::span<double> xf) {
      for (std::size_t i = 0; i < x.size(); ++i) callback.fill(x[i], &xf[i]);
    };
    return copy;
  });
}

partonflow_status partonflow_input_in_nucleus(const partonflow_input* per_nucleon, int mass_number,
                                              const partonflow_input* nucleon, partonflow_input** input) {
  return made(input, [&] {
    partonflow_input copy = *given(per_nucleon, "per_nucleon");
    copy.input =
        copy.input.in_nucleus(mass_number, nucleon == nullptr ? std::nullopt : std::optional(nucleon->input));
    return copy;
  });
}

void partonflow_input_free(partonflow_input* input) { delete input; }
