/* Pieces of the plain-text reports. */
#ifndef TC_REPORT_TEXT_H
#define TC_REPORT_TEXT_H

#include "model/model.h"

/* The length in bytes of the character that `text` starts with: 0 at its end, at a control
 * character, and where it is not UTF-8 that a page may hold. */
int tc_text_printable(const char *text);

/* The user's text, with control characters shown as spaces: they could drive a terminal. */
void tc_text_write(FILE *out, const char *text);

/* The model's name, or its path if it has none. */
const char *tc_model_title(const tc_model *model);

/* "x = 1, y = 2" to ten digits, wrapped, and a newline. */
void tc_text_state(FILE *out, const tc_model *model, const double *x);

/* "stable", "unstable (2 roots to the right)", ... for counts that may be -1. */
void tc_text_stability(FILE *out, int unstable, int on_axis);

/* A number in a column of a table, or `missing` for NaN; and then the character `end`. */
void tc_text_cell(FILE *out, double value, const char *missing, char end);

#endif
