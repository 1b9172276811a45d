#include "base/number.h"
#include "verify/check.h"

/* Whether whole equilibria are claimed at the parameters of this check, and the rule's search has
 * found none of them, as happens on a continuum. */
static bool is_ours_unclaimed(const tc_check *check, const tc_check *all, int count)
{
    bool any = false;
    for (int k = 0; k < count; k++) {
        if (all[k].group != check->group || !all[k].claim->whole)
            continue;
        if (!all[k].elsewhere)
            return false;
        any = true;
    }
    return any;
}

/* If we chose the equilibrium, and the paper speaks of another, what fails at ours may hold there.
 */
static void withhold_refutations(tc_check *all, int count)
{
    for (tc_check *check = all; check < all + count; check++) {
        if (check->verdict->kind != TC_CLAIM_REFUTED || tc_claim_is_stateless(check->claim))
            continue;
        if (is_ours_unclaimed(check, all, count))
            TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                      "but that is not at the claimed equilibrium; choose one with --near");
        else if (check->facts->arbitrary)
            TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                      "but the equilibrium is one of a continuum; choose one with --near");
    }
}

/* A verdict gets its own copy of a state, since it may outlast the model. */
static tc_verdict_state copy_state(const tc_model *model, const double *x, tc_arena *arena)
{
    const char **names =
        x && !model->source.characteristic.text ? TC_NEW(arena, const char *, model->states) : NULL;
    tc_verdict_state copy = {.names = names, .in_full = ""};
    for (int i = 0; names && i < model->states; i++) {
        char number[TC_NUMBER_SIZE];
        tc_number_format(x[i] + 0.0, number);
        names[copy.count++] = tc_arena_printf(arena, "%s", model->state_names[i]);
        copy.in_full =
            tc_arena_printf(arena, "%s%s%s = %s", copy.in_full, i ? ", " : "", names[i], number);
    }
    copy.values = names ? TC_COPY(arena, double, x, model->states) : NULL;
    return copy;
}

static void record_state(const tc_check *check)
{
    const tc_model *model = check->claims->model;
    tc_arena *arena = tc_check_arena(check);
    tc_verdict_state *own = &check->verdict->equilibrium;
    int scanned = check->claims->scanned;
    bool refuted = check->verdict->kind == TC_CLAIM_REFUTED;
    check->verdict->witness = copy_state(model, refuted ? check->point : NULL, arena);
    *own = copy_state(model, check->state, arena);
    if (own->count == 0)
        return;
    own->text = tc_model_describe_state(model, check->state, arena);
    if (scanned >= 0 && tc_parameter_in_equations(model, scanned))
        own->text = tc_arena_printf(arena, "%s (%s = %.7g)", own->text, tc_check_scanned(check),
                                    check->parameters[scanned]);
    own->feasible =
        tc_is_feasible(check->verifier->solver->feasibility, check->parameters, check->state);
}

tc_status tc_claims_judge(const tc_verifier *verifier, const tc_claims *claims,
                          tc_verdicts *verdicts)
{
    tc_arena *arena = verifier->context->arena;
    int count = claims->count;
    tc_check *all = TC_NEW(arena, tc_check, count);
    if (!all || !TC_RESERVE(arena, verdicts->items, verdicts->capacity, verdicts->count + count))
        return TC_NO_MEMORY;
    TC_TRY(tc_claims_check(verifier, claims, all));
    TC_TRY(tc_allow_for_scaling(all, count));
    if (!verifier->guess.state)
        withhold_refutations(all, count);
    for (int k = 0; verifier->certify && k < count; k++)
        TC_TRY(tc_check_certify(&all[k]));
    tc_diagnose(all, count);
    for (const tc_check *check = all; check < all + count; check++) {
        check->verdict->proved &= check->verdict->kind != TC_CLAIM_INCONCLUSIVE;
        record_state(check);
        verdicts->items[verdicts->count++] = *check->verdict;
        for (int k = 0; k < check->facts->context.note_count; k++)
            tc_note(verifier->context, "%s", check->facts->context.notes[k]);
    }
    tc_error_set(verifier->context->error, "%s", "");
    return verifier->solver->arena->failed ? TC_NO_MEMORY : tc_arena_status(arena);
}
