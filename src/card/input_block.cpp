// The blocks `input` and `nucleus`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>

#include "card/card_data.hpp"
#include "evolution/presets.hpp"
#include "partonflow/table_input.hpp"
#include "qcd/photon.hpp"
#include "sets/lhapdf/member_input.hpp"
#include "sets/table_input.hpp"

namespace partonflow::detail::inline card {
namespace {

namespace fs = std::filesystem;

/// An input's formulas at some values of the card's parameters.
struct FormulaSampler {
  std::shared_ptr<const Formulas> compiled;
  std::shared_ptr<const std::vector<Formula>> formulas;
  std::vector<Flavour> flavours;  ///< Of the last formulas.
  std::vector<double> values = {};

  /// Calls `store(i, flavour, value)`.
  template <class Store>
  void sample(std::span<const double> x, const Store& store) const {
    const std::vector<double> all = compiled->evaluate_along(values, x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto results = std::span(all).subspan(i * formulas->size(), formulas->size());
      for (std::size_t k = 0; k < flavours.size(); ++k) {
        const double value = results[results.size() - flavours.size() + k];
        store(i, flavours[k], value);
        if (std::isfinite(value)) continue;
        const auto bad = std::ranges::find_if(results, [](double one) { return !std::isfinite(one); });
        throw InputError(fmt::format(
            "{}the formula gives {} at x = {:.9g}; it must be finite for all x below 1",
            (*formulas)[bad - results.begin()].where, std::isnan(*bad) ? "NaN" : "infinity", x[i]));
      }
    }
  }
  void operator()(std::span<const double> x, std::span<Partons> xf) const {
    sample(x, [&](std::size_t i, Flavour flavour, double value) {
      if (flavour != Flavour::photon) xf[i][flavour] = value;
    });
  }
  void operator()(std::span<const double> x, std::span<double> photon) const {
    sample(x, [&](std::size_t i, Flavour flavour, double value) {
      if (flavour == Flavour::photon) photon[i] = value;
    });
  }
};

auto formula_input(const Setting& block, const Scale& scale, std::vector<std::string> parameters) {
  std::vector<Formula> formulas;
  for (const Setting& helper : block["define"].entries())
    formulas.push_back({helper.key(), helper.text(), helper.where()});
  std::vector<Flavour> flavours;
  for (const Setting& entry : block["formula"].entries()) {
    const std::optional<Flavour> flavour =
        is_photon(entry.key()) ? Flavour::photon : parse_flavour(entry.key());
    if (!flavour) throw entry.error("this is no flavour; " + flavour_advice(entry.key()));
    if (std::ranges::count(flavours, *flavour) > 0)
      throw entry.error("this flavour already has a formula; keep one");
    flavours.push_back(*flavour);
    const std::string name(name_of(*flavour));
    const bool is_helper = std::ranges::count(formulas, name, &Formula::name) > 0;
    formulas.push_back({is_helper ? "" : name, entry.text(), entry.where()});
  }
  if (flavours.empty()) throw block["formula"].error("give at least one flavour");
  parameters.emplace_back("x");
  const auto compiled = std::make_shared<const Formulas>(parameters, formulas);
  const FormulaSampler general{compiled, std::make_shared<const std::vector<Formula>>(std::move(formulas)),
                               flavours};
  return [general, scale](const std::vector<double>& values) {
    FormulaSampler sampler = general;
    sampler.values = values;
    Input input(scale, Input::Sampler(sampler));
    if (std::ranges::count(sampler.flavours, Flavour::photon) > 0) input.photon = sampler;
    return input;
  };
}

void read_set(InputBlock& result, const Setting& block, const fs::path& folder) {
  const std::string given = block["lhapdf"].text();
  const std::optional<int> named_member = split_member((folder / given).string()).second;
  const std::string name = named_member ? split_member(given).first : given;
  std::error_code ignored;
  const bool is_beside_card = !folder.empty() && fs::is_directory(folder / name, ignored);
  try {
    result.set.emplace(is_beside_card ? (folder / name).string() : name);
  } catch (const FileError& error) {
    throw FileError(block["lhapdf"].where() + error.what());
  }
  const Setting member = block["member"];
  if (named_member && member && (member.is_list() || member.text() != std::to_string(*named_member)))
    throw member.error(fmt::format("{} names a member already; keep one of the two", shown(given)));
  result.members = {named_member.value_or(0)};
  result.lists_members = member.is_list();
  result.is_whole_set = member && !member.is_list() && lower(member.text()) == "all";
  if (result.is_whole_set) {
    result.members.resize(result.set->size());
    std::iota(result.members.begin(), result.members.end(), 0);
  } else if (member) {
    result.members.clear();
    std::ranges::transform(member.items(), std::back_inserter(result.members), &Setting::integer);
  }
  if (std::ssize(result.members) > kMostMembers)
    throw member.error(fmt::format("the limit is {} members", kMostMembers));
  for (const int number : result.members) result.set->data().member_path(number);
  result.description =
      fmt::format("lhapdf {}, member {}", result.set->name(),
                  result.is_whole_set ? "all" : fmt::to_string(fmt::join(result.members, " ")));
  if (result.interpolation == Interpolation::lhapdf) result.description += ", by LHAPDF's interpolation";
  if (!result.evolves) result.description += ", as it stands";
  result.first = result.load(result.members.front());
}

/// The keys `interpolation` and `evolve`.
void read_use(InputBlock& result, const Setting& block) {
  if (const Setting rule = block["interpolation"]) {
    result.interpolation = static_cast<Interpolation>(rule.choice({"smooth", "lhapdf"}));
    if (!block["lhapdf"] && (!block["table"] || result.interpolation == Interpolation::lhapdf))
      throw rule.error("this goes with 'lhapdf' only; remove it");
  }
  result.evolves = !block["evolve"] || block["evolve"].flag();
  if (!result.evolves && !block["lhapdf"])
    throw block["evolve"].error("only a set has values at other scales; remove this key");
  if (!result.evolves && result.scale)
    throw block["evolve"].error("a set that is not evolved has no starting scale; remove Q, or this key");
}

/// `usual_scale` stands in for a scale that the block does not give.
InputBlock read_input(const Setting& block, const InputContext& context,
                      const std::optional<Scale>& usual_scale) {
  const fs::path& folder = context.folder;
  block.allow({"Q", "Q2", "nf", "define", "formula", "lhapdf", "member", "table", "preset", "interpolation",
               "evolve"});
  const std::array kinds = {"formula", "lhapdf", "table", "preset"};
  if (std::ranges::count_if(kinds, [&](const char* kind) { return static_cast<bool>(block[kind]); }) != 1) {
    throw block.error("give exactly one of formula, lhapdf, table and preset");
  }
  if (block["define"] && !block["formula"]) throw block["define"].error("helpers go with 'formula' only");
  if (block["member"] && !block["lhapdf"]) throw block["member"].error("a member goes with 'lhapdf' only");
  InputBlock result;
  result.scale = read_scale(block);
  result.is_coupling_given = context.is_coupling_given;
  result.is_unpolarised = context.is_unpolarised;
  read_use(result, block);
  if (block["preset"]) {
    const std::vector<std::string> names = preset_names();
    const std::string& name = names[block["preset"].choice(names)];
    result.first = {preset(name)};
    result.first->input.scale = result.scale.value_or(result.first->input.scale);
    result.description = "preset " + name;
    return result;
  }
  if (!result.scale) result.scale = usual_scale;
  if (block["lhapdf"]) {
    read_set(result, block, folder);
  } else if (!result.scale) {
    throw block["Q"].error("give the starting scale, as Q in GeV or Q2 in GeV^2");
  } else if (block["table"]) {
    try {
      result.first = {read_input_table(folder / block["table"].text(), *result.scale)};
    } catch (const FileError& error) {
      throw FileError(block["table"].where() + error.what());
    }
    result.description = "table " + block["table"].text();
  } else {
    result.input_at = formula_input(block, *result.scale, context.numbers.names);
    result.first = {result.input_at(context.numbers.values)};
    for (const char* part : {"define", "formula"}) {
      for (const Setting& entry : block[part].entries()) {
        result.description +=
            fmt::format("{}{} = {}", result.description.empty() ? "" : "; ", entry.key(), entry.text());
      }
    }
  }
  return result;
}

}  // namespace

Member InputBlock::load(int member) const {
  if (first && member == members.front()) return *first;
  const PdfMember grid = set.value().member(member);
  return {
      member_input(grid.shared_data(), scale.value_or(grid.data().q_min()), interpolation, is_coupling_given),
      grid};
}

Member HadronBlock::load(int member) const {
  Member result = block.load(member);
  if (!mass_number && !nucleon) return result;
  result.input =
      result.input.in_nucleus(mass_number.value_or(result.input.mass_number),
                              nucleon ? std::optional(nucleon->first.value().input) : std::nullopt);
  if (protons) result.input.protons = protons;
  return result;
}

HadronBlock read_hadron(const Setting& block, const InputContext& context) {
  HadronBlock hadron{read_input(block["input"], context, std::nullopt)};
  if (!hadron.block.evolves && (block["theory"]["recombination"] || block["nucleus"]["nucleon"]))
    throw block["input"]["evolve"].error(
        "recombination and nucleus.nucleon need an evolution; remove them, or this key");
  const Setting nucleus = block["nucleus"];
  if (!nucleus) return hadron;
  nucleus.allow({"A", "Z", "nucleon"});
  const Input bare = hadron.first().input;
  hadron.mass_number = nucleus["A"] || bare.mass_number == 1 ? nucleus["A"].integer() : bare.mass_number;
  if (bare.mass_number != 1 && bare.mass_number != *hadron.mass_number) {
    throw nucleus["A"].error(
        fmt::format("the input is a nucleus with A = {}; give that, or leave A out", bare.mass_number));
  }
  hadron.protons = nucleus["Z"].optional_integer();
  if (hadron.protons &&
      (hadron.mass_number == 1 || hadron.protons < 0 || hadron.protons > hadron.mass_number))
    throw nucleus["Z"].error("Z is for a nucleus with A above 1, and must lie between 0 and A");
  if (nucleus["nucleon"]) {
    hadron.nucleon = read_input(nucleus["nucleon"], context, bare.scale);
    if (!hadron.nucleon->evolves)
      throw nucleus["nucleon"]["evolve"].error("this nucleon is evolved beside the nucleus; remove this key");
    if (hadron.nucleon->members.size() > 1) throw nucleus["nucleon"]["member"].error("give one member here");
  }
  return hadron;
}

}  // namespace partonflow::detail::inline card
