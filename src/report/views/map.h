#ifndef TC_REPORT_VIEWS_MAP_H
#define TC_REPORT_VIEWS_MAP_H

#include "base/number.h"
#include "report/views/sweep.h"
#include "sweep/grid.h"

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

void tc_map_figure(const void *data, struct tc_figure *figure);

extern const tc_view tc_map_view;
extern const tc_row_writer tc_map_writer;

#endif
