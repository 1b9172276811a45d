/* The results of the commands that integrate in time. */
#ifndef TC_REPORT_VIEWS_SIMULATION_SIMULATION_H
#define TC_REPORT_VIEWS_SIMULATION_SIMULATION_H

#include "report/view.h"
#include "simulation/lyapunov/lyapunov.h"
#include "simulation/simulation.h"

typedef struct tc_simulation_report {
    const tc_model *model;
    tc_history history;
    tc_simulation simulation;
    double *rows; /* each the time and then the states; none if they were written as they came */
    double *row_errors; /* of each of those numbers */
    int row_count;

    /* The definitions that --series names. CSV and JSON have their values too. */
    const char *definition_names[TC_MOST_CURVES];
    int definition_curves[TC_MOST_CURVES]; /* the place of each among the series */
    int definitions;
    double *definition_rows;
} tc_simulation_report;

extern const tc_view tc_simulation_view;

/* The parts of the CSV and of the text, for writing rows as they come. */
void tc_simulation_write_header(const tc_simulation_report *report, bool csv, FILE *out);
void tc_simulation_write_row(const tc_simulation_report *report, const double *row,
                             const double *errors, const double *definitions, bool csv, FILE *out);
void tc_simulation_write_kept_row(const tc_simulation_report *report, int row, bool csv, FILE *out);
void tc_simulation_write_summary(const tc_simulation_report *report, FILE *out);

/* The columns of the states in the text, and their width in all. */
void tc_simulation_write_names(const tc_simulation_report *report, FILE *out);
void tc_simulation_write_states(const tc_simulation_report *report, const double *x,
                                const double *errors, FILE *out);
int tc_simulation_text_width(const tc_simulation_report *report);

/* The summary for the typed states. With diffusion, each has its range over the whole domain, and
 * the trend of the point at which it moves most. NULL if memory is short. */
const tc_summary *tc_simulation_overview(const tc_simulation_report *report, tc_arena *arena);

/* Where the run settled, in one sentence that begins in lower case and has no full stop. */
const char *tc_simulation_verdict(const tc_simulation_report *report, tc_arena *arena);

/* The run must have plot samples. */
void tc_simulation_draw(const void *report, tc_figure *figure);

typedef struct tc_compared_run {
    double value;      /* of the compared parameter */
    const char *label; /* "tau = 2" */
    const double *parameters;
    tc_status status;
    tc_error error;
    tc_context context;
    tc_simulation_report report; /* keeps its rows */
} tc_compared_run;

/* Runs with the same options and times, at several values of a parameter. */
typedef struct tc_comparison {
    int parameter, count;
    tc_compared_run *runs;
} tc_comparison;

extern const tc_view tc_comparison_view;

void tc_comparison_draw(const void *comparison, tc_figure *figure);

/* With no scan, scan.scan.parameter is -1 and there is one point. */
typedef struct tc_lyapunov_report {
    const tc_model *model;
    int most; /* exponents at any point */
    tc_point_scan scan;
} tc_lyapunov_report;

extern const tc_view tc_lyapunov_view;

#endif
