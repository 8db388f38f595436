/* The C interface of partonflow; docs/c-and-fortran.md is its manual.
 *
 * A function that can fail returns a status, and partonflow_message() then says why. It sets a new handle to
 * NULL and numbers to NaN. Handles never change once made, so threads may share them. They may be freed in
 * any order, and freeing NULL does nothing. Scales are Q in GeV, and distributions are x f(x). */
#ifndef PARTONFLOW_H
#define PARTONFLOW_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum partonflow_status {
  PARTONFLOW_OK = 0,
  PARTONFLOW_INPUT_ERROR,    /* A setting, an argument or a file's content cannot be used. */
  PARTONFLOW_RANGE_ERROR,    /* An x or Q is outside what is covered. */
  PARTONFLOW_FILE_ERROR,     /* A file or set cannot be found or opened. */
  PARTONFLOW_WRITE_ERROR,    /* An output could not be written; an earlier file is intact. */
  PARTONFLOW_BLOW_UP,        /* The solution of the nonlinear equations diverges. */
  PARTONFLOW_CALLBACK_ERROR, /* Your function did not return 0. */
  PARTONFLOW_OUT_OF_MEMORY,
  PARTONFLOW_OTHER_ERROR
} partonflow_status;

/* PDG codes, with 0 for the gluon; 21 is read too. An array of all flavours runs from tbar to t, so that a
 * flavour's place is 6 + its code. The photon is not in such arrays. */
enum {
  PARTONFLOW_TBAR = -6,
  PARTONFLOW_BBAR,
  PARTONFLOW_CBAR,
  PARTONFLOW_SBAR,
  PARTONFLOW_UBAR,
  PARTONFLOW_DBAR,
  PARTONFLOW_G,
  PARTONFLOW_D,
  PARTONFLOW_U,
  PARTONFLOW_S,
  PARTONFLOW_C,
  PARTONFLOW_B,
  PARTONFLOW_T,
  PARTONFLOW_PHOTON = 22
};
enum { PARTONFLOW_FLAVOURS = 13 };

typedef struct partonflow_card partonflow_card;
typedef struct partonflow_input partonflow_input;
typedef struct partonflow_evolver partonflow_evolver;
typedef struct partonflow_operator partonflow_operator;
typedef struct partonflow_table partonflow_table;
typedef struct partonflow_predictor partonflow_predictor;

/* What a table must cover, and how well. A field that is 0 has its default, and so has all of it for NULL. */
typedef struct partonflow_options {
  double accuracy; /* From 1e-8 to 1e-2. Default: 1e-6, or what a set allows. */
  double x_min;    /* Default: 1e-9, or where the input ends. */
  double x_max;    /* The accuracy holds up to here. Default: 0.9. */
  double q_min;    /* Default: the input's scale. */
  double q_max;    /* Default: 1e4. */
} partonflow_options;

const char* partonflow_version(void);
/* Why this thread's last failed call failed. It is valid until the thread's next failure. */
const char* partonflow_message(void);
/* For wrappers in other languages: keeps `message` as this thread's, and returns PARTONFLOW_INPUT_ERROR. */
partonflow_status partonflow_refuse(const char* message);

/* --- Run cards -------------------------------------------------------------------------------------------
 */

/* Each of the `count` changes is "key.subkey=value", as for the program's --set. */
partonflow_status partonflow_card_load(const char* path, size_t count, const char* const* changes,
                                       partonflow_card** card);
partonflow_status partonflow_card_parse(const char* text, size_t count, const char* const* changes,
                                        partonflow_card** card);
/* The card's input, evolved in its theory. The table remembers the card's block structure_functions. */
partonflow_status partonflow_card_evolve(const partonflow_card* card, const partonflow_options* options,
                                         partonflow_table** table);
/* For other inputs in the card's theory. Its tables remember that block too. */
partonflow_status partonflow_card_evolver(const partonflow_card* card, const partonflow_options* options,
                                          partonflow_evolver** evolver);
/* Formulas, a preset, a table or a set; of several members, the first. */
partonflow_status partonflow_card_input(const partonflow_card* card, partonflow_input** input);
/* Runs the card as the program does, and writes its results and warnings as CSV, or as JSON for "*.json". */
partonflow_status partonflow_card_write_results(const partonflow_card* card, const char* path);
void partonflow_card_free(partonflow_card* card);

/* --- Inputs ----------------------------------------------------------------------------------------------
 */

/* Fills xf, which arrives zeroed, and returns 0. Anything else ends the evolution. It must return, not jump.
 */
typedef int (*partonflow_function)(double x, double* xf, void* data);

/* `function` fills all 13 flavours at the scale q. It is called during each evolution, so `data` must last
 * that long. nf is the number of active flavours at q, or 0 to let the masses decide. */
partonflow_status partonflow_input_new(double q, int nf, partonflow_function function, void* data,
                                       partonflow_input** input);
/* A copy with a photon, for a theory with QED. `function` fills xf[0] alone. */
partonflow_status partonflow_input_with_photon(const partonflow_input* partons, partonflow_function function,
                                               void* data, partonflow_input** input);
/* A copy that stands for a nucleus, per nucleon. If `nucleon` is not NULL, its gluon drives recombination. */
partonflow_status partonflow_input_in_nucleus(const partonflow_input* per_nucleon, int mass_number,
                                              const partonflow_input* nucleon, partonflow_input** input);
