/* Comparing the cells of maps and batches with single runs, which share none of the shortcuts. */
#ifndef TC_TESTS_CELLS_H
#define TC_TESTS_CELLS_H

#include "support/support.h"

enum { TEXT_SIZE = 4096 };

/* How many cells were compared, and what became of them. */
typedef struct tally {
    int cells, fast, values, missing, unstable, switched, infeasible;
} tally;

/* A cell of a map, or a row of a batch. */
typedef struct cell {
    const char *status;
    double value, feasible, switched;
    const char *names[3]; /* of the parameters that it sets; NULL for none */
    double values[3];
} cell;

/* The equilibrium that a cell should have, by the general continuation and the full search. */
typedef struct expectation {
    bool exists, switched, feasible;
    char options[TEXT_SIZE]; /* that make a single run take it */
} expectation;

/* Adds to a text that has room for TEXT_SIZE bytes. */
void append(char *text, const char *format, ...) TC_PRINTF(2, 3);

/* That key of the crossing at which a single run loses stability. */
double at_first_loss(const outcome *single, const char *key);

expectation expect_equilibrium(const outcome *sweep, const cell *c);

/* These compare one cell, each cell of a map, and the maps of all four quantities. */
void check_cell(tally *t, const char *model, const outcome *sweep, const cell *c,
                const char *quantity, const char *options);
void compare_map(tally *t, const char *model, const char *axes, const char *quantity,
                 const char *options);
void compare_all(tally *t, const char *model, const char *plane, const char *with_delay);

#endif
