/* What the library has to say: one error, and any number of notes. */
#ifndef TC_BASE_MESSAGE_H
#define TC_BASE_MESSAGE_H

#include <errno.h>

#include "base/arena.h"

void tc_error_set(tc_error *error, const char *format, ...) TC_PRINTF(2, 3);
void tc_error_append(tc_error *error, const char *format, ...) TC_PRINTF(2, 3);
void tc_error_prepend(tc_error *error, const char *format, ...) TC_PRINTF(2, 3);

/* Sets the message and yields the status. A macro, so that static analysis sees which. */
#define TC_FAIL(error, status, ...) (tc_error_set(error, __VA_ARGS__), (status))

/* Returns the status of a step that fails. Memory is in arenas, so most functions that stop early
 * have nothing to free. */
#define TC_TRY(step)                                                                               \
    do {                                                                                           \
        tc_status step_status = (step);                                                            \
        if (step_status != TC_OK)                                                                  \
            return step_status;                                                                    \
    } while (0)

/* The status of a failed call to the system or to a stream. */
static inline tc_status tc_status_of_errno(int number)
{
    return number == ENOMEM ? TC_NO_MEMORY : TC_IO_ERROR;
}

/* Gives a failure that has no message yet the text of its status. */
tc_status tc_error_complete(tc_error *error, tc_status status);

/* Where a whole analysis keeps its results, and leaves its messages. Inner loops take none: they
 * return a status, and their caller knows what it means to the user. */
typedef struct tc_context {
    tc_arena *arena;
    tc_error *error;
    const char **notes;
    int note_count, note_capacity;
} tc_context;

/* Tells the user of a choice or a doubt, once however often it is said. */
void tc_note(tc_context *context, const char *format, ...) TC_PRINTF(2, 3);

#endif
