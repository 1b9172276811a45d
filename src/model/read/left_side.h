/* What stands before the = of a statement: x, x'', hill(u, k), u[1..N]'(t). */
#ifndef TC_MODEL_READ_LEFT_SIDE_H
#define TC_MODEL_READ_LEFT_SIDE_H

#include "model/read/reader.h"

/* These point into the text that was read. */
typedef struct tc_left_side {
    const char *name;
    size_t length;
    int primes;
    const char *indices;   /* what follows [, or NULL */
    const char *arguments; /* what follows (, or NULL */
    const char *end;
} tc_left_side;

/* Reads as much of the text as has this form. The length is 0 if it does not start with a name. */
tc_left_side tc_left_side_read(const char *text);

/* Whether its arguments are this one word, as in x(t) or x(0). */
bool tc_left_side_is_at(const tc_left_side *side, const char *word);

/* Adds a function to the source. `arguments` is its text after the opening bracket: "u, k)". */
tc_status tc_reader_add_function(const tc_reader *reader, tc_setting function,
                                 const char *arguments);

#endif
