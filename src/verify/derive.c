/* The derivation that the claims about one branch share. */
#include "choice/scan_start.h"
#include "verify/meant_crossing.h"

/* A scan that we chose grows by this factor at a time, and so often at most. */
enum { WIDENING = 4, MOST_WIDENINGS = 5 };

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

static tc_status derive(const tc_check *check, tc_derivation *d)
{
    tc_solver *solver = check->verifier->solver;
    tc_context *context = &check->facts->context;
    bool open_end = check->claims->scanned >= 0 && isnan(check->verifier->scan.to);
    tc_derivation blank;
    TC_TRY(enter_scan(check, &blank));
    /* A scan that we chose grows to take in the crossings claimed. */
    for (int k = 0;; k++, blank.scan.to *= WIDENING) {
        *d = blank;
        TC_TRY(tc_derive(solver, d, context));
        if (!open_end || d->crossings.reached < d->scan.to || k == MOST_WIDENINGS ||
            !tc_claims_reach_past_scan(check))
            break;
    }
    if (open_end)
        tc_note(context, "no scan was given; chose --scan %s=%g:%g", tc_check_scanned(check),
                d->scan.from, d->scan.to);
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
