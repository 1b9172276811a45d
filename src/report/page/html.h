/* Pieces of HTML and SVG. */
#ifndef TC_REPORT_PAGE_HTML_H
#define TC_REPORT_PAGE_HTML_H

#include "base/arena.h"

/* Writes the markup in `format`, with these conversions only:
 *
 *     %s    text, which may be NULL, for an element or a quoted attribute; lines and tabs are kept
 *     %.8g  a number, with a true minus and a raised exponent, or a dash unless finite; also %.*g
 *     %d    an int */
void tc_html_print(FILE *out, const char *format, ...) TC_PRINTF(2, 3);

/* The <svg> element that gnuplot drew, fit to stand in a file or a page: `title` replaces gnuplot's
 * own titles, which show as tooltips, and the ids include `number`, so that pictures do not clash.
 */
void tc_html_svg(FILE *out, const char *svg, const char *title, int number);

#endif
