/* The bytes of a table, from a file or a stream. */
#ifndef TC_SWEEP_TABLE_INPUT_H
#define TC_SWEEP_TABLE_INPUT_H

#include "base/message.h"

typedef struct tc_input {
    char *bytes; /* the caller frees them, whatever the status */
    size_t size;
} tc_input;

/* Reads to the end. An open file, such as "-" or /dev/stdin, is read from where it stands. Returns
 * TC_TOO_LARGE, with no message, if there are more than `most` bytes. */
tc_status tc_input_read(const char *path, size_t most, tc_input *input, tc_context *context);

#endif
