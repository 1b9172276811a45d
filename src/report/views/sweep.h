/* The results of a map and of a batch. */
#ifndef TC_REPORT_VIEWS_SWEEP_H
#define TC_REPORT_VIEWS_SWEEP_H

#include "base/number.h"
#include "report/view.h"
#include "sweep/cell.h"
#include "sweep/grid.h"
#include "sweep/plan.h"
#include "sweep/table/table.h"

/* How a report takes in cells as they come. */
typedef struct tc_row_writer {
    void (*header)(const void *data, FILE *out);
    void (*rows)(const void *data, long first, long count, const tc_cell *cells, FILE *out);

    /* Sees, and may amend, each cell before it is written; `recovered` ones have been. */
    void (*observe)(void *data, long first, long count, tc_cell *cells, bool recovered);
} tc_row_writer;

/* A further column of a batch. The period comes from the row's own cell, and has no values. */
typedef struct tc_sweep_column {
    tc_plan plan;
    double *values; /* for each row */
} tc_sweep_column;

/* The first member of both reports. */
typedef struct tc_sweep_report {
    tc_plan plan;
    const tc_row_writer *writer;
    tc_sweep_column *columns;
    int column_count, column_capacity;
    long counts[TC_OUTCOMES];
    long infeasible, switched;
    long fast_cells; /* among the cells that this run computed */
    bool unmarked;   /* it continues a CSV file that lacks the columns of the marks */
    tc_cell *cells;  /* NULL if they were too many to keep, and were only streamed */
} tc_sweep_report;

static inline long tc_sweep_kept(const tc_sweep_report *report)
{
    return report->cells ? report->plan.sets.count : 0;
}

void tc_sweep_write_csv(const void *data, FILE *out);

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

/* Ends the header of the CSV file with the names of those marks. */
void tc_sweep_end_header(const tc_sweep_report *report, FILE *out);

/* Ends a row of a table for readers with the marks that need attention. */
void tc_sweep_text_marks(FILE *out, const tc_cell *cell);

/* Every so-many-th cell, for the figure. */
typedef struct tc_map_sample {
    long x_stride, y_stride;
    int columns, rows;
    tc_cell *cells; /* [row * columns + column]; NULL if there is no figure */
} tc_map_sample;

typedef struct tc_number_text {
    char text[TC_NUMBER_SIZE - 1];
    unsigned char length;
} tc_number_text;

typedef struct tc_map_report {
    tc_sweep_report sweep;
    tc_grid grid;
    tc_number_text *y_texts; /* with their commas; NULL if the axis is too long to list */
    tc_map_sample sample;
} tc_map_report;

/* Once the grid's values are listed. Failure shows in the arena. */
void tc_map_report_prepare(tc_map_report *report, bool figure, tc_arena *arena);

void tc_map_figure(const void *data, tc_figure *figure);

extern const tc_view tc_map_view;
extern const tc_row_writer tc_map_writer;

enum { TC_BATCH_COLUMNS = 6, TC_FAULTS_LISTED = 10 };
extern const char *const tc_batch_columns[TC_BATCH_COLUMNS];

typedef struct tc_batch_report {
    tc_sweep_report sweep;
    tc_table table;
    char *field; /* room for the longest, and for a number */
    size_t field_size;
    long faulty[TC_FAULTS_LISTED]; /* the first rows that were bad */
    tc_outcome faults[TC_FAULTS_LISTED];
    int fault_count;
} tc_batch_report;

/* Warns of the bad rows. */
void tc_batch_note_faults(const tc_batch_report *report, tc_context *context);

extern const tc_view tc_batch_view;
extern const tc_row_writer tc_batch_writer;

#endif
