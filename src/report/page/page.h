/* The whole analysis of a model as one HTML page, which needs no other file. */
#ifndef TC_REPORT_PAGE_PAGE_H
#define TC_REPORT_PAGE_PAGE_H

#include "report/views/critical.h"
#include "report/views/reports.h"

typedef enum tc_page_section_name {
    TC_PAGE_CRITICAL,
    TC_PAGE_EQUILIBRIA,
    TC_PAGE_LINEARIZATION,
    TC_PAGE_ROOTS,
    TC_PAGE_BELOW, /* the only simulation, if there is no critical value */
    TC_PAGE_ABOVE,
    TC_PAGE_DIAGRAM,
    TC_PAGE_CLAIMS,
    TC_PAGE_SECTIONS
} tc_page_section_name;

/* What one command contributed. Any pointer may be NULL. */
typedef struct tc_page_section {
    const char *command; /* the line that repeats it; NULL if it was not run */
    const tc_view *view;
    const void *data;    /* the result, for that view */
    const char *failure; /* why the result is missing or partial */
    const char **notes;
    int note_count;
    const char *caption, *svg;
    const char *undrawn; /* why there is no picture of a result */
} tc_page_section;

typedef struct tc_page {
    const tc_model *model;
    const char *const *parameter_texts;
    const char *command;
    const char *answer; /* sentences, one a line */
    const char *point;  /* where the matrices and roots belong: "tau = 2" */
    tc_page_section sections[TC_PAGE_SECTIONS];
} tc_page;

extern const tc_view tc_page_view;

/* The page's tables. */
void tc_page_model(const tc_page *page, FILE *out);
void tc_page_equilibria(const tc_equilibria_report *report, FILE *out);
void tc_page_matrices(const tc_linearization_report *report, FILE *out);
void tc_page_summary(const tc_critical_report *report, FILE *out);
void tc_page_crossings(const tc_critical_report *report, FILE *out);
void tc_page_verdicts(const tc_verdicts *verdicts, FILE *out);

#endif
