#include "hopf/critical.h"

#include "choice/candidates.h"
#include "choice/scan_start.h"
#include "command/certify.h"

enum { STABLE_DRAWN = 6, MOST_DRAWN = 12, SMALL_MODEL = 8 };

static const tc_option_info option_sensitivity = {
    "sensitivity", NULL, "how the critical value depends on each parameter"};

static tc_status scan_others(tc_job *job, const tc_scan_start *start, tc_critical_report *report)
{
    const tc_equilibria *others = &start->choice.others;
    int count = others->count < TC_MOST_OTHERS ? others->count : TC_MOST_OTHERS;
    if (!(report->others = TC_NEW(job->context.arena, tc_other_equilibrium, count)))
        return TC_NO_MEMORY;
    for (int k = 0; k < count; k++) {
        tc_other_equilibrium *other = &report->others[report->other_count++];
        other->state = others->items[k].state;
        if (tc_scan_other(job->solver, start->choice.parameters, other->state, start->asked, 0,
                          &other->crossings) == TC_NO_MEMORY)
            return TC_NO_MEMORY;
    }
    if (others->count > count)
        tc_note(&job->context, "of the %d other equilibria, only the first %d were scanned",
                others->count, count);
    return tc_arena_status(job->context.arena);
}

static tc_status find_sensitivities(tc_job *job, const tc_scan_start *start,
                                    tc_critical_report *report)
{
    if (!(report->sensitivities = TC_NEW(job->context.arena, tc_sensitivities, 1)))
        return TC_NO_MEMORY;
    if (strcmp(job->format, "csv") == 0)
        tc_note(&job->context,
                "CSV lists only the crossings; the sensitivities are in text and JSON");
    if (report->crossings.critical < 0) {
        tc_note(&job->context, "stability is not lost in the scan, so there are no sensitivities");
        return TC_OK;
    }
    return tc_sensitivities_find(job->solver, start->parameters, start->state, &report->crossings,
                                 report->sensitivities, &job->context);
}

/* Fills report->track for the figure, with a note if the roots cannot be followed all the way. */
static void track_for_figure(tc_job *job, void *scan_start)
{
    const tc_scan_start *start = scan_start;
    tc_critical_report *report = (tc_critical_report *)job->data;
    const tc_crossings *list = &report->crossings;
    int unstable = list->unstable_at_start;
    for (int k = 0; k < list->count; k++)
        unstable =
            list->items[k].unstable_after > unstable ? list->items[k].unstable_after : unstable;
    int count = (int)fmin(ceil(unstable / 2.0) + STABLE_DRAWN, MOST_DRAWN);
    int samples = job->model->states <= SMALL_MODEL ? 401 : 101;
    tc_error error = {""};
    tc_context aside = {.arena = job->context.arena, .error = &error};
    if (tc_track_roots(job->solver, start->parameters, start->state, start->scan, count, samples,
                       &report->track, &aside) != TC_OK)
        tc_note(&job->context, "the figure's curves stop short: %s", error.message);
}

static tc_status run(tc_job *job)
{
    tc_scan_start start;
    tc_critical_report *report = TC_NEW(job->context.arena, tc_critical_report, 1);
    if (tc_job_flag(job, "certify"))
        TC_TRY(tc_proof_check_terms(job->model, job->context.error));
    TC_TRY(report ? tc_job_scan(job, &start) : TC_NO_MEMORY);
    *report =
        (tc_critical_report){.model = job->model, .start = start.state, .choice = start.choice};
    report->parameter = job->model->parameter_names[start.scan.parameter];
    report->chosen_text =
        tc_model_describe_state(job->model, start.choice.state, job->context.arena);
    TC_TRY(scan_others(job, &start, report));
    tc_status status = tc_critical(job->solver, start.parameters, start.state, start.scan, 0,
                                   &report->crossings, &job->context);
    if (status == TC_OK || status == TC_UNCERTAIN)
        job->data = report;
    if (status == TC_OK && tc_job_flag(job, "sensitivity"))
        status = find_sensitivities(job, &start, report);
    if (job->data && tc_job_flag(job, "certify")) {
        tc_status proof = tc_job_certify(job, &start, report);
        status = status == TC_OK ? proof : status;
    }
    job->figure_argument = TC_COPY(job->context.arena, tc_scan_start, &start, 1);
    job->prepare_figure = job->figure_argument ? track_for_figure : NULL;
    return status;
}

const tc_command tc_command_critical = {
    .info = {"critical", "find where stability changes, and what is born there", "MODEL", NULL,
             true},
    .options = {&tc_option_scan, &tc_option_near, &tc_option_certify, &option_sensitivity},
    .view = &tc_critical_view,
    .any_operator = true,
    .any_size = true,
    .run = run,
};
