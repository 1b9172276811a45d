/* The whole-number arithmetic of an index, as in u[2*j - 1], for the arrays of every format. */
#ifndef TC_MODEL_READ_INDEX_H
#define TC_MODEL_READ_INDEX_H

#include "model/read/reader.h"

/* Gives the value of a name in an index, or NaN if it has none. */
typedef struct tc_index_names {
    double (*value)(void *user, const char *name, size_t length);
    void *user;
} tc_index_names;

typedef struct tc_index_range {
    long first, last;
} tc_index_range;

/* Reads a formula of integers, names, + - * / and round brackets, and moves past it and any spaces.
 * Returns false if there is none, or if a division leaves a remainder. `names` may be NULL. */
bool tc_index_read(const char **text, const tc_index_names *names, long *index);

/* The same for first..last. */
bool tc_index_read_range(const char **text, const tc_index_names *names, tc_index_range *range);

/* Adds to *size, which is how much text has been written out, and refuses it past the limit. */
tc_status tc_index_count_text(const tc_reader *reader, int line, size_t added, size_t *size);

#endif
