/* Splitting Delta into diagonal blocks, where equal parts of a model are coupled alike. A root that
 * the symmetry makes multiple is then a simple root of a block that is repeated. */
#ifndef TC_SWEEP_FAST_SYMMETRY_H
#define TC_SWEEP_FAST_SYMMETRY_H

#include "model/model.h"

/* Matrices, one for each term of the model, whose entries are nodes of a graph. */
typedef struct tc_block {
    int states, copies;
    int entries;
    const tc_entry *entry_list;
    const int *nodes;
} tc_block;

typedef struct tc_splitting {
    int blocks;
    const tc_block *block_list;
    int conditions;
    const int *differences; /* the splitting holds where these nodes are all zero */
} tc_splitting;

/* The model's matrices, which are the `whole`, have the values `first` and `second` at two sets of
 * parameters. What is equal at both is taken for symmetry. The result has no blocks if there is
 * none to use, and lives in the graph's arena, which shows a failure. */
tc_splitting tc_symmetry_split(tc_block whole, const double *first, const double *second,
                               tc_graph *graph);

#endif
