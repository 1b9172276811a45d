#ifndef TC_REPORT_VIEWS_CRITICAL_H
#define TC_REPORT_VIEWS_CRITICAL_H

#include "choice/choice.h"
#include "hopf/critical.h"
#include "proof/certify.h"
#include "report/view.h"
#include "spectrum/track.h"

/* A feasible equilibrium that was not chosen. */
typedef struct tc_other_equilibrium {
    const double *state; /* at the parameters of the choice */
    tc_crossings crossings;
} tc_other_equilibrium;

typedef struct tc_critical_report {
    const tc_model *model;
    const char *parameter; /* the name of the scanned one */
    const double *start;   /* the equilibrium at the start of the scan */
    tc_crossings crossings;
    tc_choice choice;
    const char *chosen_text;      /* choice.state in words */
    tc_other_equilibrium *others; /* the first of choice.others */
    int other_count;
    tc_track track;                    /* only for a figure */
    tc_sensitivities *sensitivities;   /* NULL unless they were asked for */
    const tc_certificate *certificate; /* likewise */
    tc_scan proof_scan;                /* the part of the scan that the certificate is about */
} tc_critical_report;

extern const tc_view tc_critical_view;

/* The answer in a few sentences, one a line. */
void tc_critical_write_answer(const tc_critical_report *report, FILE *out);

/* The stability of the orbits born at one of the crossings, and their side: "stable, above"; or
 * NULL. */
const char *tc_crossing_orbits(const tc_crossings *list, const tc_crossing *crossing);

/* Picks at most `most` crossings for a table, and returns their number. */
int tc_crossings_abridge(const tc_crossings *list, int most, const tc_crossing **rows);

/* The parts of the view that have files of their own. */
void tc_critical_write_text(const void *report, FILE *out);
void tc_certificate_write_text(const tc_critical_report *report, FILE *out);
void tc_sensitivities_write_text(const tc_critical_report *report, FILE *out);
json_t *tc_certificate_json(const tc_critical_report *report);
json_t *tc_sensitivities_json(const tc_critical_report *report);
void tc_critical_draw(const void *report, tc_figure *figure);

#endif
