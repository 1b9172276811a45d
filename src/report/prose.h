/* Sentences with mathematics in them, written once for both plain text and LaTeX. */
#ifndef TC_REPORT_PROSE_H
#define TC_REPORT_PROSE_H

#include <stdbool.h>
#include <stdio.h>

typedef struct tc_prose {
    FILE *out;
    bool latex;
    bool displaying;
    int headings; /* so far */
} tc_prose;

/* `format` is LaTeX. Plain text drops its $ & { } and backslashes, and an underscore before a
 * digit, and has a space for "\,". Where that will not do, `plain|latex` in backquotes gives both.
 * These stand for the arguments:
 *
 *     %d  an int           %g  a double          %c  a pointer to a complex number
 *     %m  a user's name or expression, in mathematics
 *     %t  a user's text, outside mathematics     %s  more format, with no arguments of its own */
void tc_prose_say(const tc_prose *prose, const char *format, ...);

void tc_prose_heading(tc_prose *prose, const char *format);

/* Displayed mathematics: rows, each aligned at its &. The first row opens the display, and closing
 * does nothing if there was none. */
void tc_prose_row(tc_prose *prose);
void tc_prose_close(tc_prose *prose);

/* Inside a display, over as many rows as it needs. Coefficients run from the highest power down. */
void tc_prose_polynomial(tc_prose *prose, const char *variable, int degree,
                         const double *coefficients);

/* The same for any powers. With no `exponents`, they fall by 1 to 0. */
void tc_prose_power_sum(tc_prose *prose, const char *variable, int count,
                        const double *coefficients, const double *exponents);

/* "M<number> = ..." from a matrix stored by columns; only its non-zero entries if it is large. */
void tc_prose_matrix(const tc_prose *prose, int number, int n, const double *matrix);

#endif
