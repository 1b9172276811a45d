/* The results that are shown by one view and need nothing else. */
#ifndef TC_REPORT_VIEWS_REPORTS_H
#define TC_REPORT_VIEWS_REPORTS_H

#include "equilibrium/search.h"
#include "hopf/crossings.h"
#include "report/view.h"
#include "spectrum/track.h"
#include "verify/verdict.h"

typedef struct tc_equilibria_report {
    const tc_model *model;
    tc_equilibria equilibria;
} tc_equilibria_report;

typedef struct tc_linearization_report {
    const double *state;
    const tc_linearization *system;
    double *matrix; /* scratch memory for one */
} tc_linearization_report;

/* What the matrix of a term multiplies, up to where the term's own text follows. Term 0 has none.
 */
void tc_term_describe(const tc_linearization *system, int term, FILE *out);

typedef struct tc_roots_report {
    const tc_model *model;
    const double *state;
    tc_stability stability;
    tc_roots roots;           /* a multiple root is repeated */
    double essential;         /* see tc_characteristic; -INFINITY if there is none */
    double difference_radius; /* of a neutral model's difference operator; else 0 */
} tc_roots_report;

typedef struct tc_track_report {
    const tc_model *model;
    tc_track track;
    const tc_crossings *crossings; /* only for a figure; may be NULL */
} tc_track_report;

extern const tc_view tc_equilibria_view, tc_linearization_view, tc_roots_view, tc_track_view;
void tc_track_draw(const void *report, tc_figure *figure);

/* A panel whose x axis spans the scan. */
tc_panel *tc_scan_panel(const tc_model *model, tc_scan scan, const char *label, tc_figure *figure);

/* Its data is a tc_verdicts. */
extern const tc_view tc_verdicts_view;
void tc_verdicts_write_tally(const tc_verdicts *verdicts, FILE *out);

/* A commented model file to start from: in our format, and in XPPAUT's. */
extern const char tc_starter_dde[], tc_starter_config[], tc_starter_ode[];

/* Shows one of those. */
extern const tc_view tc_starter_view;

#endif
