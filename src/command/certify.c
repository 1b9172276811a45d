#include "command/certify.h"

#include "model/expression.h"
#include "report/certificate.h"

const tc_option_info tc_option_certify = {"certify", NULL, "prove the result in ball arithmetic"};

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

/* From a stable start, the first root to meet the axis, even if it only touches. */
static const tc_crossing *crossing_to_prove(const tc_crossings *list)
{
    if (list->count == 0)
        return NULL;
    return &list->items[list->unstable_at_start > 0 && list->critical >= 0 ? list->critical : 0];
}

tc_proof_request tc_job_proof_request(tc_job *job, const tc_scan_start *start,
                                      const tc_crossings *crossings)
{
    tc_proof_request request = {
        .model = job->model,
        .parameter_texts = job->parameter_texts,
        .scan = start->scan,
        .state = start->state,
        .crossing = crossing_to_prove(crossings),
        .progress = job->options->progress,
        .user = job->options->user,
    };
    find_typed_ends(job, &request);
    return request;
}

/* A loss of stability after an unstable start can be proved from within the stable stretch. */
static void suggest_scan(tc_job *job, const tc_crossings *list)
{
    double from = 0;
    double to = 0;
    int cursor = 0;
    if (list->unstable_at_start > 0 && tc_crossings_next_stable(list, &cursor, &from, &to))
        tc_error_append(job->context.error, ", as in --scan %s=%.8g:%.8g",
                        job->model->parameter_names[list->scan.parameter], from + (to - from) / 100,
                        list->scan.to);
}

tc_status tc_job_certify(tc_job *job, const tc_scan_start *start, const tc_crossings *crossings,
                         tc_section *section)
{
    tc_certificate_report *report = TC_NEW(job->context.arena, tc_certificate_report, 1);
    if (!report)
        return TC_NO_MEMORY;
    *report = (tc_certificate_report){.model = job->model, .scan = start->scan};
    tc_proof_request request = tc_job_proof_request(job, start, crossings);
    tc_status status = tc_certify(&request, &report->certificate, job->context.arena);
    if (status == TC_OK || status == TC_UNCERTAIN)
        *section = (tc_section){&tc_certificate_view, report};
    int count = report->certificate.unstable_at_start;
    if (count >= 0 && count != crossings->unstable_at_start)
        tc_note(&job->context,
                "it is proved that %d roots are unstable at the start, so the floating-point "
                "result is wrong",
                count);
    if (status == TC_UNCERTAIN)
        tc_error_set(job->context.error, "not proved, at the step '%s': %s",
                     report->certificate.failed_step, report->certificate.reason);
    if (status == TC_UNCERTAIN && count > 0 && crossings->count > 0)
        suggest_scan(job, crossings);
    return status;
}
