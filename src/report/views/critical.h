#ifndef TC_REPORT_VIEWS_CRITICAL_H
#define TC_REPORT_VIEWS_CRITICAL_H

#include "choice/choice.h"
#include "hopf/crossings.h"
#include "report/view.h"
#include "spectrum/track.h"

/* A feasible equilibrium that was not chosen. */
typedef struct tc_other_equilibrium {
    const double *state; /* at the parameters of the choice */
    tc_crossings crossings;
} tc_other_equilibrium;

typedef struct tc_critical_report {
    const tc_model *model;
    const double *start; /* the equilibrium at the start of the scan */
    tc_crossings crossings;
    tc_choice choice;
    const char *chosen_text;      /* choice.state in words */
    tc_other_equilibrium *others; /* the first of choice.others */
    int other_count;
    tc_track track; /* only for a figure */
    tc_section certificate, sensitivity;
} tc_critical_report;

extern const tc_view tc_critical_view;

/* The answer in a few sentences, one a line. */
void tc_critical_write_answer(const tc_critical_report *report, FILE *out);

/* The stability of the orbits born at one of the crossings, and their side: "stable, above"; or
 * NULL. */
const char *tc_crossing_orbits(const tc_crossings *list, const tc_crossing *crossing);

/* The whole text report. */
void tc_critical_write_text(const tc_critical_report *report, FILE *out);

#endif
