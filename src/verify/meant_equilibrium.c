/* Which equilibrium each claim is about.
 *
 * The rule of choice/choice.h chooses one at the claim's own parameters. With no guess, the paper
 * may mean another of the feasible ones, and only its numbers can tell. So each precise number is
 * a vote for the branches on which it holds, and claims are judged on the branch with the most. But
 * a whole vector is judged at the equilibrium that it is near, and a precise claim that is not
 * confirmed there is judged on any branch where it holds. A claim such as "stable" has no vote,
 * since it may hold anywhere by chance. */
#include "choice/candidates.h"
#include "choice/scan_start.h"
#include "verify/meant_crossing.h"

/* Bounds on tc_state_distance, for each state. Within the first, two equilibria are the same.
 * Within the second, a printed vector is a rough copy of an equilibrium. */
static const double SAME_STATE = 1e-6;
static const double NEAR_STATE = 0.1;

/* The equilibria at one set of parameters. The rule's own choice is the first. */
typedef struct candidates {
    const tc_claim *claim; /* the first that has these parameters */
    tc_facts *items;
    int *votes;
    int count;
    int untried; /* the number beyond TC_MOST_OTHERS */
} candidates;

/* One claim, with its check at each candidate. A check that has not been run has no verdict. */
typedef struct trials {
    candidates *candidates;
    tc_check *checks;
} trials;

typedef struct search {
    const tc_verifier *verifier;
    const tc_claims *claims;
    tc_arena *arena;
    trials *trials; /* one for each claim */
    double *scratch;
    tc_status status; /* the first failure, after which no check is run */
} search;

static bool is_along_scan(const search *s, const tc_claim *claim)
{
    bool at_one_point = claim->quantity <= TC_Q_EQUILIBRIUM || claim->region ||
                        (claim->quantity == TC_Q_STABLE && !claim->interval);
    return s->claims->scanned >= 0 && !at_one_point;
}

/* As `critical` does for a claim about the scan, and as `roots` does for any other. */
static tc_status choose(const search *s, const tc_claim *claim, tc_choice *choice)
{
    const tc_verifier *v = s->verifier;
    tc_scan scan = v->scan;
    tc_error_set(v->context->error, "%s", "");
    return is_along_scan(s, claim)
               ? tc_scan_begin(v->solver, v->guess, claim->parameters, &scan, s->scratch, choice,
                               v->context)
               : tc_choose(v->solver, v->guess, claim->parameters, choice, v->context);
}

static bool is_arbitrary(const search *s, const tc_choice *choice)
{
    tc_steady *steady = s->verifier->solver->steady;
    if (choice->basis != TC_BY_SEARCH || !choice->others.partial)
        return false;
    tc_steady_evaluate(steady, choice->parameters, choice->state);
    tc_steady_factor(steady);
    return steady->singular;
}

/* Finding no equilibrium is no failure: it leaves one candidate that has no state. */
static tc_status find_candidates(const search *s, const tc_claim *claim, candidates *found)
{
    tc_error *error = s->verifier->context->error;
    tc_choice choice = {0};
    tc_status status = tc_error_complete(error, choose(s, claim, &choice));
    if (status == TC_BAD_INPUT || status == TC_NO_MEMORY)
        return status;
    int others = status == TC_OK ? choice.others.count : 0;
    int tried = others < TC_MOST_OTHERS ? others : TC_MOST_OTHERS;
    *found = (candidates){claim, TC_NEW(s->arena, tc_facts, tried + 1),
                          TC_NEW(s->arena, int, tried + 1), tried + 1, others - tried};
    for (int k = 0; !s->arena->failed && k <= tried; k++) {
        const double *x = k > 0 ? choice.others.items[k - 1].state : choice.state;
        found->items[k] = (tc_facts){
            .parameters = choice.parameters,
            .state = status == TC_OK ? x : NULL,
            .arbitrary = status == TC_OK && k == 0 && is_arbitrary(s, &choice),
            .context = {.arena = s->arena, .error = error},
            .failure = status == TC_OK ? NULL : tc_arena_printf(s->arena, "%s", error->message)};
    }
    return tc_arena_status(s->arena);
}

static bool share_a_choice(const search *s, const tc_claim *a, const tc_claim *b)
{
    int scanned = s->claims->scanned;
    return is_along_scan(s, a) == is_along_scan(s, b) && tc_claims_share_scan(s->claims, a, b) &&
           (scanned < 0 || a->parameters[scanned] == b->parameters[scanned]);
}

