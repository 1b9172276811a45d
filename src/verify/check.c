/* The steps that every kind of check uses: wording a reason, and moving along the branch. */
#include "verify/check.h"

#include "choice/scan_start.h"
#include "hopf/critical.h"

/* A number is shown with the usual digits, or a few more than the claim has, up to a double's. */
enum { USUAL_DIGITS = 10, EXTRA_DIGITS = 3 };
static const double NO_ERROR = 1e-100; /* an error below this is not worth printing */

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

void tc_check_say_infeasible(tc_check *check, const tc_infeasible *stretch)
{
    tc_check_say(
        check, "the equilibrium is infeasible for %s from %.10g to %.10g, where nothing is judged",
        tc_check_scanned(check), stretch->from, stretch->to);
}

static int digits_to_show(const tc_printed *printed, double value)
{
    if (printed->unit == 0 || value == 0)
        return USUAL_DIGITS;
    return (int)tc_min(DBL_DECIMAL_DIG,
                       tc_max(USUAL_DIGITS, log10(fabs(value) / printed->unit) + EXTRA_DIGITS));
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
    else if (v->kind == TC_CLAIM_INCONCLUSIVE && error > NO_ERROR)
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

tc_status tc_check_move(tc_check *check, int parameter, double value)
{
    const tc_model *model = check->claims->model;
    double *parameters =
        TC_COPY(tc_check_arena(check), double, check->parameters, model->parameters);
    double *x = TC_COPY(tc_check_arena(check), double, check->state, model->states);
    if (!parameters || !x)
        return TC_NO_MEMORY;
    parameters[parameter] = value;
    tc_error *error = check->facts->context.error;
    TC_TRY(tc_model_check_delays(model, parameters, error));
    if (tc_steady_follow(check->verifier->solver->steady, check->parameters, parameters, x, NULL) !=
        TC_OK)
        return TC_FAIL(error, TC_NO_CONVERGENCE, "the equilibrium does not reach %s = %.10g",
                       model->parameter_names[parameter], value);
    check->parameters = parameters;
    check->state = x;
    return TC_OK;
}

tc_status tc_check_scan(tc_check *check, tc_scan scan, bool reach, tc_crossings *list)
{
    tc_solver *solver = check->verifier->solver;
    tc_facts *facts = check->facts;
    double *start = TC_COPY(solver->arena, double, facts->parameters, solver->model->parameters);
    double *x = TC_NEW(solver->arena, double, solver->model->states);
    tc_crossings_reset(list, scan);
    if (!start || !x)
        return TC_NO_MEMORY;
    TC_TRY(tc_scan_begin(solver, tc_guess_at(facts->state, facts->parameters), facts->parameters,
                         &scan, x, &(tc_choice){0}, &facts->context));
    start[scan.parameter] = scan.from;
    if (reach)
        scan.to = fmax(scan.to, tc_default_scan_end(solver, start, x, scan.parameter,
                                                    facts->parameters[scan.parameter]));
    check->state = x;
    check->parameters = start;
    return tc_critical(solver, start, x, scan, TC_NO_NORMAL_FORM | (reach ? TC_FIRST_ONLY : 0),
                       list, &facts->context);
}

tc_status tc_check_root(const tc_check *check, tc_root *root)
{
    tc_solver *solver = check->verifier->solver;
    tc_context *context = &check->facts->context;
    tc_roots roots = {0};
    TC_TRY(tc_solver_load_or_explain(solver, check->parameters, check->state, context));
    if (tc_spectrum_is_obstructed(solver->spectrum)) {
        const char *obstacle = tc_spectrum_obstacle(solver->spectrum, context->arena);
        return TC_FAIL(context->error, TC_UNCERTAIN, "%s",
                       obstacle ? obstacle : "roots gather at the imaginary axis");
    }
    tc_status status = tc_spectrum_find(solver->spectrum, 1, INFINITY, &roots);
    if (status != TC_OK || roots.count == 0)
        return TC_FAIL(context->error, status == TC_OK ? TC_UNCERTAIN : status,
                       "the rightmost root could not be confirmed");
    *root = roots.items[0];
    return TC_OK;
}

const char *tc_root_text(const tc_root *root, tc_arena *arena)
{
    const char *mode = root->mode > 0 ? tc_arena_printf(arena, " in mode %d", root->mode) : "";
    if (cimag(root->value) == 0)
        return tc_arena_printf(arena, "%.6g%s", creal(root->value), mode);
    return tc_arena_printf(arena, "%.6g +- %.6gi%s", creal(root->value), cimag(root->value), mode);
}
