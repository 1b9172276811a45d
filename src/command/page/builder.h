/* Builds the report's page. Each of its sections shows the result of another command. */
#ifndef TC_COMMAND_PAGE_BUILDER_H
#define TC_COMMAND_PAGE_BUILDER_H

#include "command/job/catalogue.h"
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

/* Runs the section, which may be NULL, unless the user has interrupted an earlier one. */
tc_status tc_page_builder_attempt(tc_page_builder *builder, tc_section_run *section);

/* Runs the section, puts it on the page, and draws it if it has a caption. */
tc_status tc_page_builder_add(tc_page_builder *builder, tc_page_section_name name,
                              tc_section_run *section, const char *caption);

/* A new section with the job's scan and guess. */
tc_section_run *tc_page_builder_along_scan(tc_page_builder *builder, const tc_command *command);

/* A new section at that value of the scanned parameter; at the job's own if it is NaN. */
tc_section_run *tc_page_builder_at(tc_page_builder *builder, const tc_command *command,
                                   double value);

/* Whether x and y agree to within a millionth of the scale, state by state. */
bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale);

/* The simulations: builder_simulations.c */
void tc_page_builder_add_simulations(tc_page_builder *builder);

/* The diagram of the orbits from the critical Hopf point: builder_orbits.c */
void tc_page_builder_add_orbits(tc_page_builder *builder);

#endif
