#include "command/certify.h"

#include "derivation/feasible_scan.h"
#include "model/expression/expression.h"

const tc_option_info tc_option_certify = {"certify", NULL, "prove the result in ball arithmetic"};

static const double SAME_VALUE = 1e-8; /* relative: a crossing, and the end of feasibility there */
enum { MOST_LATER = 200 };             /* more crossings than the work allows */

/* The text, if it is the one that gave this value; a caller may have changed the scan. */
static const char *text_of(double value, const char *text)
{
    double typed = NAN;
    tc_error ignored;
    return text && tc_constant_value(text, &typed, &ignored) == TC_OK && typed == value ? text
                                                                                        : NULL;
}

static void find_typed_ends(tc_job *job, tc_proof_request *request)
{
    const tc_setting *from = tc_settings_find(&job->model->source.scan, "from");
    const tc_setting *to = tc_settings_find(&job->model->source.scan, "to");
    const char *ends[2] = {from ? from->text : job->parameter_texts[request->scan.parameter],
                           to ? to->text : NULL};
    const char *option = tc_job_text(job, "scan");
    const char *sides[2];
    if (option && tc_split(option, '=', sides, 2, job->context.arena) == 2)
        tc_split(sides[1], ':', ends, 2, job->context.arena);
    request->from_text = text_of(request->scan.from, ends[0]);
    request->to_text = text_of(request->scan.to, ends[1]);
}

/* A proof stops where the equilibrium turns infeasible. */
static double end_of_proof(const tc_crossings *list)
{
    const tc_infeasible *gap = tc_scan_excluded(list, list->scan.from, INFINITY);
    return gap ? gap->from : list->scan.to;
}

/* The number of crossings up to that end. The last may be where a species dies out. */
static int count_provable(const tc_crossings *list)
{
    double end = end_of_proof(list);
    int count = 0;
    while (count < list->count && tc_scan_counts(list, &list->items[count]) &&
           list->items[count].value <= end + SAME_VALUE * fabs(end))
        count++;
    return count;
}

/* From a stable start the statement is about the first root to meet the axis, even if it only
 * touches. From an unstable one it is about the first loss of stability, if there is one. */
static void choose_crossings(const tc_crossings *list, tc_proof_request *request)
{
    int count = count_provable(list);
    request->every_delay = list->count == 0;
    if (count == 0)
        return;
    request->earlier = list->unstable_at_start > 0 && list->critical > 0 && list->critical < count
                           ? list->critical
                           : 0;
    request->crossing = &list->items[request->earlier];
    request->later = (int)fmin(count - 1 - request->earlier, MOST_LATER);
    request->go_on = true;
}

/* The request for a proof of what the scan found, with every number as it was typed. */
static tc_proof_request make_request(tc_job *job, const tc_scan_start *start,
                                     const tc_crossings *crossings)
{
    tc_proof_request request = {
        .model = job->model,
        .parameter_texts = job->parameter_texts,
        .scan = start->scan,
        .state = start->state,
        .progress = job->options->progress,
        .user = job->options->user,
    };
    request.scan.to = end_of_proof(crossings);
    choose_crossings(crossings, &request);
    find_typed_ends(job, &request);
    return request;
}

/* The suggested scan starts this share of the way into the stable stretch. */
static const double INSIDE = 0.01;

/* A loss of stability after an infeasible start can be proved from within the stable
 * stretch. */
static void suggest_scan(tc_job *job, const tc_crossings *list)
{
    double from = 0;
    double to = 0;
    if (!tc_crossings_next_stable(list, &(int){0}, &from, &to))
        return;
    /* If only the scan ends the stretch, its length is no measure of the model. */
    double size = tc_max(fabs(from), fabs(job->parameters[list->scan.parameter]));
    double length = to < list->reached || size == 0 ? to - from : tc_min(to - from, size);
    tc_error_append(job->context.error, ", as in --scan %s=%.8g:%.8g",
                    job->model->parameter_names[list->scan.parameter], from + INSIDE * length,
                    list->scan.to);
}

static tc_status refuse_infeasible_start(tc_job *job, const tc_crossings *list,
                                         tc_certificate *certificate)
{
    const tc_crossing *first = tc_scan_first(list);
    *certificate = (tc_certificate){
        .statement = !first             ? TC_STABLE_THROUGHOUT
                     : first->omega > 0 ? TC_FIRST_HOPF
                                        : TC_FIRST_STEADY,
        .failed_step = "start",
        .reason = "the equilibrium is infeasible at the start; begin where it is feasible",
        .unstable_at_start = -1,
        .at = {.unstable_before = -1, .unstable_after = -1},
        .equilibrium = TC_NEW(job->context.arena, tc_enclosure, job->model->states)};
    return certificate->equilibrium ? TC_UNCERTAIN : TC_NO_MEMORY;
}

tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, tc_critical_report *report)
{
    const tc_crossings *crossings = &report->crossings;
    tc_certificate certificate = {0};
    tc_proof_request request = make_request(job, start, crossings);
    bool starts_infeasible = request.scan.to == request.scan.from;
    tc_status status = starts_infeasible ? refuse_infeasible_start(job, crossings, &certificate)
                                         : tc_certify(&request, &certificate, job->context.arena);
    if (status == TC_OK || status == TC_UNCERTAIN)
        report->certificate = TC_COPY(job->context.arena, tc_certificate, &certificate, 1);
    report->proof_scan = request.scan;
    int count = certificate.unstable_at_start;
    if (count >= 0 && count != crossings->unstable_at_start)
        tc_note(&job->context,
                "it is proved that %d roots are unstable at the start, so the floating-point "
                "result is wrong",
                count);
    if (status == TC_UNCERTAIN)
        tc_error_set(job->context.error, "not proved, at the step '%s': %s",
                     certificate.failed_step, certificate.reason);
    if (status == TC_UNCERTAIN && starts_infeasible)
        suggest_scan(job, crossings);
    return status;
}
