/* "Did you mean ...?" */
#ifndef TC_BASE_SUGGEST_H
#define TC_BASE_SUGGEST_H

#include "base/message.h"

/* Starts as {.typed = name}. `nearest` stays NULL until a name is close enough to be a slip. */
typedef struct tc_suggestion {
    const char *typed;
    const char *nearest;
    int distance;
} tc_suggestion;

void tc_suggestion_consider(tc_suggestion *suggestion, const char *name);

/* Ends the message with the name nearest to `typed` or, if none is near, with a list of them. */
void tc_error_suggest(tc_error *error, const char *typed, const char *const *names, int count);

/* The index of `name`, or -1. */
int tc_name_index(const char *name, const char *const *names, int count);

#endif
