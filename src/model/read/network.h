/* Indexed names and sums in the expressions of .cfg and .dde files. They are written out as text:
 * u[3] becomes u3, as in XPPAUT, and w[1, 2] becomes w1_2. */
#ifndef TC_MODEL_READ_NETWORK_H
#define TC_MODEL_READ_NETWORK_H

#include "model/names.h"
#include "model/read/index.h"
#include "model/read/left_side.h"

enum { TC_MOST_INDICES = 2 };

/* Starts as {.reader = reader}. Its memory is the reader's scratch. */
typedef struct tc_network {
    const tc_reader *reader;
    tc_names arrays;   /* the names that take an index */
    tc_names elements; /* their elements, written out */
    tc_names scalars;  /* the other names, each with its place in `values` */
    struct tc_network_scalar *values;
    int capacity;
    size_t size; /* of the text that has been written out */
} tc_network;

/* An index with its present value. */
typedef struct tc_index {
    const char *name;
    size_t length;
    long value;
} tc_index;

/* A statement, or one of those that a range stands for. */
typedef struct tc_element {
    tc_setting setting; /* its name is written out, and has no primes */
    tc_left_side side;
    tc_index indices[TC_MOST_INDICES]; /* those that run over a range */
    int ranges;
} tc_element;

typedef tc_status (*tc_element_visitor)(void *user, const tc_element *element);

/* Makes a name known. Declare all before anything is written out. `text` is its value, or NULL for
 * a state or a function. */
tc_status tc_network_declare(tc_network *network, const tc_left_side *side, const char *text);

/* Visits each element of the statement, whose name is its left side. If `defines`, expressions may
 * then use those elements. */
tc_status tc_network_elements(tc_network *network, tc_setting statement, bool defines,
                              tc_element_visitor visit, void *user);

/* Writes out the element's text. With `in_constant`, sizes are replaced by their numbers too. */
tc_status tc_network_write_out(tc_network *network, tc_element *element, bool in_constant);

/* Whether an index or a range has used this name, so that its value can no longer change. */
bool tc_network_is_size(const tc_network *network, const char *name);

/* Whether the model has this name, with or without an index. */
bool tc_network_knows(const tc_network *network, const char *name, size_t length);

#endif
