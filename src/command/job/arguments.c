#include "command/job/arguments.h"

#include <ctype.h>

#include "base/suggest.h"
#include "model/expression/expression.h"

const char *tc_job_next(const tc_job *job, const char *option, int *cursor)
{
    const tc_settings *settings = &job->options->settings;
    while (*cursor < settings->count) {
        const tc_setting *setting = &settings->items[(*cursor)++];
        if (strcmp(setting->name, option) == 0)
            return setting->text;
    }
    return NULL;
}

const char *tc_job_text(const tc_job *job, const char *option)
{
    const char *last = NULL;
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(job, option, &cursor));)
        last = text;
    return last;
}

bool tc_job_flag(const tc_job *job, const char *option)
{
    return tc_settings_find(&job->options->settings, option);
}

tc_status tc_job_blame(tc_job *job, const char *option, const char *value, tc_status status)
{
    if (status != TC_OK)
        tc_error_prepend(job->context.error, "--%s %.200s: ", option, value);
    return status;
}

tc_status tc_job_number(tc_job *job, const char *option, double *value)
{
    const char *text = tc_job_text(job, option);
    if (!text)
        return TC_OK;
    return tc_job_blame(job, option, text, tc_constant_value(text, value, job->context.error));
}

tc_status tc_job_positive(tc_job *job, const char *option, double *value)
{
    const char *text = tc_job_text(job, option);
    TC_TRY(tc_job_number(job, option, value));
    if (text && !(*value > 0))
        return TC_REFUSE(job, "--%s %s: must be positive", option, text);
    return TC_OK;
}

tc_status tc_job_integer(tc_job *job, const char *option, int least, int most, int *value)
{
    const char *text = tc_job_text(job, option);
    double number = *value;
    TC_TRY(tc_job_number(job, option, &number));
    if (text && !(number >= least && number <= most && number == floor(number)))
        return TC_REFUSE(job, "--%s %s: must be a whole number from %d to %d", option, text, least,
                         most);
    *value = (int)number;
    return TC_OK;
}

tc_status tc_job_choice(tc_job *job, const char *option, const char *const *words, int count,
                        int *index)
{
    const char *text = tc_job_text(job, option);
    int found = text ? tc_name_index(text, words, count) : *index;
    if (!text || found >= 0) {
        *index = found;
        return TC_OK;
    }
    tc_error_set(job->context.error, "--%s %.200s: not known here", option, text);
    tc_error_suggest(job->context.error, text, words, count);
    return TC_BAD_INPUT;
}

static const char *trimmed(const char *start, const char *end, tc_arena *arena)
{
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (end > start && isspace((unsigned char)end[-1]))
        end--;
    return tc_arena_text(arena, start, (size_t)(end - start));
}

int tc_split(const char *text, char separator, const char **parts, int most, tc_arena *arena)
{
    int count = 0;
    int depth = 0;
    const char *c = text;
    for (; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (*c == separator && depth == 0 && count + 1 < most) {
            parts[count++] = trimmed(text, c, arena);
            text = c + 1;
        }
    }
    parts[count++] = trimmed(text, c, arena);
    return count;
}

static tc_status add_assignments(tc_job *job, const char *text, tc_settings *assignments)
{
    tc_arena *arena = job->context.arena;
    int most = (int)strlen(text) + 1;
    const char **items = TC_NEW(arena, const char *, most);
    if (!items)
        return TC_NO_MEMORY;
    int count = tc_split(text, ',', items, most, arena);
    for (int k = 0; k < count; k++) {
        const char *sides[2];
        if (tc_split(items[k], '=', sides, 2, arena) < 2)
            return TC_REFUSE(job, "write NAME=VALUE, with a point for decimals");
        TC_TRY(tc_settings_add(assignments, (tc_setting){sides[0], sides[1], 0}, arena));
    }
    return TC_OK;
}

tc_status tc_job_assignments(tc_job *job, const char *option, tc_settings *assignments)
{
    *assignments = (tc_settings){0};
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(job, option, &cursor));)
        TC_TRY(tc_job_blame(job, option, text, add_assignments(job, text, assignments)));
    return TC_OK;
}

static tc_status read_range(tc_job *job, const char *text, tc_scan *range)
{
    tc_error *error = job->context.error;
    const char *sides[2];
    const char *ends[3];
    if (tc_split(text, '=', sides, 2, job->context.arena) != 2 ||
        tc_split(sides[1], ':', ends, 3, job->context.arena) != 2)
        return TC_REFUSE(job, "write NAME=FROM:TO, as in tau=0:10");
    range->parameter = tc_model_parameter(job->model, sides[0], error);
    if (range->parameter < 0)
        return TC_BAD_INPUT;
    TC_TRY(tc_constant_value(ends[0], &range->from, error));
    TC_TRY(tc_constant_value(ends[1], &range->to, error));
    if (!(range->from < range->to && isfinite(range->to - range->from)))
        return TC_REFUSE(job, "FROM must be less than TO");
    return TC_OK;
}

tc_status tc_job_range(tc_job *job, const char *option, tc_scan *range)
{
    const char *text = tc_job_text(job, option);
    return text ? tc_job_blame(job, option, text, read_range(job, text, range)) : TC_OK;
}

tc_status tc_job_progress(const tc_job *job, double done, double total)
{
    const tc_options *options = job->options;
    return options->progress && options->progress(done, total, options->user) ? TC_INTERRUPTED
                                                                              : TC_OK;
}

tc_status tc_job_fraction_done(void *job, double fraction)
{
    return tc_job_progress(job, fraction, 1);
}
