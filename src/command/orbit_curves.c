/* curve --of: the bifurcations of orbits in two parameters. */
#include "command/orbits.h"

const tc_option_info tc_option_of = {"of", "period_doubling|cycle_fold|torus",
                                     "follow that bifurcation of the orbits instead"};
const tc_option_info tc_option_curve_at = {
    "at", "VALUE", "with --of: list the points at this value of the second parameter"};
const tc_option_info tc_option_start = {
    "start", "K", "with --of: follow only bifurcation number K of the orbits (default: all)"};

tc_status tc_job_refuse_orbit_options(tc_job *job)
{
    const tc_option_info *const options[] = {&tc_option_curve_at, &tc_option_start,
                                             TC_ORBIT_OPTIONS};
    for (size_t k = 0; k < sizeof options / sizeof(tc_option_info *); k++)
        if (tc_job_text(job, options[k]->name) || tc_job_flag(job, options[k]->name))
            return TC_REFUSE(job, "--%s is for the bifurcations of orbits, and needs --of %s",
                             options[k]->name, tc_option_of.argument);
    return TC_OK;
}

static tc_status read_request(tc_job *job, tc_orbit_curves *curves)
{
    static const tc_special kinds[] = {TC_AT_PERIOD_DOUBLING, TC_AT_CYCLE_FOLD, TC_AT_TORUS};
    const char *const words[] = {tc_special_name(kinds[0]), tc_special_name(kinds[1]),
                                 tc_special_name(kinds[2])};
    int index = 0;
    TC_TRY(tc_job_choice(job, "of", words, 3, &index));
    *curves = (tc_orbit_curves){.kind = kinds[index]};
    if (tc_job_text(job, "fold") || tc_job_text(job, "branch-point"))
        return TC_REFUSE(job, "--of follows a bifurcation of orbits, and cannot go with --%s",
                         tc_job_text(job, "fold") ? "fold" : "branch-point");
    return tc_job_integer(job, "start", 1, 1000000, &curves->number);
}

/* The second parameter is measured at the equilibrium, or at the mean of the cycle. */
static tc_status add_second_range(tc_job *job, tc_scan second, double at, tc_orbit_starts starts,
                                  tc_window *window)
{
    int first = window->ranges[0].parameter;
    if (second.parameter == first)
        return TC_REFUSE(job,
                         "--with names %s, which the scan varies already; choose another parameter",
                         job->model->parameter_names[first]);
    if (at < second.from || at > second.to) {
        second = (tc_scan){second.parameter, tc_min(at, second.from), tc_max(at, second.to)};
        tc_note(&job->context, "widened --with to %s=%g:%g",
                job->model->parameter_names[second.parameter], second.from, second.to);
    }
    const double *state = starts.cycle ? starts.cycle->mean : NULL;
    double value = job->parameters[first];
    if (starts.count > 0) {
        state = starts.hopf_points->state;
        value = starts.hopf_points->values[0];
    }
    double *parameters = tc_job_parameters_with(job, first, value);
    double *zero = TC_NEW(job->context.arena, double, job->model->states);
    TC_TRY(tc_arena_status(job->context.arena));
    tc_window_add(window, second, job->solver, parameters, state ? state : zero);
    return TC_OK;
}

static tc_status explain_no_curve(tc_job *job, const tc_diagram *orbits,
                                  const tc_orbit_curves *curves)
{
    if (curves->number > 0)
        return TC_REFUSE(job, "--start %d: the orbits have %d of that bifurcation", curves->number,
                         curves->found);
    tc_note(&job->context,
            "the orbits have no %s to start from. Change --scan or --set, or reach other orbits "
            "with --doublings, --switch or --from-simulation",
            tc_special_text(curves->kind));
    return tc_job_check_ends(job, orbits);
}

tc_status tc_job_orbit_curves(tc_job *job, tc_scan second)
{
    tc_orbit_options options;
    tc_orbit_curves curves;
    tc_orbit_starts starts;
    tc_diagram_report *report = NULL;
    TC_TRY(read_request(job, &curves));
    TC_TRY(tc_job_orbit_options(job, "curve --of", &options));
    TC_TRY(tc_job_orbit_starts(job, options.stepping, NAN, true, &report, &starts));
    tc_diagram orbits = report->diagram;
    curves.diagram = &report->diagram;
    TC_TRY(add_second_range(job, second, options.at, starts, &report->diagram.window));
    report->kind = tc_curve_of(curves.kind);
    job->data = report;
    if (starts.cycle || starts.count > 0) {
        TC_TRY(tc_follow_orbits(&orbits, starts, &options, &curves, &job->context));
        if (report->diagram.count == 0 && curves.number > 0)
            job->data = NULL;
        if (report->diagram.count == 0)
            TC_TRY(explain_no_curve(job, &orbits, &curves));
        else
            tc_job_note_ends(job, &orbits);
    } else {
        TC_TRY(tc_job_check_ends(job, &report->equilibria));
    }
    return tc_job_finish_orbits(job, report, &options);
}
