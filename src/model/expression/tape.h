/* A tape is the part of a graph that some outputs need, laid flat: step k fills register k. */
#ifndef TC_MODEL_EXPRESSION_TAPE_H
#define TC_MODEL_EXPRESSION_TAPE_H

#include "base/scalar.h"
#include "model/expression/graph.h"

typedef struct tc_tape {
    const tc_node *steps; /* step 0 is the constant 0 */
    int length;
    int fixed;          /* steps before this one depend on the parameters alone */
    const int *outputs; /* registers */
    int output_count;
    int order; /* the number of directions along which it has been differentiated */
} tc_tape;

/* The tape, with its constants' texts, lives in `arena`; the graph may then go. */
tc_status tc_tape_compile(tc_tape *tape, const tc_graph *graph, const int *outputs, int count,
                          tc_arena *arena);

/* Adds the tape's steps to a graph, and gives the node of each in nodes[0 .. length). */
void tc_tape_import(const tc_tape *tape, tc_graph *graph, int *nodes);

/* Copies a tape into a graph, with the node `replace` gives for each input, and gives
 * the node of each output. NULL if memory is short. */
int *tc_tape_substitute(const tc_tape *tape, tc_graph *graph,
                        int (*replace)(void *context, tc_node input), void *context);

/* The part of a tape that some of its registers need, with those as its outputs. */
tc_status tc_tape_select(tc_tape *part, const tc_tape *tape, const int *registers, int count,
                         tc_arena *arena);

bool tc_tape_reads(const tc_tape *tape, int input);

/* How each register depends on an input: 0 not at all, 1 affinely, 2 in any other way. */
void tc_tape_degrees(const tc_tape *tape, int input, int *degrees);

/* The value of any step but an input, given its operands. */
double tc_step_value(const tc_node *step, double a, double b);

void tc_tape_run(const tc_tape *tape, const double *inputs, double *registers);

/* Runs the tape again on the same registers, when no parameter has changed. */
void tc_tape_rerun(const tc_tape *tape, const double *inputs, double *registers);

/* After a run: for each register, the size of the terms that were summed to make it. Its rounding
 * error is a few eps times that size, whatever the units. */
void tc_tape_sizes(const tc_tape *tape, const double *registers, double *sizes);

/* Runs a tape that is linear in each of its direction inputs, the only ones that may be complex.
 * Gives the sizes too. A step of TC_OP_OPERATOR multiplies by multipliers[its value]; the functions
 * above give NaN for one. */
void tc_tape_run_complex(const tc_tape *tape, const tc_complex *inputs,
                         const tc_complex *multipliers, tc_complex *registers, double *sizes);

#endif
