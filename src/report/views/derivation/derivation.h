#ifndef TC_REPORT_VIEWS_DERIVATION_DERIVATION_H
#define TC_REPORT_VIEWS_DERIVATION_DERIVATION_H

#include "derivation/derivation.h"
#include "report/view.h"

typedef struct tc_derivation_report {
    tc_derivation derivation;
    const char **delays; /* a short name for the delay of each term */
    double *matrix;      /* scratch memory for one */
} tc_derivation_report;

/* With all but the derivation set. Lives in the arena; NULL if memory is short. */
tc_derivation_report *tc_derivation_report_new(const tc_model *model, tc_arena *arena);

extern const tc_view tc_derivation_view;

/* How many critical delays of each frequency are shown. */
enum { TC_DELAYS_SHOWN = 3 };

/* The steps for a reader, as plain text or as a LaTeX fragment. */
void tc_derivation_write(const tc_derivation_report *report, bool latex, FILE *out);

#endif
