/* A CSV file that can be continued. Rows go to FILE.partial, which becomes FILE when it is whole;
 * FILE.resume says which job they belong to. */
#ifndef TC_SWEEP_JOURNAL_H
#define TC_SWEEP_JOURNAL_H

#include <stdint.h>

#include "base/message.h"
#include "sweep/cell.h"

/* FNV-1a, for the fingerprint of a job. */
#define TC_EMPTY_HASH UINT64_C(0xCBF29CE484222325)
uint64_t tc_hash(uint64_t hash, const void *bytes, size_t size);

/* The rows of format 1 end with `status`. Format 2 adds `feasible` and `switched`. */
enum { TC_UNMARKED_FORMAT = 1, TC_JOURNAL_FORMAT = 2 };

/* The caller sets the first four. */
typedef struct tc_journal {
    const char *path;
    int format;
    uint64_t fingerprint;
    bool resume; /* refuse to discard anything that a different job left */

    FILE *stream;
    const char *target, *partial, *label;
    const char *job; /* what the label says */
    long kept;       /* bytes of the header and the whole rows that were there */
    FILE *earlier;   /* a FILE that the rows must repeat, as far as it goes */
    long compared;
    bool worthless;
} tc_journal;

/* False for a device or a pipe, which can only be written straight through. */
bool tc_journal_is_possible(const char *path);

/* Whether a run of this job, in this format, was left unfinished. It changes nothing on disk. */
bool tc_journal_was_begun(tc_journal journal, tc_arena *arena);

/* Told of each row that was there already: its last number, its outcome and its marks. */
typedef void (*tc_row_function)(void *user, tc_cell cell);

/* Leaves the stream after the last whole row of the same job, of at most `most`. The header must be
 * written if `kept` is 0. */
tc_status tc_journal_open(tc_journal *journal, long most, tc_row_function found, void *user,
                          tc_context *context);

/* Hands the rows so far to the system. */
tc_status tc_journal_flush(tc_journal *journal, tc_error *error);

/* Puts a `whole` file in place, and otherwise keeps it to be continued. Safe after any failure. */
tc_status tc_journal_close(tc_journal *journal, bool whole, tc_error *error);

#endif
