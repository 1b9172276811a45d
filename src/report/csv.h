/* Writing CSV. */
#ifndef TC_REPORT_CSV_H
#define TC_REPORT_CSV_H

#include "base/arena.h"

/* Writes `format`, which has the commas and the line ends, with these conversions only:
 *
 *     %s  text, quoted if need be; an empty cell if NULL. Text that a spreadsheet would run as a
 *         formula gets a leading apostrophe
 *     %g  a number that reads back exactly; an empty cell unless finite
 *     %d  a count; an empty cell if negative */
void tc_csv_print(FILE *out, const char *format, ...) TC_PRINTF(2, 3);

/* Several cells, with commas between them. */
void tc_csv_texts(FILE *out, int count, const char *const *texts);
void tc_csv_numbers(FILE *out, int count, const double *values);

#endif
