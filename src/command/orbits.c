#include "continuation/orbits/orbits.h"

#include "command/continuation.h"
#include "continuation/orbits/mesh.h"

static const tc_option_info option_at = {"at", "VALUE",
                                         "also give the orbit at this value, with its profile"};
static const tc_option_info option_doublings = {
    "doublings", "K", "follow the doubled branches too, K doublings deep (default 0)"};
static const tc_option_info option_max_folds = {
    "max-folds", "N", "stop after N folds in a row with ever larger orbits (default 6)"};
static const tc_option_info option_count = {"count", "K",
                                            "list at least K multipliers (default 6)"};
static const tc_option_info option_tolerance = {"tolerance", "E",
                                                "the relative error to keep to (default 1e-8)"};
static const tc_option_info option_intervals = {
    "intervals", "N", "use N mesh intervals, whatever the error (default: as needed)"};
static const tc_option_info option_degree = {"degree", "M",
                                             "of the polynomial on each interval (default 6)"};

static tc_status read_options(tc_job *job, tc_orbit_options *options)
{
    tc_step_options stepping;
    TC_TRY(tc_job_step_options(job, &stepping));
    *options = tc_orbit_defaults(stepping);
    TC_TRY(tc_job_number(job, "at", &options->at));
    TC_TRY(tc_job_integer(job, "doublings", 0, 6, &options->doublings));
    TC_TRY(tc_job_integer(job, "max-folds", 1, 1000000, &options->most_folds));
    TC_TRY(tc_job_integer(job, "count", 2, 100, &options->multipliers));
    TC_TRY(tc_job_integer(job, "intervals", 4, 5000, &options->intervals));
    TC_TRY(tc_job_integer(job, "degree", 2, TC_MOST_DEGREE, &options->degree));
    TC_TRY(tc_job_positive(job, "tolerance", &options->tolerance));
    if (options->tolerance < 1e-12 || options->tolerance > 1e-3)
        return TC_REFUSE(job, "--tolerance must be from 1e-12 to 1e-3");
    return TC_OK;
}

/* Where all states start positive they are likely to be amounts. */
static void note_negative_state(tc_job *job, const tc_diagram *diagram, const tc_branch *branch)
{
    for (int k = 0; k < branch->count; k++) {
        for (int j = 0; j < job->model->states; j++) {
            double min = branch->points[k].orbit->min[j];
            if (min > 0 || (min == 0 && k > 0)) /* by underflow */
                continue;
            if (k > 0)
                tc_note(&job->context, "%s turns negative on the orbits, by %s",
                        job->model->state_names[j],
                        tc_diagram_place(diagram, &branch->points[k], job->context.arena));
            return;
        }
    }
}

static void leave_notes(tc_job *job, const tc_diagram *diagram, const tc_orbit_options *options)
{
    const tc_branch_point *worst = NULL;
    const tc_branch_point *unknown = NULL;
    for (const tc_branch *b = diagram->branches; b && b < diagram->branches + diagram->count; b++) {
        note_negative_state(job, diagram, b);
        if (b->ends[1] == TC_END_SNAKING)
            tc_note(&job->context,
                    "stopped at %s, as the orbits have grown through %d folds in a row and left "
                    "the region of interest; a larger --max-folds goes on",
                    tc_diagram_place(diagram, &b->points[b->count - 1], job->context.arena),
                    options->most_folds);
        for (const tc_branch_point *p = b->points; p && p < b->points + b->count; p++) {
            worst = !worst || p->orbit->error > worst->orbit->error ? p : worst;
            unknown = !unknown && p->unstable < 0 ? p : unknown;
            if (p->special == TC_AT_PERIOD_DOUBLING && !tc_job_text(job, "doublings"))
                tc_note(&job->context, "--doublings 1 follows the orbits of doubled period too");
        }
    }
    if (worst && worst->orbit->error > 10 * options->tolerance)
        tc_note(&job->context, "the estimated error of the orbits rises to %.0e, at %s",
                worst->orbit->error, tc_diagram_place(diagram, worst, job->context.arena));
    if (unknown)
        tc_note(&job->context,
                "the multipliers of some orbits, the first at %s, are too inaccurate to tell their "
                "stability; a period doubling or torus point among them would be missed",
                tc_diagram_place(diagram, unknown, job->context.arena));
}

/* Where the equilibria form a continuum so do the orbits, and their equations are singular. */
static void note_continuum(tc_job *job, const tc_window *window, const tc_branch_point *start)
{
    tc_steady *steady = job->solver->steady;
    double *there = tc_job_parameters_with(job, window->ranges[0].parameter, start->values[0]);
    if (!there)
        return;
    tc_steady_evaluate(steady, there, start->state);
    tc_steady_factor(steady);
    if (steady->singular)
        tc_note(&job->context,
                "the Hopf point has a zero root too. If a total is conserved, use it "
                "to eliminate a state: only isolated orbits can be followed");
}

static tc_status gather_wanted(tc_job *job, tc_diagram_report *report)
{
    const tc_diagram *diagram = &report->diagram;
    int total = 1;
    for (int b = 0; b < diagram->count; b++)
        total += diagram->branches[b].count;
    report->wanted = TC_NEW(job->context.arena, const tc_branch_point *, total);
    for (int b = 0; report->wanted && b < diagram->count; b++)
        for (int k = 0; k < diagram->branches[b].count; k++)
            if (diagram->branches[b].points[k].orbit->profile)
                report->wanted[report->wanted_count++] = &diagram->branches[b].points[k];
    return tc_arena_status(job->context.arena);
}

/* The orbit that was asked for stands, whatever becomes of its branch further on. */
static tc_status answer_at(tc_job *job, tc_diagram_report *report, double at)
{
    tc_status status = gather_wanted(job, report);
    tc_job_note_ends(job, &report->diagram);
    if (status == TC_OK && report->wanted_count == 0)
        return TC_FAIL(job->context.error, TC_NO_CONVERGENCE,
                       "none of the orbits that were followed lies at %s = %.10g",
                       tc_diagram_parameter(&report->diagram, 0), at);
    return status;
}

static tc_status run(tc_job *job)
{
    tc_orbit_options options;
    tc_diagram_report *report = NULL;
    tc_starts starts;
    TC_TRY(read_options(job, &options));
    TC_TRY(tc_job_equilibria(job, options.stepping, options.at, &report));
    TC_TRY(tc_job_starts(job, &report->equilibria, TC_AT_HOPF, &starts));
    report->kind = TC_ORBITS;
    job->data = report;
    if (starts.count == 0) {
        tc_note(&job->context, "the scan has no Hopf point to start from; it must take in the one "
                               "where the orbits are born");
        TC_TRY(tc_job_check_ends(job, &report->equilibria));
    } else {
        tc_job_note_ends(job, &report->equilibria);
        note_continuum(job, &report->diagram.window, starts.points);
        TC_TRY(tc_follow_orbits(&report->diagram, starts.points, starts.count, &options,
                                &job->context));
    }
    leave_notes(job, &report->diagram, &options);
    return isnan(options.at) ? tc_job_check_ends(job, &report->diagram)
                             : answer_at(job, report, options.at);
}

const tc_command tc_command_orbits = {
    .info = {"orbits", "follow the periodic orbits born at a Hopf point", "MODEL", NULL, true},
    .options = {&tc_option_scan, &option_at, &tc_option_hopf, &option_doublings, &option_count,
                &tc_option_near, &option_tolerance, &option_intervals, &option_degree,
                &tc_option_step, &tc_option_max_points, &option_max_folds},
    .view = &tc_diagram_view,
    .run = run,
};
