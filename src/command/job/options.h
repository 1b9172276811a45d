/* The options that a caller set, as text, in order. */
#ifndef TC_COMMAND_JOB_OPTIONS_H
#define TC_COMMAND_JOB_OPTIONS_H

#include "model/source.h"

struct tc_options {
    tc_arena arena;
    tc_settings settings; /* a flag has NULL for its text */
    FILE *stream;
    tc_progress_function progress;
    void *user;
};

#endif
