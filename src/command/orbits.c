#include "command/orbits.h"

#include "continuation/orbits/collocation/system.h"

static const tc_option_info option_at = {"at", "VALUE",
                                         "also give the orbit at this value, with its profile"};
const tc_option_info tc_option_doublings = {
    "doublings", "K", "follow the doubled branches too, K doublings deep (default 0)"};
const tc_option_info tc_option_max_folds = {
    "max-folds", "N", "stop after N folds in a row with ever larger orbits (default 6)"};
const tc_option_info tc_option_multipliers = {"count", "K",
                                              "list at least K multipliers (default 6)"};
const tc_option_info tc_option_orbit_tolerance = {"tolerance", "E",
                                                  "the relative error to keep to (default 1e-8)"};
const tc_option_info tc_option_intervals = {
    "intervals", "N", "use N mesh intervals, whatever the error (default: as needed)"};
const tc_option_info tc_option_degree = {"degree", "M",
                                         "of the polynomial on each interval (default 6)"};

const tc_option_info tc_option_switch_orbits = {
    "switch", NULL, "also follow the orbits that cross at each branch point of cycles"};
const tc_option_info tc_option_from_simulation = {
    "from-simulation", NULL, "start from the cycle that simulate settles on, not at a Hopf point"};
const tc_option_info tc_option_settle_until = {
    "until", "T", "how long to simulate for that (default: until it settles)"};

/* Tighter than that of `simulate`, so that the errors of the steps do not hide a period. */
static const tc_accuracy SIMULATION_ACCURACY = {1e-9, 5e7, TC_METHOD_AUTO};

static const double NEAR_ONE = 0.99;

static tc_status check_start_options(tc_job *job)
{
    static const char *const of_simulation[] = {"history", "initial", "kick", "until"};
    bool simulates = tc_job_flag(job, "from-simulation");
    if (simulates && tc_job_text(job, "hopf"))
        return TC_REFUSE(job, "--from-simulation and --hopf each choose the start; give only one");
    for (size_t k = 0; !simulates && k < sizeof of_simulation / sizeof *of_simulation; k++)
        if (tc_job_text(job, of_simulation[k]))
            return TC_REFUSE(job, "--%s describes a simulation, and needs --from-simulation",
                             of_simulation[k]);
    return TC_OK;
}

tc_status tc_job_orbit_options(tc_job *job, const char *who, tc_orbit_options *options)
{
    tc_step_options stepping;
    TC_TRY(tc_orbits_check_model(job->model, who, job->context.error));
    TC_TRY(check_start_options(job));
    TC_TRY(tc_job_step_options(job, &stepping));
    *options = tc_orbit_defaults(stepping);
    options->switches = tc_job_flag(job, "switch");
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
        if (b->kind == TC_ORBITS && b->ends[0] == TC_END_HOPF)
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
            if (p->special == TC_AT_BRANCH_POINT && !options->switches)
                tc_note(&job->context,
                        "--switch follows the orbits that cross at a branch point too");
        }
    }
    if (worst && worst->orbit->error > 10 * options->tolerance)
        tc_note(&job->context, "the estimated error of the orbits rises to %.0e, at %s",
                worst->orbit->error, tc_diagram_place(diagram, worst, job->context.arena));
    if (unknown && unknown->orbit->multiplier_floor > NEAR_ONE)
        tc_note(&job->context,
                "the stability of some orbits, the first at %s, is not known: their essential "
                "spectrum, where infinitely many multipliers gather, reaches the unit circle",
                tc_diagram_place(diagram, unknown, job->context.arena));
    else if (unknown)
        tc_note(&job->context,
                "the multipliers of some orbits, the first at %s, are too inaccurate to tell their "
                "stability; a period doubling or torus point among them would be missed",
                tc_diagram_place(diagram, unknown, job->context.arena));
}

