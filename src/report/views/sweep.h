/* What the results of a map and of a batch have in common. */
#ifndef TC_REPORT_VIEWS_SWEEP_H
#define TC_REPORT_VIEWS_SWEEP_H

#include "report/view.h"
#include "sweep/cell.h"
#include "sweep/plan.h"

/* How a report takes in cells as they come. */
typedef struct tc_row_writer {
    void (*header)(const void *data, FILE *out);
    void (*rows)(const void *data, long first, long count, const tc_cell *cells, FILE *out);

    /* Sees, and may amend, each cell before it is written; `recovered` ones have been. */
    void (*observe)(void *data, long first, long count, tc_cell *cells, bool recovered);
} tc_row_writer;

/* The first member of both reports. */
typedef struct tc_sweep_report {
    tc_plan plan;
    const tc_row_writer *writer;
    long counts[TC_OUTCOMES];
    long infeasible, switched;
    long fast_cells; /* among the cells that this run computed */
    bool unmarked;   /* it continues a CSV file that lacks the columns of the marks */
    tc_cell *cells;  /* NULL if they were too many to keep, and were only streamed */
} tc_sweep_report;

/* Adds the scan, the base point, the counts by status and by mark, and how many cells took the fast
 * path. */
void tc_sweep_json(const tc_sweep_report *report, json_t *object);

/* What a cell says of its equilibrium. Each mark is true or false, or missing if there is none. */
typedef enum tc_mark { TC_MARK_FEASIBLE, TC_MARK_SWITCHED, TC_MARKS } tc_mark;
extern const char *const tc_mark_names[TC_MARKS];

/* "true", "false" or "". */
const char *tc_mark_text(const tc_cell *cell, tc_mark mark);
json_t *tc_mark_json(const tc_cell *cell, tc_mark mark);

/* How many marks each row of the CSV file ends with. */
static inline int tc_sweep_marks(const tc_sweep_report *report)
{
    return report->unmarked ? 0 : TC_MARKS;
}

/* Ends a row of a table for readers with the marks that need attention. */
void tc_sweep_text_marks(FILE *out, const tc_cell *cell);

#endif
