/* What the results of a map and of a batch have in common. */
#ifndef TC_REPORT_SWEEP_H
#define TC_REPORT_SWEEP_H

#include "report/view.h"
#include "sweep/cell.h"
#include "sweep/plan.h"

/* The first member of both reports. */
typedef struct tc_sweep_report {
    tc_plan plan;
    long counts[TC_OUTCOMES];
    long negative, tuned; /* among the cells that this run computed */
    tc_cell *cells;       /* NULL if they were too many to keep, and were only streamed */
} tc_sweep_report;

/* How a report takes in cells as they come. */
typedef struct tc_row_writer {
    void (*header)(const void *data, FILE *out);
    void (*rows)(const void *data, long first, long count, const tc_cell *cells, FILE *out);

    /* Sees, and may amend, each cell before it is written; `recovered` ones have been. */
    void (*observe)(void *data, long first, long count, tc_cell *cells, bool recovered);
} tc_row_writer;

/* Adds the scan, the counts by status, and how many cells took the tuned path. */
void tc_sweep_json(const tc_sweep_report *report, json_t *object);

/* A column of a table for readers; blank for NaN. */
void tc_sweep_text_number(FILE *out, double value);

#endif
