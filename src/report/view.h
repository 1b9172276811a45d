/* The ways in which one kind of result can be shown. */
#ifndef TC_REPORT_VIEW_H
#define TC_REPORT_VIEW_H

#include <stdio.h>

#include "report/figure/figure.h"
#include "report/json.h"

/* Each takes the data that its command left, and may be NULL, except `json`. Writers do not check
 * for errors: whoever owns the stream or the JSON object does, once. */
typedef struct tc_view {
    void (*json)(const void *data, json_t *object);
    void (*text)(const void *data, FILE *out);
    void (*csv)(const void *data, FILE *out);
    void (*latex)(const void *data, FILE *out);
    void (*html)(const void *data, FILE *out);
    void (*figure)(const void *data, tc_figure *figure);
} tc_view;

#endif
