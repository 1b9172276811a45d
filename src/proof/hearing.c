#include "proof/hearing.h"

#include "hopf/critical.h"

enum { MOST_WIDENING = 1000 };

void tc_hearing_say(tc_hearing *h, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *clause = tc_arena_vprintf(tc_hearing_arena(h), format, values);
    va_end(values);
    const char *before = h->verdict->reason;
    h->verdict->reason =
        *before ? tc_arena_printf(tc_hearing_arena(h), "%s; %s", before, clause) : clause;
}

/* Ten, or enough to show where a longer claim parts from the truth. */
static int digits_to_show(const tc_printed *printed, double value)
{
    if (printed->unit == 0 || value == 0)
        return 10;
    return (int)tc_min(17, tc_max(10, log10(fabs(value) / printed->unit) + 3));
}

void tc_hearing_compare(tc_hearing *h, double value, double error)
{
    const tc_printed *printed = &h->claim->printed;
    tc_verdict *v = h->verdict;
    v->number = value + 0.0;
    v->computed =
        tc_arena_printf(tc_hearing_arena(h), "%.*g", digits_to_show(printed, value), v->number);
    v->ruling = tc_printed_judge(printed, value, error);
    h->wants_digits = v->ruling == TC_CLAIM_INCONCLUSIVE && !printed->vague;
    if (v->ruling == TC_CLAIM_INCONCLUSIVE && printed->vague)
        tc_hearing_say(h,
                       "the true value is %s, so the claim fails if its decimals are exact, and "
                       "holds if they are rounded",
                       v->computed);
    else if (v->ruling == TC_CLAIM_INCONCLUSIVE && error > 1e-100)
        tc_hearing_say(h, "the value %s is known only to within %.1g, too little to decide",
                       v->computed, error);
    else if (v->ruling == TC_CLAIM_INCONCLUSIVE)
        tc_hearing_say(h, "the value is %s to within rounding, which does not decide", v->computed);
    else if (v->ruling == TC_CLAIM_CONFIRMED && printed->form == TC_PRINTED_DECIMAL)
        tc_hearing_say(h, "%s %s to the printed digits", v->computed,
                       fabs(value - printed->value) <= printed->unit / 2 + error ? "rounds"
                                                                                 : "cuts off");
    else if (printed->form == TC_PRINTED_RANGE && !printed->vague)
        tc_hearing_say(h, "the true value is %s, and the claim allows %.10g to %.10g", v->computed,
                       printed->low, printed->high);
    else
        tc_hearing_say(h, "the true value is %s", v->computed);
}

/* With no guess, a search at other values of the scanned parameter might prefer another branch. So
 * it is made at the start of the scan, as for the crossings, and that branch is followed. */
tc_status tc_hearing_equilibrium(const tc_hearing *h, const double *parameters, double **x)
{
    const tc_court *court = h->court;
    const tc_model *model = court->solver->model;
    tc_arena *arena = tc_hearing_arena(h);
    tc_guess guess = court->guess;
    double *start = TC_COPY(arena, double, parameters, model->parameters);
    double *found = TC_NEW(arena, double, model->states);
    *x = TC_NEW(arena, double, model->states);
    tc_status status = arena->failed
                           ? TC_NO_MEMORY
                           : tc_model_check_delays(model, parameters, court->context->error);
    if (status == TC_OK && !guess.state && court->scan.parameter >= 0) {
        start[court->scan.parameter] = court->scan.from;
        if (tc_equilibrium_choose(court->solver, guess, start, found, court->context) == TC_OK)
            guess = tc_guess_at(found, start);
    }
    return status == TC_OK
               ? tc_equilibrium_choose(court->solver, guess, parameters, *x, court->context)
               : status;
}

static tc_status derive(const tc_hearing *h, tc_derivation *d)
{
    const tc_court *court = h->court;
    int scanned = court->scan.parameter;
    double *x = NULL;
    *d = (tc_derivation){.model = court->solver->model,
                         .scan = court->scan,
                         .start_parameters = h->claim->parameters,
                         .current = scanned < 0 ? NAN : h->claim->parameters[scanned]};
    d->start_parameters = tc_derivation_parameters(d, d->scan.from, tc_hearing_arena(h));
    tc_status status =
        d->start_parameters ? tc_hearing_equilibrium(h, d->start_parameters, &x) : TC_NO_MEMORY;
    if (status != TC_OK)
        return status;
    d->start = x;
    if (court->open_end)
        d->scan.to = tc_max(d->scan.to, tc_default_scan_end(court->solver, d->start_parameters, x,
                                                            scanned, d->current));
    tc_derivation wider = *d;
    wider.scan.to = 1.1 * h->facts->farthest;
    status = tc_derive(court->solver, d, court->context);
    /* Ladders cost little, so a scan that we chose grows to take in the crossings claimed. */
    if (status != TC_OK || !court->open_end || !d->crossings.by_ladder ||
        !(wider.scan.to > d->scan.to && wider.scan.to < MOST_WIDENING * d->scan.to))
        return status;
    *d = wider;
    return tc_derive(court->solver, d, court->context);
}

tc_status tc_hearing_derive(const tc_hearing *h)
{
    tc_facts *facts = h->facts;
    tc_error *error = h->court->context->error;
    if (facts->derived)
        return facts->failure ? TC_FAIL(error, TC_UNCERTAIN, "%s", facts->failure) : TC_OK;
    facts->derived = true;
    tc_status status = tc_error_complete(error, derive(h, &facts->derivation));
    if (status == TC_OK && facts->derivation.contradicted)
        status = TC_FAIL(error, TC_UNCERTAIN, "%s", facts->derivation.doubt);
    if (status != TC_OK)
        facts->failure = tc_arena_printf(tc_hearing_arena(h), "%s", error->message);
    return status;
}

tc_status tc_hearing_survey(tc_hearing *h, tc_scan scan, bool reach, tc_crossings *list)
{
    const tc_court *court = h->court;
    double *parameters = TC_COPY(tc_hearing_arena(h), double, h->claim->parameters,
                                 court->solver->model->parameters);
    double *x = NULL;
    tc_crossings_reset(list, scan);
    if (!parameters)
        return TC_NO_MEMORY;
    parameters[scan.parameter] = scan.from;
    tc_status status = tc_hearing_equilibrium(h, parameters, &x);
    if (status != TC_OK)
        return status;
    if (reach)
        scan.to = tc_max(scan.to, tc_default_scan_end(court->solver, parameters, x, scan.parameter,
                                                      h->claim->parameters[scan.parameter]));
    h->state = x;
    return tc_critical(court->solver, parameters, x, scan,
                       TC_NO_NORMAL_FORM | (reach ? TC_FIRST_ONLY : 0), list, court->context);
}

tc_status tc_hearing_root(const tc_hearing *h, const double *parameters, const double **x,
                          tc_root *root)
{
    const tc_court *court = h->court;
    double *state = NULL;
    tc_roots roots = {0};
    tc_status status = tc_hearing_equilibrium(h, parameters, &state);
    if (status == TC_OK)
        status = tc_solver_load_or_explain(court->solver, parameters, state, court->context);
    if (status != TC_OK)
        return status;
    status = tc_spectrum_find(court->solver->spectrum, 1, INFINITY, &roots);
    *x = state;
    if (status != TC_OK || roots.count == 0)
        return TC_FAIL(court->context->error, status == TC_OK ? TC_UNCERTAIN : status,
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
