/* A hash table from names to numbers. */
#ifndef TC_MODEL_NAMES_H
#define TC_MODEL_NAMES_H

#include "base/arena.h"

/* Starts as {0}, or {.any_case = true}. */
typedef struct tc_names {
    struct tc_name_slot *slots;
    int count, size;
    bool any_case;
} tc_names;

/* The number of the name that is the first `length` characters of `name`, or -1. */
int tc_names_find(const tc_names *names, const char *name, size_t length);

/* Gives the name a number, in place of any that it had. The name is not copied. */
tc_status tc_names_set(tc_names *names, const char *name, int number, tc_arena *arena);

/* Whether the first `length` characters of `text` are `name`. */
bool tc_name_matches(const char *text, size_t length, const char *name, bool any_case);

#endif
