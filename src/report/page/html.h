/* Pieces of HTML and SVG. */
#ifndef TC_REPORT_PAGE_HTML_H
#define TC_REPORT_PAGE_HTML_H

#include <stdio.h>

/* Text, for an element or a quoted attribute. Lines and tabs are kept. */
void tc_html_text(FILE *out, const char *text);

/* The text between two pieces of markup. */
void tc_html_between(FILE *out, const char *before, const char *text, const char *after);

/* To `digits` significant digits, with a true minus and a raised exponent; a dash unless finite. */
void tc_html_number(FILE *out, double value, int digits);

/* The <svg> element that gnuplot drew, fit to stand in a file or a page: `title` replaces gnuplot's
 * own titles, which show as tooltips, and the ids include `number`, so that pictures do not clash.
 */
void tc_html_svg(FILE *out, const char *svg, const char *title, int number);

#endif