static tc_status prepare_trials(search *s, int k)
{
    const tc_claim *claim = &s->claims->items[k];
    trials *t = &s->trials[k];
    for (int j = 0; !t->candidates && j < k; j++)
        if (share_a_choice(s, claim, &s->claims->items[j]))
            t->candidates = s->trials[j].candidates;
    if (!t->candidates) {
        t->candidates = TC_NEW(s->arena, candidates, 1);
        TC_TRY(t->candidates ? find_candidates(s, claim, t->candidates) : TC_NO_MEMORY);
    }
    t->checks = TC_NEW(s->arena, tc_check, t->candidates->count);
    for (int c = 0; t->checks && c < t->candidates->count; c++)
        t->checks[c] = (tc_check){.verifier = s->verifier,
                                  .claims = s->claims,
                                  .claim = claim,
                                  .facts = &t->candidates->items[c]};
    return tc_arena_status(s->arena);
}

/* Runs the check if it has not been run. False if that, or anything before it, has failed. */
static bool run_once(search *s, tc_check *check)
{
    const tc_verifier *v = s->verifier;
    if (s->status != TC_OK || check->verdict)
        return s->status == TC_OK;
    s->status = tc_check_run(check);
    double done = (double)(check->claim - s->claims->items) + 1;
    if (s->status == TC_OK && v->progress && v->progress(done, s->claims->count, v->user))
        s->status = TC_INTERRUPTED;
    return s->status == TC_OK;
}

static bool holds(search *s, tc_check *check)
{
    return run_once(s, check) && check->verdict->kind == TC_CLAIM_CONFIRMED;
}

/* The candidate of which a whole claimed vector is a copy, right or slightly wrong; else -1. */
static int nearest_to_vector(const search *s, const trials *t)
{
    const tc_claim *first = t->checks->claim - t->checks->claim->index;
    int n = s->claims->model->states;
    int nearest = -1;
    double least = n * NEAR_STATE;
    for (int i = 0; i < n; i++)
        s->scratch[i] = tc_printed_is_number(&first[i].printed) ? first[i].printed.value : NAN;
    for (int c = 0; t->candidates->items->state && c < t->candidates->count; c++) {
        double distance = tc_state_distance(n, s->scratch, t->candidates->items[c].state);
        nearest = distance < least ? c : nearest;
        least = tc_min(least, distance);
    }
    return nearest;
}

/* Whether the claim is a precise number that is right, or wrong only in far digits, here. */
static bool matches(search *s, tc_check *check)
{
    const tc_printed *printed = &check->claim->printed;
    return tc_claim_is_precise(check->claim) && !tc_claim_is_stateless(check->claim) &&
           !tc_check_is_ruled_out(check) && run_once(s, check) &&
           tc_printed_matches(printed, check->verdict->number);
}

/* Whether one branch passes through both equilibria. */
static bool are_connected(const search *s, const tc_facts *a, const tc_facts *b)
{
    int n = s->claims->model->states;
    if (a == b || !a->state || !b->state)
        return a == b;
    tc_vector_copy(n, a->state, s->scratch);
    return tc_steady_follow(s->verifier->solver->steady, a->parameters, b->parameters, s->scratch,
                            NULL) == TC_OK &&
           tc_state_distance(n, s->scratch, b->state) <= n * SAME_STATE;
}

/* A vote counts at every set of parameters to which its branch leads. */
static void add_vote(search *s, const tc_facts *branch)
{
    for (const trials *t = s->trials; t < s->trials + s->claims->count; t++) {
        candidates *list = t->candidates;
        if (list->claim != t->checks->claim || list->count == 1)
            continue;
        for (int c = 0; c < list->count; c++)
            list->votes[c] += are_connected(s, branch, &list->items[c]);
    }
}

static bool may_hold_at_another(const trials *t)
{
    for (int c = 1; c < t->candidates->count; c++)
        if (!tc_check_is_ruled_out(&t->checks[c]))
            return true;
    return false;
}

static void count_votes(search *s)
{
    const trials *end = s->trials + s->claims->count;
    /* Another equilibrium can get more votes only from a claim that fails at the rule's choice. */
    bool disputed = false;
    for (const trials *t = s->trials; t < end; t++)
        disputed |= (!holds(s, t->checks) && may_hold_at_another(t)) || t->checks->elsewhere;
    for (const trials *t = s->trials; t < end; t++) {
        const tc_claim *claim = t->checks->claim;
        for (int c = 0; c < (disputed ? t->candidates->count : 1); c++)
            if (claim->whole ? claim->index == 0 && nearest_to_vector(s, t) == c
                             : matches(s, &t->checks[c]))
                add_vote(s, t->checks[c].facts);
    }
}

static int most_voted(const candidates *list)
{
    int best = 0;
    for (int c = 1; c < list->count; c++)
        best = list->votes[c] > list->votes[best] ? c : best;
    return best;
}

static const char *describe(const search *s, const tc_check *check)
{
    return tc_model_describe_state(s->claims->model,
                                   check->state ? check->state : check->facts->state, s->arena);
}

