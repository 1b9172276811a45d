#include "verify/check.h"

#include "choice/scan_start.h"
#include "verify/meant_crossing.h"

/* A scan that we chose grows by this factor at a time, and so often at most. */
enum { WIDENING = 4, MOST_WIDENINGS = 5 };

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
    tc_status status = tc_model_check_delays(model, parameters, error);
    if (status != TC_OK)
        return status;
    if (tc_steady_follow(check->verifier->solver->steady, check->parameters, parameters, x, NULL) !=
        TC_OK)
        return TC_FAIL(error, TC_NO_CONVERGENCE, "the equilibrium does not reach %s = %.10g",
                       model->parameter_names[parameter], value);
    check->parameters = parameters;
    check->state = x;
    return TC_OK;
}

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
    tc_status status = enter_scan(check, &blank);
    /* A scan that we chose grows to take in the crossings claimed. */
    for (int k = 0; status == TC_OK; k++, blank.scan.to *= WIDENING) {
        *d = blank;
        status = tc_derive(solver, d, context);
        if (status != TC_OK || !open_end || d->crossings.reached < d->scan.to ||
            k == MOST_WIDENINGS || !tc_claims_reach_past_scan(check))
            break;
    }
    if (status == TC_OK && open_end)
        tc_note(context, "no scan was given; chose --scan %s=%g:%g", tc_check_scanned(check),
                d->scan.from, d->scan.to);
    const tc_crossing *meant = status == TC_OK ? tc_claims_select_crossing(check) : NULL;
    d->selected_by_claims = meant;
    return meant && meant != d->selected ? tc_derivation_select(solver, d, meant) : status;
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
    tc_solver *solver = check->verifier->solver;
    tc_facts *facts = check->facts;
    double *start = TC_COPY(solver->arena, double, facts->parameters, solver->model->parameters);
    double *x = TC_NEW(solver->arena, double, solver->model->states);
    tc_crossings_reset(list, scan);
    if (!start || !x)
        return TC_NO_MEMORY;
    tc_status status = tc_scan_begin(solver, tc_guess_at(facts->state, facts->parameters),
                                     facts->parameters, &scan, x, &(tc_choice){0}, &facts->context);
    if (status != TC_OK)
        return status;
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
    tc_status status = tc_solver_load_or_explain(solver, check->parameters, check->state, context);
    if (status != TC_OK)
        return status;
    status = tc_spectrum_find(solver->spectrum, 1, INFINITY, &roots);
    if (status != TC_OK || roots.count == 0)
        return TC_FAIL(context->error, status == TC_OK ? TC_UNCERTAIN : status,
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

static tc_verdict *new_verdict(const tc_model *model, const tc_claim *claim, tc_arena *arena)
{
    const tc_source *source = &model->source;
    tc_verdict open = {.file = tc_arena_printf(arena, "%s", source->path),
                       .title =
                           tc_arena_printf(arena, "%s", source->name ? source->name : source->path),
                       .line = claim->line,
                       .quantity = tc_arena_printf(arena, "%s", claim->name),
                       .condition = tc_arena_printf(arena, "%s", claim->condition),
                       .where = tc_arena_printf(arena, "%s", claim->where),
                       .claimed = tc_arena_printf(arena, "%s", claim->text),
                       .computed = "",
                       .number = NAN,
                       .kind = TC_CLAIM_INCONCLUSIVE,
                       .reason = "",
                       .equilibrium.in_full = ""};
    return TC_COPY(arena, tc_verdict, &open, 1);
}

static tc_status check_quantity(tc_check *check)
{
    tc_quantity quantity = check->claim->quantity;
    if (!check->state)
        return TC_FAIL(check->facts->context.error, TC_UNCERTAIN, "%s", check->facts->failure);
    return quantity == TC_Q_EQUILIBRIUM ? tc_check_state(check)
           : quantity == TC_Q_H         ? tc_check_coefficient(check)
           : quantity < TC_Q_STABLE     ? tc_check_crossing(check)
                                        : tc_check_stability(check);
}

/* The roots at a negative population say nothing about the model, unless the user asks for them. */
static bool rests_on_infeasible_state(const tc_check *check)
{
    tc_feasibility *feasibility = check->verifier->solver->feasibility;
    const double *guess = check->verifier->guess.state;
    if (check->claim->quantity == TC_Q_EQUILIBRIUM ||
        tc_is_feasible(feasibility, check->parameters, check->state))
        return false;
    for (int j = 0; guess && j < check->claims->model->states; j++)
        if (guess[j] < 0 && tc_keeps_non_negative(feasibility, j))
            return false;
    return true;
}

tc_status tc_check_run(tc_check *check)
{
    tc_error *error = check->facts->context.error;
    check->verdict = new_verdict(check->claims->model, check->claim, tc_check_arena(check));
    check->state = check->facts->state;
    check->parameters = check->facts->parameters;
    check->witness.parameter = -1;
    tc_error_set(error, "%s", "");
    tc_status status = tc_check_arena(check)->failed ? TC_NO_MEMORY : check_quantity(check);
    if (status == TC_BAD_INPUT && check->claim->line > 0)
        tc_error_prepend(error, "%s:%d: ", check->verdict->file, check->claim->line);
    if (status == TC_BAD_INPUT || status == TC_NO_MEMORY)
        return status;
    if (tc_error_complete(error, status) != TC_OK) {
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE, "%s", error->message);
    } else if (rests_on_infeasible_state(check)) {
        check->wants_digits = false;
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but that is at an infeasible state, which counts only if --near names it");
    }
    return TC_OK;
}
