/* Builds the report's page. Each of its sections shows the result of another command. */
#ifndef TC_COMMAND_PAGE_BUILDER_H
#define TC_COMMAND_PAGE_BUILDER_H

#include "command/job/setup.h"
#include "report/page/page.h"

/* One command run on behalf of the page. Its result lives in the memory of the whole job, and its
 * failure and its notes stay its own. */
typedef struct tc_section_run {
    tc_job job;
    tc_options options;
    tc_error error;
    double value; /* of the scanned parameter, if tc_section_run_at set it */
    bool done;
    tc_status status;
} tc_section_run;

typedef struct tc_page_builder {
    tc_job *job;
    tc_page *page;
    const tc_critical_report *critical; /* NULL if that failed */
    const tc_crossing *crossing;        /* the critical one, or NULL */
    const char *near;                   /* a guess that leads to the crossing's equilibrium */
    bool interrupted;
    tc_section_run spare; /* handed out when memory is short, and fails when it is run */
} tc_page_builder;

/* A new section, with the job's --set and --threads. It is never NULL. */
tc_section_run *tc_section_run_new(tc_page_builder *builder, const tc_command *command);

/* The same with the job's scan and guess. */
tc_section_run *tc_section_run_along_scan(tc_page_builder *builder, const tc_command *command);

/* The same at that value of the scanned parameter; at the job's own if it is NaN. */
tc_section_run *tc_section_run_at(tc_page_builder *builder, const tc_command *command,
                                  double value);

void tc_section_run_set(tc_section_run *section, const char *option, const char *format, ...)
    TC_PRINTF(3, 4);

/* Leaves the result in section->job.data, which may be set in spite of a failure. A section runs
 * only once, and not at all if the user has interrupted an earlier one. */
tc_status tc_section_run_execute(tc_page_builder *builder, tc_section_run *section);

/* The command line of a job, quoted for a POSIX shell. */
const char *tc_job_command_line(const tc_job *job);

/* Runs the section, puts it on the page, and draws it if it has a caption. */
tc_status tc_page_builder_add(tc_page_builder *builder, tc_page_section_name name,
                              tc_section_run *section, const char *caption);

/* Says on the page, and in a note, why a section that has been added is missing or partial. */
void tc_page_builder_fail(tc_page_builder *builder, tc_page_section_name name,
                          const tc_section_run *section, const char *failure);

/* Whether x and y agree to within a millionth of the scale, state by state. */
bool tc_same_state(const tc_model *model, const double *x, const double *y, const double *scale);

/* The simulations: builder_simulations.c */
void tc_page_builder_add_simulations(tc_page_builder *builder);

/* The diagram of the orbits from the critical Hopf point: builder_orbits.c */
void tc_page_builder_add_orbits(tc_page_builder *builder);

#endif
