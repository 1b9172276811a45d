/* Where a result goes. A file is written under another name and then renamed, so that a failed
 * write never destroys an earlier result. A symbolic link stays one, and a device, a pipe or an
 * open file such as /dev/stdout is written in place. */
#ifndef TC_COMMAND_JOB_OUTPUT_H
#define TC_COMMAND_JOB_OUTPUT_H

#include "base/message.h"

/* Starts as {.path = ...} or {.stream = ...}; with neither, the result is only kept. */
typedef struct tc_output {
    const char *path;
    FILE *stream;
    bool owns_stream; /* tc_output_open opened it */
    const char *temporary, *target;
} tc_output;

/* Sets output->stream if there is a path. May be called again. */
tc_status tc_output_open(tc_output *output, tc_context *context);

/* Flushes the stream, and closes and puts in place a file; without `keep`, discards the file. */
tc_status tc_output_close(tc_output *output, bool keep, tc_error *error);

#endif