/* Nearly every model has an equilibrium that is never stable, at which "unstable" and "no critical
 * value" are true. That alone is no reason to think that a paper speaks of it. */
static bool is_never_stable(const tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_derivation *d = &check->facts->derivation;
    if (claim->region || (claim->quantity >= TC_Q_STABLE && claim->word))
        return false;
    if (check->verifier->scan.parameter < 0)
        return claim->quantity == TC_Q_STABLE;
    return tc_check_derive(check) == TC_OK && !d->doubt &&
           !tc_crossings_next_stable(&d->crossings, &(int){0}, &(double){0}, &(double){0});
}

/* The claim fails at the meant equilibrium, and holds at `other`, but is not precise enough to show
 * that this is meant. The rule's own choice is as good as half a vote. */
static void weigh_refutation(const search *s, const trials *t, int meant, int other)
{
    const int *votes = t->candidates->votes;
    tc_check *check = &t->checks[meant];
    const char *state = describe(s, &t->checks[other]);
    if (votes[other] == 0 && votes[meant] > (other == 0))
        tc_check_say(check, "it holds at %s, but the other claims are not about that equilibrium",
                     state);
    else if (votes[other] == 0 && other > 0 && is_never_stable(&t->checks[other]))
        tc_check_say(check, "it holds at %s, which is never stable; --near chooses that", state);
    else
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "but it holds at the equilibrium %s; say which is meant with --near", state);
}

static void say_others_tried(const candidates *list, tc_check *check)
{
    if (list->untried > 0)
        tc_check_say(check, "none of the first %d of %d other feasible equilibria confirms it",
                     list->count - 1, list->count - 1 + list->untried);
    else if (list->count > 2)
        tc_check_say(check, "none of the %d other feasible equilibria confirms it",
                     list->count - 1);
    else if (list->count == 2)
        tc_check_say(check, "the other feasible equilibrium does not confirm it either");
}

/* The claim is not confirmed at the meant equilibrium. Returns the candidate at which it is judged.
 */
static int try_others(search *s, const trials *t, int meant)
{
    tc_check *check = &t->checks[meant];
    bool any = false;
    for (int c = 0; c < t->candidates->count; c++) {
        if (tc_check_is_ruled_out(&t->checks[c]) || !holds(s, &t->checks[c]))
            continue;
        if (tc_claim_is_precise(check->claim)) {
            tc_check_say(&t->checks[c], "it does not hold at %s, where other claims do",
                         describe(s, check));
            return c;
        }
        if (check->verdict->kind == TC_CLAIM_REFUTED)
            weigh_refutation(s, t, meant, c);
        any = true;
    }
    if (!any && check->verdict->kind == TC_CLAIM_REFUTED)
        say_others_tried(t->candidates, check);
    return meant;
}

/* The check that gives the claim's verdict; of no use if the search has failed. */
static tc_check *deciding_check(search *s, const trials *t)
{
    const tc_claim *claim = t->checks->claim;
    int meant = most_voted(t->candidates);
    int place = claim->whole ? nearest_to_vector(s, t) : -1;
    if (place < 0)
        place = meant;
    if (!holds(s, &t->checks[place]) && s->status == TC_OK && !claim->whole &&
        !tc_claim_is_stateless(claim))
        place = try_others(s, t, meant);
    if (s->status == TC_OK && meant > 0 && place == meant && !claim->whole)
        tc_note(s->verifier->context,
                "the claimed numbers belong to the equilibrium %s, so that is taken instead of %s",
                tc_model_describe_state(s->claims->model, t->checks[meant].facts->state, s->arena),
                tc_model_describe_state(s->claims->model, t->checks->facts->state, s->arena));
    return &t->checks[place];
}

/* Claims about one branch along one scan are steps of one derivation. */
static int find_group(const search *s, const tc_check *checks, int k)
{
    for (int j = 0; j < k; j++)
        if (checks[j].group == j &&
            tc_claims_share_scan(s->claims, checks[j].claim, checks[k].claim) &&
            are_connected(s, checks[j].facts, checks[k].facts))
            return j;
    return k;
}

tc_status tc_claims_check(const tc_verifier *verifier, const tc_claims *claims, tc_check *checks)
{
    tc_arena *arena = verifier->context->arena;
    search s = {.verifier = verifier,
                .claims = claims,
                .arena = arena,
                .trials = TC_NEW(arena, trials, claims->count),
                .scratch = TC_NEW(arena, double, claims->model->states)};
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < claims->count; k++)
        TC_TRY(prepare_trials(&s, k));
    if (!verifier->guess.state)
        count_votes(&s);
    for (int k = 0; s.status == TC_OK && k < claims->count; k++) {
        checks[k] = *deciding_check(&s, &s.trials[k]);
        checks[k].group = find_group(&s, checks, k);
    }
    return s.status;
}
