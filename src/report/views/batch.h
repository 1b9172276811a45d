#ifndef TC_REPORT_VIEWS_BATCH_H
#define TC_REPORT_VIEWS_BATCH_H

#include "report/views/sweep.h"
#include "sweep/table/table.h"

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