/* Where the equilibria form a continuum so do the orbits, and their equations are singular. */
static void note_continuum(tc_job *job, const tc_diagram *diagram)
{
    const tc_branch *branch = diagram->branches;
    if (diagram->count == 0 || branch->count == 0 || !branch->points->state ||
        !tc_end_is_failure(branch->ends[1]))
        return;
    tc_steady *steady = job->solver->steady;
    double *there =
        tc_job_parameters_with(job, diagram->window.ranges[0].parameter, branch->points->values[0]);
    if (there && isfinite(tc_steady_factor_at(steady, there, branch->points->state)) &&
        steady->singular)
        tc_note(&job->context,
                "the Hopf point has a zero root too, and only isolated orbits can be followed. A "
                "linear total is held, under delays and kernels of mass 1 that no state moves; use "
                "any other conserved quantity to eliminate a state");
}

static bool is_wanted(const tc_diagram *diagram, const tc_branch_point *point, double at)
{
    return diagram->window.count == 1 ? point->orbit->profile != NULL : point->values[1] == at;
}

static tc_status gather_wanted(tc_job *job, tc_diagram_report *report, double at)
{
    const tc_diagram *diagram = &report->diagram;
    int total = 1;
    for (int b = 0; b < diagram->count; b++)
        total += diagram->branches[b].count;
    report->wanted = TC_NEW(job->context.arena, const tc_branch_point *, total);
    for (int b = 0; report->wanted && b < diagram->count; b++)
        for (int k = diagram->branches[b].ends[0] == TC_END_CLOSED; k < diagram->branches[b].count;
             k++)
            if (is_wanted(diagram, &diagram->branches[b].points[k], at))
                report->wanted[report->wanted_count++] = &diagram->branches[b].points[k];
    return tc_arena_status(job->context.arena);
}

/* The orbit that was asked for stands, whatever becomes of its branch further on. */
static tc_status answer_at(tc_job *job, tc_diagram_report *report, double at)
{
    tc_status status = gather_wanted(job, report, at);
    tc_job_note_ends(job, &report->diagram);
    if (status == TC_OK && report->wanted_count == 0)
        return TC_FAIL(job->context.error, TC_NO_CONVERGENCE,
                       "none of the orbits that were followed lies at %s = %.10g",
                       tc_diagram_parameter(&report->diagram, report->diagram.window.count - 1),
                       at);
    return status;
}

tc_status tc_job_finish_orbits(tc_job *job, tc_diagram_report *report,
                               const tc_orbit_options *options)
{
    leave_notes(job, &report->diagram, options);
    return isnan(options->at) ? tc_job_check_ends(job, &report->diagram)
                              : answer_at(job, report, options->at);
}

static tc_status simulate_cycle(tc_job *job, tc_simulated_cycle *cycle)
{
    tc_history_source source;
    tc_history *history = TC_NEW(job->context.arena, tc_history, 1);
    double until = NAN;
    TC_TRY(history ? tc_job_positive(job, "until", &until) : TC_NO_MEMORY);
    TC_TRY(tc_job_history(job, &source));
    TC_TRY(tc_history_make(history, &source, job->parameters, job->solver, &job->context));
    TC_TRY(tc_history_lower(history, 0, &job->context));
    return tc_simulate_cycle(history, until, SIMULATION_ACCURACY, job->solver,
                             (tc_progress){tc_job_fraction_done, job}, cycle, &job->context);
}

/* A cycle needs no equilibrium. Without one, the scan is measured at the cycle's mean. */
static tc_status report_without_equilibria(tc_job *job, const tc_simulated_cycle *cycle,
                                           tc_diagram_report *report)
{
    tc_scan scan = job->model->scan;
    tc_error_set(job->context.error, "%s", "");
    TC_TRY(tc_job_range(job, "scan", &scan));
    if (scan.parameter < 0)
        return TC_REFUSE(job, "say which parameter to vary, with --scan NAME=FROM:TO");
    tc_window window = {.parameters = job->parameters};
    tc_window_add(&window, scan, job->solver, job->parameters, cycle->mean);
    report->diagram = report->equilibria = (tc_diagram){.model = job->model, .window = window};
    tc_note(&job->context, "found no branch of equilibria to show with the orbits");
    return TC_OK;
}

