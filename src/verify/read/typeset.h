/* From a claim as it is pasted out of a PDF or TeX to plain ASCII, and its parts. */
#ifndef TC_VERIFY_READ_TYPESET_H
#define TC_VERIFY_READ_TYPESET_H

#include "base/message.h"

/* In ASCII, without the markup of TeX, and without spaces if `squeeze`. */
const char *tc_claim_simplify(const char *text, bool squeeze, tc_arena *arena);

/* Without the spaces at its ends. */
const char *tc_claim_trim(const char *text, size_t length, tc_arena *arena);

/* A text cut at a separator. */
typedef struct tc_parts {
    const char **items; /* each is trimmed */
    int count;
} tc_parts;

/* Cuts at each separator that is outside brackets. There are no items if memory is short. */
tc_parts tc_claim_split(const char *text, char separator, tc_arena *arena);

/* The items of [a, b], (a, b), [a, b) or .a */
tc_status tc_claim_brackets(const char *text, tc_parts *items, tc_arena *arena, tc_error *error);

/* The name of a quantity, simplified, and the items in any brackets after it. */
tc_status tc_claim_split_quantity(const char *text, const char **name, tc_parts *items,
                                  tc_arena *arena, tc_error *error);

#endif
