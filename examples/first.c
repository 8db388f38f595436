/* A first evolution in C. */
#include <math.h>
#include <partonflow/partonflow.h>
#include <stdio.h>
#include <stdlib.h>

static int start(double x, double* xf, void* data) {
  (void)data;
  xf[6 + PARTONFLOW_U] = 5.1072 * pow(x, 0.8) * pow(1 - x, 3);
  xf[6 + PARTONFLOW_D] = 3.06432 * pow(x, 0.8) * pow(1 - x, 4);
  xf[6 + PARTONFLOW_G] = 2.4 * pow(x, -0.1) * pow(1 - x, 5);
  return 0;
}

static void check(partonflow_status status) {
  if (status == PARTONFLOW_OK) return;
  fprintf(stderr, "partonflow: error: %s\n", partonflow_message());
  exit(1);
}

int main(void) {
  partonflow_evolver* evolver;
  partonflow_input* input;
  partonflow_table* table;
  check(partonflow_evolver_new("{order: NNLO, alpha_s: {value: 0.118, Q: 91.1876}}", NULL, &evolver));
  check(partonflow_input_new(1.4, 0, start, NULL, &input));
  check(partonflow_evolver_evolve(evolver, input, &table));
  if (*partonflow_table_warnings(table)) printf("warning: %s\n", partonflow_table_warnings(table));

  double value;
  double error;
  check(partonflow_table_xf(table, PARTONFLOW_G, 0.01, 100, &value));
  check(partonflow_table_error(table, PARTONFLOW_G, 0.01, 100, &error));
  printf("xg = %.6f +- %.0e\n", value, error);
  check(partonflow_structure_function(table, "F2", 0.01, 100, NULL, &value));
  printf("F2 = %.6f\n", value);
  check(partonflow_table_moment(table, "u_v", 1, 100, &value, &error));
  printf("up quarks = %.4f\n", value);

  partonflow_table_free(table);
  partonflow_input_free(input);
  partonflow_evolver_free(evolver);
  return 0;
}