static tc_status start_from_simulation(tc_job *job, tc_step_options stepping, double include,
                                       tc_diagram_report **report, tc_orbit_starts *starts)
{
    tc_simulated_cycle *cycle = TC_NEW(job->context.arena, tc_simulated_cycle, 1);
    TC_TRY(cycle ? simulate_cycle(job, cycle) : TC_NO_MEMORY);
    *starts = (tc_orbit_starts){.cycle = cycle};
    tc_status status = tc_job_equilibria(job, stepping, include, report);
    if (status == TC_NO_CONVERGENCE || status == TC_UNCERTAIN)
        status = report_without_equilibria(job, cycle, *report);
    TC_TRY(status);
    tc_scan *scan = &(*report)->diagram.window.ranges[0];
    double own = job->parameters[scan->parameter];
    tc_scan wider = {scan->parameter, fmin(scan->from, fmin(own, include)),
                     fmax(scan->to, fmax(own, include))};
    if (wider.from < scan->from || wider.to > scan->to)
        tc_note(&job->context, "widened the scan to %s=%g:%g",
                job->model->parameter_names[scan->parameter], wider.from, wider.to);
    *scan = wider;
    return TC_OK;
}

/* Those that are feasible, and at which only one pair crosses. */
static tc_status list_hopf_points(tc_job *job, const tc_branch *branch, tc_starts *found)
{
    *found = (tc_starts){TC_NEW(job->context.arena, tc_branch_point, branch->count), 0};
    for (int k = 0; found->points && k < branch->count; k++) {
        const tc_branch_point *point = &branch->points[k];
        if (point->special == TC_AT_HOPF && point->multiplicity == 1 &&
            !tc_left_feasible(branch, point))
            found->points[found->count++] = *point;
    }
    return tc_arena_status(job->context.arena);
}

tc_status tc_job_orbit_starts(tc_job *job, tc_step_options stepping, double include, bool all,
                              tc_diagram_report **report, tc_orbit_starts *starts)
{
    if (tc_job_flag(job, "from-simulation"))
        return start_from_simulation(job, stepping, include, report, starts);
    tc_starts found;
    TC_TRY(tc_job_equilibria(job, stepping, include, report));
    const tc_diagram *equilibria = &(*report)->equilibria;
    TC_TRY(all && !tc_job_text(job, "hopf") ? list_hopf_points(job, equilibria->branches, &found)
                                            : tc_job_starts(job, equilibria, TC_AT_HOPF, &found));
    *starts = (tc_orbit_starts){found.points, found.count, NULL};
    if (found.count > 0)
        tc_job_note_ends(job, equilibria);
    else
        tc_note(&job->context, "the scan has no Hopf point to start from; it must take in the one "
                               "where the orbits are born, or else use --from-simulation");
    return TC_OK;
}

static tc_status run(tc_job *job)
{
    tc_orbit_options options;
    tc_diagram_report *report = NULL;
    tc_orbit_starts starts;
    TC_TRY(tc_job_orbit_options(job, "orbits", &options));
    TC_TRY(tc_job_orbit_starts(job, options.stepping, options.at, false, &report, &starts));
    report->kind = TC_ORBITS;
    job->data = report;
    if (starts.cycle || starts.count > 0)
        TC_TRY(tc_follow_orbits(&report->diagram, starts, &options, NULL, &job->context));
    else
        TC_TRY(tc_job_check_ends(job, &report->equilibria));
    note_continuum(job, &report->diagram);
    return tc_job_finish_orbits(job, report, &options);
}

const tc_command tc_command_orbits = {
    .info = {"orbits", "follow periodic orbits, from a Hopf point or a simulation", "MODEL", NULL,
             true},
    .options = {&tc_option_scan, &option_at, &tc_option_hopf, &tc_option_near, TC_ORBIT_OPTIONS,
                &tc_option_step, &tc_option_max_points},
    .view = &tc_diagram_view,
    .any_operator = true,
    .run = run,
};
