/* The texts of a figure: how the names in them are printed, and how wide they are. */
#ifndef TC_REPORT_FIGURE_LETTERING_H
#define TC_REPORT_FIGURE_LETTERING_H

#include "base/arena.h"

enum { TC_FONT_SIZE = 9, TC_LINE_HEIGHT = 12, TC_CHARACTER_WIDTH = 6 }; /* in printer's points */

typedef struct tc_lettering {
    const char *text; /* may be NULL */
    bool lowered;     /* it has subscripts written _{...}, and no other markup of gnuplot's */
} tc_lettering;

/* The text with τ₁ for tau1, and with true minus signs. */
tc_lettering tc_lettering_of(const char *text, tc_arena *arena);

/* Roughly, in a wide font such as DejaVu Sans, of the character that starts with this byte; 0 for a
 * byte that starts none. */
double tc_character_width(char byte);

double tc_lettering_width(tc_lettering lettering);

#endif
