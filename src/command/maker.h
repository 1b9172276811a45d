/* The making of the report's page from the results of other commands. */
#ifndef TC_COMMAND_MAKER_H
#define TC_COMMAND_MAKER_H

#include "command/part.h"
#include "report/page.h"

typedef struct tc_maker {
    tc_job *job;
    tc_page *page;
    const tc_critical_report *critical; /* NULL if that failed */
    const tc_crossing *crossing;        /* the critical one, or NULL */
    const char *name;                   /* of the scanned parameter */
    const char *near;                   /* a guess that leads to the crossing's equilibrium */
    bool interrupted;
} tc_maker;

/* Runs the part, which may be NULL, unless the user has interrupted an earlier one. */
tc_status tc_maker_attempt(tc_maker *m, tc_part *part);

/* Runs the part, puts it on the page, and draws it if it has a caption. */
tc_status tc_maker_add(tc_maker *m, tc_page_part_name name, tc_part *part, const char *caption);

/* A new part with the job's scan and guess. */
tc_part *tc_maker_along_scan(tc_maker *m, const char *command);

/* A new part at that value of the scanned parameter; at the job's own if it is NaN. */
tc_part *tc_maker_at(tc_maker *m, const char *command, double value);

/* To within a millionth of the scale. */
bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale);

/* The simulations: maker_runs.c */
void tc_maker_add_runs(tc_maker *m);

/* The diagram of the orbits from the critical Hopf point: maker_orbits.c */
void tc_maker_add_orbits(tc_maker *m);

#endif
