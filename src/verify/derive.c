/* The derivation that the claims about one branch share. */
#include "choice/scan_start.h"
#include "verify/meant_crossing.h"

/* A scan grows by this factor at a time, or to this factor of the way to a claimed value. */
static const double WIDENING = 4, PAST_THE_CLAIM = 1.25;
enum { MOST_WIDENINGS = 6 };

/* Sets the first group of the derivation, by taking the equilibrium to the start of the scan. */
static tc_status enter_scan(const tc_check *check, tc_derivation *d)
{
    tc_facts *facts = check->facts;
    tc_solver *solver = check->verifier->solver;
    int scanned = check->claims->scanned;
    double *start = TC_COPY(solver->arena, double, facts->parameters, solver->model->parameters);
    double *x = TC_COPY(solver->arena, double, facts->state, solver->model->states);
    if (!start || !x)
        return TC_NO_MEMORY;
    *d = (tc_derivation){.scan = check->verifier->scan,
                         .start_parameters = start,
                         .start = x,
                         .current = scanned < 0 ? NAN : check->claim->parameters[scanned]};
    if (scanned < 0)
        return TC_OK;
    tc_status status = tc_scan_enter(solver, facts->parameters, &d->scan, x);
    if (status != TC_OK)
        return TC_FAIL(facts->context.error, status, "the equilibrium does not reach the scan");
    start[scanned] = d->scan.from;
    if (isnan(d->scan.to))
        d->scan.to = tc_default_scan_end(solver, start, x, scanned, d->current);
    return TC_OK;
}

/* Grows the scan to take in the crossings that are claimed. A longer scan may break a rule that the
 * given one keeps, as an order above 1 does, and the last good one then stands. */
static tc_status widen(const tc_check *check, tc_derivation blank, tc_derivation *d)
{
    for (int k = 0; k < MOST_WIDENINGS && d->crossings.reached >= d->scan.to; k++) {
        double reach = tc_claims_reach(check);
        if (!(reach > d->scan.to))
            break;
        blank.scan.to = d->scan.from + (isinf(reach) ? WIDENING * (d->scan.to - d->scan.from)
                                                     : PAST_THE_CLAIM * (reach - d->scan.from));
        tc_derivation wider = blank;
        tc_status status = tc_derive(check->verifier->solver, &wider, &check->facts->context);
        if (status != TC_OK)
            return status == TC_NO_MEMORY ? status : TC_OK;
        *d = wider;
    }
    return TC_OK;
}

static tc_status derive(const tc_check *check, tc_derivation *d)
{
    tc_solver *solver = check->verifier->solver;
    tc_context *context = &check->facts->context;
    double given_end = check->verifier->scan.to;
    tc_derivation blank;
    TC_TRY(enter_scan(check, &blank));
    *d = blank;
    TC_TRY(tc_derive(solver, d, context));
    if (check->claims->scanned < 0)
        return TC_OK;
    TC_TRY(widen(check, blank, d));
    if (d->scan.to != given_end)
        tc_note(context, "%s --scan %s=%g:%g",
                isnan(given_end) ? "no scan was given; chose"
                                 : "a claim is about a crossing past the scan, which is widened to",
                tc_check_scanned(check), d->scan.from, d->scan.to);
    const tc_crossing *meant = tc_claims_select_crossing(check);
    d->selected_by_claims = meant;
    return meant && meant != d->selected ? tc_derivation_select(solver, d, meant) : TC_OK;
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

tc_status tc_check_derive_scan(const tc_check *check)
{
    if (check->claims->scanned >= 0)
        return tc_check_derive(check);
    return TC_FAIL(check->verifier->context->error, TC_UNCERTAIN,
                   "no parameter sets a delay, so say what to vary: --scan NAME=FROM:TO");
}
