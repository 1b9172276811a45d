#include "report/views/reports.h"

#include "command/job/setup.h"

static const tc_option_info option_count = {"count", "K", "how many roots to list (default 6)"};

/* The first `count` roots, with each multiple one repeated. */
static tc_roots spell_out(const tc_roots *found, int count, tc_arena *arena)
{
    tc_roots listed = {.items = TC_NEW(arena, tc_root, count), .nodes = found->nodes};
    for (int k = 0; listed.items && k < found->count; k++)
        for (int copy = 0; copy < found->items[k].multiplicity && listed.count < count; copy++)
            listed.items[listed.count++] = found->items[k];
    return listed;
}

static tc_status find(tc_job *job, int count, tc_roots_report *report)
{
    tc_spectrum *spectrum = job->solver->spectrum;
    tc_roots found = {0};
    tc_status status = tc_spectrum_find(spectrum, count, INFINITY, &found);
    const char *obstacle = tc_spectrum_obstacle(spectrum, job->context.arena);
    report->essential = spectrum->delta->essential;
    report->difference_radius = spectrum->delta->retarded ? 0 : spectrum->delta->leading.radius;
    if (obstacle && report->essential >= 0) {
        if (status != TC_OK && report->difference_radius < 1)
            return TC_FAIL(job->context.error, status, "%s", obstacle);
        tc_note(&job->context, "%s", obstacle);
        report->stability = (tc_stability){-1, -1};
        report->roots = spell_out(&found, status == TC_OK ? count : 0, job->context.arena);
        return status == TC_NO_MEMORY ? status : TC_OK;
    }
    if (status == TC_OK && found.left_edge < -1e-4 * tc_spectrum_spacing(spectrum))
        report->stability = tc_roots_stability(&found);
    else if (status == TC_OK)
        status = tc_spectrum_stability(spectrum, &report->stability);
    if (status != TC_OK)
        return TC_FAIL(job->context.error, status,
                       "could not confirm the rightmost roots: too many lie close together. The "
                       "longest delay is %g times the fastest time scale",
                       spectrum->delta->longest_delay * spectrum->delta->norm);
    if (spectrum->delta->has_cut)
        tc_note(&job->context,
                "these are the roots on the principal sheet, apart from any beside the "
                "negative real axis; near a stable equilibrium, solutions decay as a power of t");
    report->roots = spell_out(&found, count, job->context.arena);
    if (report->roots.count < count && isfinite(found.left_edge))
        tc_note(&job->context, "there is no other root with Re lambda > %.4g", found.left_edge);
    else if (report->roots.count < count)
        tc_note(&job->context, "no delay acts on the roots here, so these are all of them");
    return TC_OK;
}

static tc_status run(tc_job *job)
{
    int count = 6;
    double *x = NULL;
    TC_TRY(tc_job_integer(job, "count", 1, 5000, &count));
    TC_TRY(tc_spectrum_check_size(job->solver->model, job->context.error));
    TC_TRY(tc_job_equilibrium(job, job->parameters, &x));
    TC_TRY(tc_solver_load_or_explain(job->solver, job->parameters, x, &job->context));
    tc_roots_report report = {.model = job->model, .state = x};
    TC_TRY(find(job, count, &report));
    job->data = TC_COPY(job->context.arena, tc_roots_report, &report, 1);
    return TC_OK;
}

const tc_command tc_command_roots = {
    .info = {"roots", "find the rightmost characteristic roots", "MODEL", NULL, true},
    .options = {&option_count, &tc_option_near},
    .view = &tc_roots_view,
    .any_operator = true,
    .any_size = true,
    .run = run,
};
