/* The making of the report's page from the results of other commands. */
#ifndef TC_COMMAND_PAGE_BUILDER_H
#define TC_COMMAND_PAGE_BUILDER_H

#include "command/page/section_run.h"
#include "report/page/page.h"

typedef struct tc_page_builder {
    tc_job *job;
    tc_page *page;
    const tc_critical_report *critical; /* NULL if that failed */
    const tc_crossing *crossing;        /* the critical one, or NULL */
    const char *name;                   /* of the scanned parameter */
    const char *near;                   /* a guess that leads to the crossing's equilibrium */
    bool interrupted;
} tc_page_builder;

/* Runs the part, which may be NULL, unless the user has interrupted an earlier one. */
tc_status tc_page_builder_attempt(tc_page_builder *m, tc_section_run *part);

/* Runs the part, puts it on the page, and draws it if it has a caption. */
tc_status tc_page_builder_add(tc_page_builder *m, tc_page_part_name name, tc_section_run *part,
                              const char *caption);

/* A new part with the job's scan and guess. */
tc_section_run *tc_page_builder_along_scan(tc_page_builder *m, const char *command);

/* A new part at that value of the scanned parameter; at the job's own if it is NaN. */
tc_section_run *tc_page_builder_at(tc_page_builder *m, const char *command, double value);

/* To within a millionth of the scale. */
bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale);

/* The simulations: maker_runs.c */
void tc_page_builder_add_runs(tc_page_builder *m);

/* The diagram of the orbits from the critical Hopf point: maker_orbits.c */
void tc_page_builder_add_orbits(tc_page_builder *m);

#endif
