/* The check of one claim at one equilibrium, by the kind of its quantity. */
#include "verify/check.h"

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
                       .factor = NAN,
                       .kind = TC_CLAIM_INCONCLUSIVE,
                       .reason = "",
                       .equilibrium.in_full = ""};
    return TC_COPY(arena, tc_verdict, &open, 1);
}

/* Why the quantity means nothing for this kind of model, or NULL. */
static const char *lack_of_meaning(const tc_model *model, tc_claim_quantity quantity)
{
    bool of_normal_form = quantity >= TC_Q_RE_C1 && quantity <= TC_Q_CRITICALITY;
    if (model->source.characteristic.text &&
        (of_normal_form || quantity == TC_Q_EQUILIBRIUM || quantity >= TC_Q_DULAC))
        return "that needs the model's equations, and a characteristic equation gives only its "
               "roots";
    if (model->fractional && of_normal_form)
        return "a fractional equation has no exactly periodic solution, so its crossings have no "
               "normal form";
    return quantity == TC_Q_MODE && model->boundary == TC_NO_DOMAIN
               ? "only a model with diffusion has modes"
               : NULL;
}

static tc_status check_quantity(tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    const char *lack = lack_of_meaning(check->claims->model, quantity);
    if (lack || (!check->state && !tc_claim_is_stateless(check->claim)))
        return TC_FAIL(check->facts->context.error, TC_UNCERTAIN, "%s",
                       lack ? lack : check->facts->failure);
    switch (quantity) {
    case TC_Q_DEFINITION:
        return tc_check_definition(check);
    case TC_Q_EQUILIBRIUM:
        return tc_check_state(check);
    case TC_Q_CHARACTERISTIC:
        return tc_check_equation(check);
    case TC_Q_H:
        return tc_check_coefficient(check);
    case TC_Q_STABLE:
    case TC_Q_ALWAYS_STABLE:
        return tc_check_stability(check);
    case TC_Q_SWITCHES:
        return tc_check_switches(check);
    case TC_Q_DULAC:
    case TC_Q_LYAPUNOV:
        return tc_check_region(check);
    default:
        return tc_check_crossing(check);
    }
}

/* The roots at a negative population say nothing about the model, unless the user asks for them. */
static bool rests_on_infeasible_state(const tc_check *check)
{
    tc_feasibility *feasibility = check->verifier->solver->feasibility;
    const double *guess = check->verifier->guess.state;
    if (check->claim->quantity <= TC_Q_EQUILIBRIUM || !check->state ||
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
    check->form = TC_NO_FORM;
    tc_error_set(error, "%s", "");
    tc_status status = tc_check_arena(check)->failed ? TC_NO_MEMORY : check_quantity(check);
    if (status == TC_BAD_INPUT && check->claim->line > 0)
        tc_error_prepend(error, "%s:%d: ", check->verdict->file, check->claim->line);
    if (status == TC_BAD_INPUT || status == TC_NO_MEMORY)
        return status;
    if (tc_error_complete(error, status) != TC_OK) {
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE, "%s", error->message);
    } else if (rests_on_infeasible_state(check)) {
        check->wants_digits = check->verdict->proved = false;
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but that is at an infeasible state, which counts only if --near names it");
    }
    return TC_OK;
}
