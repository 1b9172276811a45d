#include "proof/check.h"

#include "hopf/critical.h"

enum { MOST_WIDENING = 1000 };

void tc_check_say(tc_check *check, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *clause = tc_arena_vprintf(tc_check_arena(check), format, values);
    va_end(values);
    const char *before = check->verdict->reason;
    check->verdict->reason =
        *before ? tc_arena_printf(tc_check_arena(check), "%s; %s", before, clause) : clause;
}

/* Ten, or enough to show where a longer claim parts from the truth. */
static int digits_to_show(const tc_printed *printed, double value)
{
    if (printed->unit == 0 || value == 0)
        return 10;
    return (int)tc_min(17, tc_max(10, log10(fabs(value) / printed->unit) + 3));
}

void tc_check_compare(tc_check *check, double value, double error)
{
    const tc_printed *printed = &check->claim->printed;
    tc_verdict *v = check->verdict;
    v->number = value + 0.0;
    v->computed =
        tc_arena_printf(tc_check_arena(check), "%.*g", digits_to_show(printed, value), v->number);
    v->kind = tc_printed_judge(printed, value, error);
    check->wants_digits = v->kind == TC_CLAIM_INCONCLUSIVE && !printed->vague;
    if (v->kind == TC_CLAIM_INCONCLUSIVE && printed->vague)
        tc_check_say(check,
                     "the true value is %s, so the claim fails if its decimals are exact, and "
                     "holds if they are rounded",
                     v->computed);
    else if (v->kind == TC_CLAIM_INCONCLUSIVE && error > 1e-100)
        tc_check_say(check, "the value %s is known only to within %.1g, too little to decide",
                     v->computed, error);
    else if (v->kind == TC_CLAIM_INCONCLUSIVE)
        tc_check_say(check, "the value is %s to within rounding, which does not decide",
                     v->computed);
    else if (v->kind == TC_CLAIM_CONFIRMED && printed->form == TC_PRINTED_DECIMAL)
        tc_check_say(check, "%s %s to the printed digits", v->computed,
                     fabs(value - printed->value) <= printed->unit / 2 + error ? "rounds"
                                                                               : "cuts off");
    else if (printed->form == TC_PRINTED_RANGE && !printed->vague)
        tc_check_say(check, "the true value is %s, and the claim allows %.10g to %.10g",
                     v->computed, printed->low, printed->high);
    else
        tc_check_say(check, "the true value is %s", v->computed);
}

/* With no guess, a search at other values of the scanned parameter might prefer another branch. So
 * it is made at the start of the scan, as for the crossings, and that branch is followed. */
tc_status tc_check_equilibrium(const tc_check *check, const double *parameters, double **x)
{
    const tc_verifier *verifier = check->verifier;
    const tc_model *model = verifier->solver->model;
    tc_arena *arena = tc_check_arena(check);
    tc_guess guess = verifier->guess;
    double *start = TC_COPY(arena, double, parameters, model->parameters);
    double *found = TC_NEW(arena, double, model->states);
    *x = TC_NEW(arena, double, model->states);
    tc_status status = arena->failed
                           ? TC_NO_MEMORY
                           : tc_model_check_delays(model, parameters, verifier->context->error);
    if (status == TC_OK && !guess.state && verifier->scan.parameter >= 0) {
        start[verifier->scan.parameter] = verifier->scan.from;
        if (tc_equilibrium_choose(verifier->solver, guess, start, found, verifier->context) ==
            TC_OK)
            guess = tc_guess_at(found, start);
    }
    return status == TC_OK
               ? tc_equilibrium_choose(verifier->solver, guess, parameters, *x, verifier->context)
               : status;
}

