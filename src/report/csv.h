/* Writing CSV, a cell at a time. */
#ifndef TC_REPORT_CSV_H
#define TC_REPORT_CSV_H

#include <stdbool.h>
#include <stdio.h>

/* Starts as {.out = stream}. */
typedef struct tc_csv {
    FILE *out;
    bool in_row;
} tc_csv;

/* Quoted if need be. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
void tc_csv_text(tc_csv *csv, const char *text);
void tc_csv_texts(tc_csv *csv, int count, const char *const *texts);

/* The headings name1, name2, ... */
void tc_csv_numbered(tc_csv *csv, const char *name, int count);

/* Reads back exactly; an empty cell unless finite. */
void tc_csv_number(tc_csv *csv, double value);
void tc_csv_numbers(tc_csv *csv, int count, const double *values);

void tc_csv_end_row(tc_csv *csv);

#endif