void partonflow_input_free(partonflow_input* input);

/* --- Evolution -------------------------------------------------------------------------------------------
 */

/* `theory` has the keys of a card's block of that name, as in "{order: NLO, alpha_s: {value: 0.118,
 * Q: 91.2}}". */
partonflow_status partonflow_evolver_new(const char* theory, const partonflow_options* options,
                                         partonflow_evolver** evolver);
/* An evolver for another theory, given in full, that shares the options and the kernel matrices of `base`. */
partonflow_status partonflow_evolver_with_theory(const partonflow_evolver* base, const char* theory,
                                                 partonflow_evolver** evolver);
partonflow_status partonflow_evolver_evolve(const partonflow_evolver* evolver, const partonflow_input* input,
                                            partonflow_table** table);
void partonflow_evolver_free(partonflow_evolver* evolver);

/* Linear evolution from the scale of `example`, prepared once for many inputs. */
partonflow_status partonflow_operator_new(const partonflow_evolver* evolver, const partonflow_input* example,
                                          partonflow_operator** op);
partonflow_status partonflow_operator_evolve(const partonflow_operator* op, const partonflow_input* input,
                                             partonflow_table** table);
/* Faster for many inputs. Their functions are called from several threads at once; 0 is one for each core. */
partonflow_status partonflow_operator_evolve_many(const partonflow_operator* op, size_t count,
                                                  partonflow_input* const* inputs, int threads,
                                                  partonflow_table** tables);
/* The x at which its matrix takes the input, falling. The array lasts as long as the handle. */
partonflow_status partonflow_operator_nodes(const partonflow_operator* op, size_t* count, const double** x);
/* 13, or 14 with QED, where the photon is last. */
partonflow_status partonflow_operator_flavours(const partonflow_operator* op, size_t* count);
/* Fills matrix[flavour][point][flavour at the start][node], which takes xf at the nodes to xf at (x[point],
 * q). */
partonflow_status partonflow_operator_matrix(const partonflow_operator* op, double q, size_t points,
                                             const double* x, double* matrix);
/* The file holds the theory, but not a card's block structure_functions. */
partonflow_status partonflow_operator_save(const partonflow_operator* op, const char* path);
partonflow_status partonflow_operator_load(const char* path, partonflow_operator** op);
void partonflow_operator_free(partonflow_operator* op);

/* --- Look-ups --------------------------------------------------------------------------------------------
 */

/* What calls for care, such as a missed accuracy, a line each; "" if there is nothing. Always show this.
 * The text lasts as long as the handle. */
const char* partonflow_table_warnings(const partonflow_table* table);
/* The accuracy that was reached and the ranges that are covered. x_max is 0 if the table does not say. */
partonflow_status partonflow_table_coverage(const partonflow_table* table, partonflow_options* coverage);

partonflow_status partonflow_table_xf(const partonflow_table* table, int flavour, double x, double q,
                                      double* xf);
/* Fills all 13 flavours. */
partonflow_status partonflow_table_xf_all(const partonflow_table* table, double x, double q, double* xf);
/* The same on that side of a threshold which has nf active flavours. */
partonflow_status partonflow_table_xf_with_nf(const partonflow_table* table, double x, double q, int nf,
                                              double* xf);
/* Fills xf[point][13] at the points (x[i], q[i]), faster than single calls. */
partonflow_status partonflow_table_xf_many(const partonflow_table* table, size_t points, const double* x,
                                           const double* q, double* xf);
/* An estimate, on the safe side, of the absolute numerical error of xf. */
partonflow_status partonflow_table_error(const partonflow_table* table, int flavour, double x, double q,
                                         double* error);
partonflow_status partonflow_table_alpha_s(const partonflow_table* table, double q, double* alpha_s);
/* The integral of x^(n-1) f with its error, for a flavour or a sum such as "u_v" or "singlet". */
partonflow_status partonflow_table_moment(const partonflow_table* table, const char* name, double n, double q,
                                          double* value, double* error);
/* dL/dM^2 in GeV^-2 at Q = mass with its error, for "gg", "gq", "qq", "qqbar" or a pair such as "u dbar". */
partonflow_status partonflow_table_luminosity(const partonflow_table* table, const char* channel, double mass,
                                              double sqrt_s, double* value, double* error);
void partonflow_table_free(partonflow_table* table);

/* --- Structure functions ---------------------------------------------------------------------------------
 */

/* `settings` has the keys of a card's block structure_functions, as in "{scheme: FONLL}". NULL stands for the
 * block of the card that the table came from, or else for the defaults. */
partonflow_status partonflow_structure_function(const partonflow_table* table, const char* name, double x,
                                                double q, const char* settings, double* value);
/* Prepares many points once, for any number of tables. `y` is for cross sections, and may be NULL. */
partonflow_status partonflow_predictor_new(const partonflow_table* example, size_t points,
                                           const char* const* names, const double* x, const double* q,
                                           const double* y, const char* settings,
                                           partonflow_predictor** predictor);
partonflow_status partonflow_predictor_size(const partonflow_predictor* predictor, size_t* points);
/* Fills one value for each point, and their numerical errors unless `errors` is NULL. */
partonflow_status partonflow_predictor_values(const partonflow_predictor* predictor,
                                              const partonflow_table* table, double* values, double* errors);
void partonflow_predictor_free(partonflow_predictor* predictor);

#ifdef __cplusplus
}
#endif

#endif
