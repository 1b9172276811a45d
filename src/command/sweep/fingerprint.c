/* What tells one map or batch from another, for --resume. */
#include "command/sweep/sweep.h"

uint64_t tc_hash_text(uint64_t hash, const char *text)
{
    for (; text && *text; text++)
        if (!strchr(" \t\n", *text))
            hash = tc_hash(hash, text, 1);
    return tc_hash(hash, "", 1);
}

/* A NaN, which marks what was not given, has no one pattern of bits. */
static uint64_t hash_numbers(uint64_t hash, int count, const double *numbers)
{
    for (int k = 0; k < count; k++)
        hash = isnan(numbers[k]) ? tc_hash_text(hash, "none")
                                 : tc_hash(hash, &numbers[k], sizeof *numbers);
    return hash;
}

static uint64_t hash_settings(uint64_t hash, const tc_settings *settings)
{
    for (int k = 0; k < settings->count; k++)
        hash = tc_hash_text(tc_hash_text(hash, settings->items[k].name), settings->items[k].text);
    return tc_hash_text(hash, NULL);
}

static uint64_t hash_equations(uint64_t hash, const tc_source *source)
{
    hash = tc_hash_text(hash, source->is_ode ? "ode" : "cfg");
    hash = hash_settings(hash_settings(hash, &source->equations), &source->definitions);
    for (int k = 0; k < source->functions.count; k++)
        hash = hash_settings(hash, &source->formals[k]);
    if (source->constraint_count + source->orders.count + source->domain.count > 0)
        hash =
            hash_settings(hash_settings(hash_numbers(hash, 1, &(double){source->constraint_count}),
                                        &source->orders),
                          &source->domain);
    if (source->characteristic.text)
        hash = tc_hash_text(hash, source->characteristic.text);
    return hash_settings(hash, &source->functions);
}

static uint64_t hash_scan(uint64_t hash, tc_scan scan)
{
    return hash_numbers(hash, 3, (double[]){scan.parameter, scan.from, scan.to});
}

uint64_t tc_job_fingerprint(tc_job *job, const tc_plan *plan, int format, uint64_t hash)
{
    const tc_model *model = job->model;
    tc_guess guess = {0};
    hash = hash_equations(tc_hash_text(hash, job->command->info.name), &model->source);
    for (int k = 0; k < model->parameters; k++)
        hash = tc_hash_text(hash, model->parameter_names[k]);
    hash = hash_numbers(hash, model->parameters, job->parameters);
    if (tc_job_guess(job, &guess) == TC_OK && guess.state) {
        hash = hash_numbers(hash, model->states, guess.state);
        hash = hash_numbers(hash, model->parameters, guess.parameters);
    }
    hash = hash_scan(tc_hash_text(hash, tc_plan_quantity_name(plan)), plan->scan);
    if (format == TC_UNMARKED_FORMAT || guess.state)
        return hash;
    /* With no guess, these choose the base point. */
    hash = hash_settings(hash_settings(hash, &model->source.history), &model->source.initial);
    return guess.scan.parameter < 0 ? hash : hash_scan(hash, guess.scan);
}
