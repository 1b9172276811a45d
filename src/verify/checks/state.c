/* Claims about the equilibrium, and about a definition. */
#include "verify/check.h"

/* Relative errors: of a stored state, of an equation against its terms, of a state that Newton's
 * method has refined, and of one where the Jacobian is singular, which has half the digits. */
static const double STATE_ROUNDING = 4 * DBL_EPSILON, EQUATION_ROUNDING = 8 * DBL_EPSILON;
static const double REFINED_ERROR = 1e-13, DEGENERATE_ERROR = 1e-7;

/* The first-order bound sum |J^-1[i][row]| (|f[row]| + its rounding) on the error of state i. It is
 * negative if J is singular. */
static double equilibrium_error(tc_steady *steady, const double *parameters, const double *x, int i,
                                double *scratch)
{
    int n = steady->model->states;
    double error = STATE_ROUNDING * fabs(x[i]);
    tc_steady_evaluate(steady, parameters, x);
    tc_steady_factor(steady);
    for (int row = 0; !steady->singular && row < n; row++) {
        tc_vector_zero(n, scratch);
        scratch[row] = fabs(steady->f[row]) + EQUATION_ROUNDING * steady->row_scale[row];
        error += tc_steady_backsolve(steady, scratch) == TC_OK ? fabs(scratch[i]) : INFINITY;
    }
    return steady->singular ? -1 : error;
}

/* If the claim is part of a whole vector: the equilibrium, ours or not, that has all its digits. */
static const double *find_claimed_equilibrium(const tc_check *check)
{
    tc_steady *steady = check->verifier->solver->steady;
    const tc_claim *first = check->claim - (check->claim->whole ? check->claim->index : 0);
    int n = steady->model->states;
    double *x = check->claim->whole ? TC_NEW(tc_check_arena(check), double, n) : NULL;
    for (int i = 0; x && i < n; i++)
        x[i] = first[i].printed.value;
    if (!x || tc_steady_solve(steady, check->claim->parameters, x) != TC_OK)
        return NULL;
    for (int i = 0; i < n; i++)
        if (!tc_printed_is_number(&first[i].printed) ||
            tc_printed_judge(&first[i].printed, x[i], REFINED_ERROR * fabs(x[i])) !=
                TC_CLAIM_CONFIRMED)
            return NULL;
    return x;
}

static bool differ(int n, const double *x, const double *y)
{
    for (int i = 0; i < n; i++)
        if (fabs(x[i] - y[i]) > DEGENERATE_ERROR * (fabs(x[i]) + fabs(y[i])))
            return true;
    return false;
}

tc_status tc_check_state(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_model *model = check->verifier->solver->model;
    const double *ours = check->state;
    double *scratch = TC_NEW(tc_check_arena(check), double, model->states);
    if (!scratch)
        return TC_NO_MEMORY;
    const double *claimed = find_claimed_equilibrium(check);
    bool other = claimed && differ(model->states, claimed, ours);
    const double *x = other ? claimed : ours;
    double value = x[claim->index];
    double error = equilibrium_error(check->verifier->solver->steady, claim->parameters, x,
                                     claim->index, scratch);
    check->state = x;
    check->elsewhere = other;
    tc_check_compare(check, value, error < 0 ? DEGENERATE_ERROR * fabs(value) : error);
    if (error < 0 && check->verdict->kind == TC_CLAIM_REFUTED)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the equilibrium is degenerate, or one of a continuum");
    if (other)
        tc_note(&check->facts->context,
                "the claimed equilibrium %s exists, but the other claims are judged at %s; choose "
                "it with --near, or with the file's 'equilibrium'",
                tc_model_describe_state(model, x, tc_check_arena(check)),
                tc_model_describe_state(model, ours, tc_check_arena(check)));
    return check->wants_digits ? tc_check_digits(check) : TC_OK;
}

/* How far the errors of the states can move the definition's value, to first order. It is negative
 * if one of them has no bound. */
static double inherited_error(const tc_check *check, double value, double *work, double *x)
{
    const tc_claim *claim = check->claim;
    int n = check->claims->model->states;
    double error = 0;
    for (int i = 0; i < n; i++) {
        double own = equilibrium_error(check->verifier->solver->steady, claim->parameters,
                                       check->state, i, x);
        if (own < 0)
            return own;
        tc_vector_copy(n, check->state, x);
        x[i] += own;
        error += fabs(tc_derived_value(claim->definition, claim->parameters, x, work) - value);
    }
    return error;
}

tc_status tc_check_definition(tc_check *check)
{
    const tc_derived *definition = check->claim->definition;
    double *work = tc_derived_work(definition, tc_check_arena(check));
    double *scratch = TC_NEW(tc_check_arena(check), double, check->claims->model->states);
    if (!work || !scratch)
        return TC_NO_MEMORY;
    double value = tc_derived_value(definition, check->claim->parameters, check->state, work);
    if (!isfinite(value))
        return TC_FAIL(check->facts->context.error, TC_UNCERTAIN, "%s has no finite value there",
                       definition->name);
    double rounding = tc_derived_rounding(definition, work);
    double error = definition->reads_states ? inherited_error(check, value, work, scratch) : 0;
    tc_check_compare(check, value, rounding + (error < 0 ? DEGENERATE_ERROR * fabs(value) : error));
    if (error < 0 && check->verdict->kind == TC_CLAIM_REFUTED)
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but the equilibrium is degenerate, or one of a continuum");
    return TC_OK;
}
