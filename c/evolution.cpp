// Evolvers and operators.
#include <memory>

#include "boundary.hpp"

using namespace partonflow;
using namespace partonflow::detail::c;

namespace {

const Input& input_for(const Theory& theory, const partonflow_input* input) {
  if (given(input, "input")->has_own_photon && !theory.qed)
    throw InputError(
        "the input has a photon, but the theory has no QED; give 'qed: true', or leave the photon out");
  return input->input;
}

std::size_t flavours_of(const partonflow_operator& op) {
  return kFlavourCount + (op.prepared.theory().qed ? 1 : 0);
}

}  // namespace

partonflow_status partonflow_evolver_new(const char* theory, const partonflow_options* options,
                                         partonflow_evolver** evolver) {
  return made(evolver, [&] {
    return partonflow_evolver{Evolver(parse_theory(given(theory, "theory")), options_from(options))};
  });
}

partonflow_status partonflow_evolver_with_theory(const partonflow_evolver* base, const char* theory,
                                                 partonflow_evolver** evolver) {
  return made(evolver, [&] {
    return partonflow_evolver{given(base, "base")->evolver.with_theory(parse_theory(given(theory, "theory"))),
                              base->dis};
  });
}

partonflow_status partonflow_evolver_evolve(const partonflow_evolver* evolver, const partonflow_input* input,
                                            partonflow_table** table) {
  return made(table, [&] {
    const Evolver& engine = given(evolver, "evolver")->evolver;
    return partonflow_table(engine.evolve(input_for(engine.theory(), input)), evolver->dis);
  });
}

void partonflow_evolver_free(partonflow_evolver* evolver) { delete evolver; }

partonflow_status partonflow_operator_new(const partonflow_evolver* evolver, const partonflow_input* example,
                                          partonflow_operator** op) {
  return made(op, [&] {
    const Evolver& engine = given(evolver, "evolver")->evolver;
    return partonflow_operator{Operator(engine, input_for(engine.theory(), example)), evolver->dis};
  });
}

partonflow_status partonflow_operator_evolve(const partonflow_operator* op, const partonflow_input* input,
                                             partonflow_table** table) {
  return made(table, [&] {
    const Operator& engine = given(op, "the operator")->prepared;
    return partonflow_table(engine.evolve(input_for(engine.theory(), input)), op->dis);
  });
}

partonflow_status partonflow_operator_evolve_many(const partonflow_operator* op, size_t count,
                                                  partonflow_input* const* inputs, int threads,
                                                  partonflow_table** tables) {
  return guarded({}, [&] {
    std::ranges::fill(given(tables, count, "tables"), nullptr);
    const Operator& engine = given(op, "the operator")->prepared;
    std::vector<Input> starts;
    for (const partonflow_input* input : given(inputs, count, "inputs"))
      starts.push_back(input_for(engine.theory(), input));
    std::vector<std::unique_ptr<partonflow_table>> handles;
    for (Table& table : engine.evolve(starts, threads))
      handles.push_back(std::make_unique<partonflow_table>(std::move(table), op->dis));
    for (std::size_t i = 0; i < count; ++i) tables[i] = handles[i].release();
  });
}

partonflow_status partonflow_operator_nodes(const partonflow_operator* op, size_t* count, const double** x) {
  return guarded({}, [&] {
    *given(count, "count") = 0;
    *given(x, "x") = nullptr;
    *count = given(op, "the operator")->nodes.size();
    *x = op->nodes.data();
  });
}

partonflow_status partonflow_operator_flavours(const partonflow_operator* op, size_t* count) {
  return guarded({}, [&] {
    *given(count, "count") = 0;
    *count = flavours_of(*given(op, "the operator"));
  });
}

partonflow_status partonflow_operator_matrix(const partonflow_operator* op, double q, size_t points,
                                             const double* x, double* matrix) {
  const std::size_t size =
      op == nullptr ? 0 : flavours_of(*op) * points * flavours_of(*op) * op->nodes.size();
  return guarded({{matrix, size}}, [&] {
    const Scale scale = q;
    std::ranges::copy(given(op, "the operator")->prepared.matrices({&scale, 1}, given(x, points, "x")),
                      given(matrix, size, "matrix").begin());
  });
}

partonflow_status partonflow_operator_save(const partonflow_operator* op, const char* path) {
  return guarded({}, [&] { given(op, "the operator")->prepared.save(given(path, "path")); });
}

partonflow_status partonflow_operator_load(const char* path, partonflow_operator** op) {
  return made(op, [&] { return partonflow_operator{Operator::load(given(path, "path"))}; });
}

void partonflow_operator_free(partonflow_operator* op) { delete op; }
