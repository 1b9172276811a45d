#include "proof/check.h"

static bool have_same_facts(const tc_claims *claims, const tc_claim *a, const tc_claim *b)
{
    for (int k = 0; k < claims->model->parameters; k++)
        if (k != claims->scanned && a->parameters[k] != b->parameters[k])
            return false;
    return true;
}

static tc_facts *new_facts(const tc_claims *claims, const tc_claim *first, tc_arena *arena)
{
    tc_facts *facts = TC_NEW(arena, tc_facts, 1);
    for (const tc_claim *c = first; facts && c < claims->items + claims->count; c++)
        if (c->quantity == TC_Q_CROSSING && have_same_facts(claims, first, c))
            facts->farthest = tc_max(facts->farthest, c->printed.value);
    return facts;
}

static tc_facts *find_facts(const tc_claims *claims, const tc_check *all, int k, tc_arena *arena)
{
    for (int j = 0; j < k; j++)
        if (have_same_facts(claims, &claims->items[j], &claims->items[k]))
            return all[j].facts;
    return new_facts(claims, &claims->items[k], arena);
}

static tc_verdict open_verdict(const tc_model *model, const tc_claim *claim, tc_arena *arena)
{
    const tc_source *source = &model->source;
    return (tc_verdict){
        .file = tc_arena_printf(arena, "%s", source->path),
        .title = tc_arena_printf(arena, "%s", source->name ? source->name : source->path),
        .line = claim->line,
        .quantity = tc_arena_printf(arena, "%s", claim->name),
        .condition = tc_arena_printf(arena, "%s", claim->condition),
        .where = tc_arena_printf(arena, "%s", claim->where),
        .claimed = tc_arena_printf(arena, "%s", claim->text),
        .computed = "",
        .number = NAN,
        .kind = TC_CLAIM_INCONCLUSIVE,
        .reason = ""};
}

static tc_status run_check(tc_check *check)
{
    tc_quantity quantity = check->claim->quantity;
    tc_error *error = check->verifier->context->error;
    tc_status status = quantity == TC_Q_EQUILIBRIUM ? tc_check_state(check)
                       : quantity == TC_Q_H         ? tc_check_coefficient(check)
                       : quantity < TC_Q_STABLE     ? tc_check_crossing(check)
                                                    : tc_check_stability(check);
    if (status == TC_BAD_INPUT && check->claim->line > 0)
        tc_error_prepend(error, "%s:%d: ", check->verdict->file, check->claim->line);
    if (status == TC_OK || status == TC_BAD_INPUT || status == TC_NO_MEMORY)
        return status;
    tc_error_complete(error, status);
    TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE, "%s", error->message);
    return TC_OK;
}

/* Whether whole equilibria are claimed at these parameters, and ours is none of them. */
static bool is_ours_unclaimed(const tc_facts *facts, const tc_check *all, int count)
{
    bool any = false;
    for (int k = 0; k < count; k++) {
        if (all[k].facts != facts || !all[k].claim->whole)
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
        if (check->verdict->kind != TC_CLAIM_REFUTED ||
            !is_ours_unclaimed(check->facts, all, count))
            continue;
        check->verdict->proved = false;
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but that is not at the claimed equilibrium; choose one with --near");
    }
}

tc_status tc_claims_judge(const tc_verifier *verifier, const tc_claims *claims,
                          tc_verdicts *verdicts)
{
    tc_arena *arena = verifier->context->arena;
    int count = claims->count;
    tc_check *all = TC_NEW(arena, tc_check, count);
    if (!all || !TC_RESERVE(arena, verdicts->items, verdicts->capacity, verdicts->count + count))
        return TC_NO_MEMORY;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < count; k++) {
        all[k] = (tc_check){.verifier = verifier,
                            .claim = &claims->items[k],
                            .facts = find_facts(claims, all, k, arena),
                            .verdict = &verdicts->items[verdicts->count + k],
                            .witness.parameter = -1};
        *all[k].verdict = open_verdict(claims->model, all[k].claim, arena);
        tc_error_set(verifier->context->error, "%s", "");
        status = arena->failed ? TC_NO_MEMORY : run_check(&all[k]);
        if (status == TC_OK && verifier->certify)
            status = tc_check_certify(&all[k]);
        if (status == TC_OK && verifier->progress &&
            verifier->progress(k + 1, count, verifier->user))
            status = TC_INTERRUPTED;
    }
    if (status != TC_OK)
        return status;
    if (!verifier->guess.state)
        withhold_refutations(all, count);
    tc_diagnose(all, count);
    tc_error_set(verifier->context->error, "%s", "");
    verdicts->count += count;
    return tc_arena_status(arena);
}
