#include "command/certify.h"
#include "hopf/critical.h"
#include "report/views/reports.h"
#include "verify/cases.h"

static const tc_option_info option_claim = {
    "claim", "QUANTITY=VALUE",
    "also judge this, as in critical=2.45 or 'stable[tau=2]=true' (repeatable)"};
static const tc_option_info option_no_file_claims = {"no-file-claims", NULL,
                                                     "judge only what --claim gives"};
static const tc_option_info option_box = {"box", "STATE=FROM:TO,...",
                                          "the region of a dulac or lyapunov_function claim"};
static const tc_option_info option_model = {
    "model", "FILE", "one more model file; the same as naming it after the first"};

static int count_file_claims(const tc_job *job)
{
    return tc_job_flag(job, option_no_file_claims.name) ? 0 : job->model->source.claim_count;
}

static tc_status list_claims(tc_job *job, tc_typed_claim **typed, int *count)
{
    *count = count_file_claims(job);
    *typed = TC_NEW(job->context.arena, tc_typed_claim, *count + job->options->settings.count);
    TC_TRY(tc_arena_status(job->context.arena));
    for (int k = 0; k < *count; k++)
        (*typed)[k].source = job->model->source.claims[k];
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(job, "claim", &cursor));)
        TC_TRY(tc_job_blame(job, "claim", text,
                            tc_typed_claim_of(text, *typed + (*count)++, &job->context)));
    return TC_OK;
}

/* Every --box, as one list; or NULL. */
static const char *join_boxes(tc_job *job)
{
    const char *all = NULL;
    int cursor = 0;
    for (const char *text = NULL; (text = tc_job_next(job, "box", &cursor));)
        all = all ? tc_arena_printf(job->context.arena, "%s,%s", all, text) : text;
    return all;
}

/* No equilibrium is sought yet: each claim has its own parameters, and its own choice. */
static tc_status set_up_verifier(tc_job *job, tc_verifier *verifier)
{
    *verifier = (tc_verifier){.solver = job->solver,
                              .context = &job->context,
                              .certify = tc_job_flag(job, "certify"),
                              .progress = job->options->progress,
                              .user = job->options->user};
    TC_TRY(tc_job_guess(job, &verifier->guess));
    verifier->scan = verifier->guess.scan;
    if (verifier->scan.parameter < 0)
        verifier->scan = tc_default_scan(job->model, job->parameters, job->context.arena);
    return tc_arena_status(job->context.arena);
}

/* Adds the verdicts on the claims of the job's model, which may have none. A refuted or
 * inconclusive claim is no failure; a malformed one is TC_BAD_INPUT. */
static tc_status verify_model(tc_job *job, tc_verdicts *verdicts)
{
    if (count_file_claims(job) == 0 && !tc_job_text(job, "claim"))
        return TC_OK;
    tc_verifier verifier;
    TC_TRY(set_up_verifier(job, &verifier));
    tc_claims claims = {.model = job->model,
                        .parameters = job->parameters,
                        .parameter_texts = job->parameter_texts,
                        .scanned = verifier.scan.parameter,
                        .box = join_boxes(job),
                        .arena = job->context.arena};
    tc_typed_claim *typed = NULL;
    int count = 0;
    TC_TRY(list_claims(job, &typed, &count));
    return tc_verify(&verifier, &claims, typed, count, verdicts);
}

/* One of several models, in a job of its own so that each message can name the file. */
static tc_status verify_one_of_many(tc_job *job, const tc_model *model, tc_verdicts *verdicts)
{
    const char *path = model->source.path;
    tc_error *error = job->context.error;
    tc_job own = {.context = {.arena = job->context.arena, .error = error},
                  .command = job->command,
                  .options = job->options,
                  .model = model};
    int before = verdicts->count;
    tc_status status = tc_job_set_up(&own);
    if (status == TC_OK)
        status = verify_model(&own, verdicts);
    for (int k = 0; k < own.context.note_count; k++)
        tc_note(&job->context, "%s: %s", path, own.context.notes[k]);
    if (status == TC_OK && verdicts->count == before)
        tc_note(&job->context, "%s has no claims", path);
    if (status == TC_BAD_INPUT && !strstr(error->message, path))
        tc_error_prepend(error, "%s: ", path);
    return status;
}

static tc_status verify_many(tc_job *job, tc_verdicts *verdicts)
{
    tc_status status = verify_one_of_many(job, job->model, verdicts);
    int cursor = 0;
    for (const char *path = NULL; status == TC_OK && (path = tc_job_next(job, "model", &cursor));) {
        tc_model *model = NULL;
        status = tc_model_load(path, &model, job->context.error);
        if (status == TC_OK)
            status = verify_one_of_many(job, model, verdicts);
        tc_model_free(model);
    }
    return status;
}

static tc_status conclude(const tc_verdicts *verdicts, tc_error *error)
{
    int refuted = tc_verdicts_count(verdicts, TC_CLAIM_REFUTED);
    int inconclusive = tc_verdicts_count(verdicts, TC_CLAIM_INCONCLUSIVE);
    int unproved = 0;
    for (int k = 0; k < verdicts->count; k++)
        unproved += verdicts->items[k].proof_failed;
    int count = refuted ? refuted : inconclusive ? inconclusive : unproved;
    if (count == 0)
        return TC_OK;
    return TC_FAIL(error, refuted ? TC_REFUTED : TC_UNCERTAIN, "%d of %d claim%s %s", count,
                   verdicts->count, verdicts->count == 1 ? "" : "s",
                   refuted        ? "refuted"
                   : inconclusive ? "inconclusive"
                                  : "could not be proved");
}

static tc_status run(tc_job *job)
{
    tc_verdicts *verdicts = TC_NEW(job->context.arena, tc_verdicts, 1);
    if (!verdicts)
        return TC_NO_MEMORY;
    TC_TRY(tc_job_text(job, "model") ? verify_many(job, verdicts) : verify_model(job, verdicts));
    if (verdicts->count == 0)
        return TC_REFUSE(
            job, "there is nothing to verify: put 'claims' in the model file, or give one as "
                 "in --claim critical=2.45");
    job->data = verdicts;
    return conclude(verdicts, job->context.error);
}

const tc_command tc_command_verify = {
    .info = {"verify", "judge the numbers that a paper prints", "MODEL...", "model", true},
    .options = {&option_claim, &option_no_file_claims, &tc_option_certify, &tc_option_scan,
                &tc_option_near, &option_box, &option_model},
    .view = &tc_verdicts_view,
    .any_operator = true,
    .run = run,
};