static tc_status derive(const tc_check *check, tc_derivation *d)
{
    const tc_verifier *verifier = check->verifier;
    int scanned = verifier->scan.parameter;
    double *x = NULL;
    *d = (tc_derivation){.model = verifier->solver->model,
                         .scan = verifier->scan,
                         .start_parameters = check->claim->parameters,
                         .current = scanned < 0 ? NAN : check->claim->parameters[scanned]};
    d->start_parameters = tc_derivation_parameters(d, d->scan.from, tc_check_arena(check));
    tc_status status =
        d->start_parameters ? tc_check_equilibrium(check, d->start_parameters, &x) : TC_NO_MEMORY;
    if (status != TC_OK)
        return status;
    d->start = x;
    if (verifier->open_end)
        d->scan.to = tc_max(d->scan.to, tc_default_scan_end(verifier->solver, d->start_parameters,
                                                            x, scanned, d->current));
    tc_derivation wider = *d;
    wider.scan.to = 1.1 * check->facts->farthest;
    status = tc_derive(verifier->solver, d, verifier->context);
    /* Ladders cost little, so a scan that we chose grows to take in the crossings claimed. */
    if (status != TC_OK || !verifier->open_end || !d->crossings.by_ladder ||
        !(wider.scan.to > d->scan.to && wider.scan.to < MOST_WIDENING * d->scan.to))
        return status;
    *d = wider;
    return tc_derive(verifier->solver, d, verifier->context);
}

tc_status tc_check_derive(const tc_check *check)
{
    tc_facts *facts = check->facts;
    tc_error *error = check->verifier->context->error;
    if (facts->derived)
        return facts->failure ? TC_FAIL(error, TC_UNCERTAIN, "%s", facts->failure) : TC_OK;
    facts->derived = true;
    tc_status status = tc_error_complete(error, derive(check, &facts->derivation));
    if (status == TC_OK && facts->derivation.contradicted)
        status = TC_FAIL(error, TC_UNCERTAIN, "%s", facts->derivation.doubt);
    if (status != TC_OK)
        facts->failure = tc_arena_printf(tc_check_arena(check), "%s", error->message);
    return status;
}

tc_status tc_check_survey(tc_check *check, tc_scan scan, bool reach, tc_crossings *list)
{
    const tc_verifier *verifier = check->verifier;
    double *parameters = TC_COPY(tc_check_arena(check), double, check->claim->parameters,
                                 verifier->solver->model->parameters);
    double *x = NULL;
    tc_crossings_reset(list, scan);
    if (!parameters)
        return TC_NO_MEMORY;
    parameters[scan.parameter] = scan.from;
    tc_status status = tc_check_equilibrium(check, parameters, &x);
    if (status != TC_OK)
        return status;
    if (reach)
        scan.to =
            tc_max(scan.to, tc_default_scan_end(verifier->solver, parameters, x, scan.parameter,
                                                check->claim->parameters[scan.parameter]));
    check->state = x;
    return tc_critical(verifier->solver, parameters, x, scan,
                       TC_NO_NORMAL_FORM | (reach ? TC_FIRST_ONLY : 0), list, verifier->context);
}

tc_status tc_check_root(const tc_check *check, const double *parameters, const double **x,
                        tc_root *root)
{
    const tc_verifier *verifier = check->verifier;
    double *state = NULL;
    tc_roots roots = {0};
    tc_status status = tc_check_equilibrium(check, parameters, &state);
    if (status == TC_OK)
        status = tc_solver_load_or_explain(verifier->solver, parameters, state, verifier->context);
    if (status != TC_OK)
        return status;
    status = tc_spectrum_find(verifier->solver->spectrum, 1, INFINITY, &roots);
    *x = state;
    if (status != TC_OK || roots.count == 0)
        return TC_FAIL(verifier->context->error, status == TC_OK ? TC_UNCERTAIN : status,
                       "the rightmost root could not be confirmed");
    *root = roots.items[0];
    return TC_OK;
}

const char *tc_root_text(const tc_root *root, tc_arena *arena)
{
    if (cimag(root->value) == 0)
        return tc_arena_printf(arena, "%.6g", creal(root->value));
    return tc_arena_printf(arena, "%.6g +- %.6gi", creal(root->value), cimag(root->value));
}
