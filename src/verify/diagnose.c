/* Why a refuted claim is wrong. The verdict stands whatever is found here. */
#include "choice/candidates.h"
#include "verify/meant_crossing.h"

/* At so many times the true value the roots crowd together: finding the rightmost is slow, and
 * tells little. */
static const double TOO_FAR = 1e3;

/* A claim resembles another value if it is this many times nearer to it than to the truth, and
 * within the relative error of a paper that works to four digits. */
static const double MUCH_NEARER = 20, PAPER_ROUNDING = 5e-4;

/* A step of a derivation is known by the first of its quantities. */
typedef tc_claim_quantity step;

static const char *const step_names[TC_Q_LYAPUNOV + 1] = {[TC_Q_EQUILIBRIUM] = "the equilibrium",
                                                          [TC_Q_CHARACTERISTIC] =
                                                              "the characteristic equation",
                                                          [TC_Q_H] = "h(z)",
                                                          [TC_Q_Z] = "the frequency",
                                                          [TC_Q_CRITICAL] = "the critical value",
                                                          [TC_Q_DIRECTION] = "the transversality",
                                                          [TC_Q_RE_C1] = "C1(0)",
                                                          [TC_Q_L1] = "the normal form",
                                                          [TC_Q_CRITICALITY] = "the criticality",
                                                          [TC_Q_STABLE] = "the stability"};

static step step_of(const tc_check *check)
{
    step first = check->claim->definition ? TC_Q_STABLE : check->claim->quantity;
    while (!step_names[first])
        first--;
    return first;
}

/* The earliest step that has a refuted claim, and whether any claim comes before it. */
static step first_wrong_step(const tc_check *check, const tc_check *all, int count, bool *preceded)
{
    step wrong = TC_Q_STABLE;
    step right = TC_Q_STABLE;
    for (const tc_check *other = all; other < all + count; other++) {
        step *earliest = other->verdict->kind == TC_CLAIM_REFUTED ? &wrong : &right;
        if (other->group == check->group && !other->claim->region &&
            other->verdict->kind != TC_CLAIM_INCONCLUSIVE && step_of(other) < *earliest)
            *earliest = step_of(other);
    }
    *preceded = right < wrong;
    return wrong;
}

/* Whether a claim that is far from the truth is `value`, give or take a paper's own rounding. */
static bool resembles(const tc_check *check, double value)
{
    const tc_printed *printed = &check->claim->printed;
    double miss = fabs(printed->value - value);
    bool far = !(fabs(printed->value - check->verdict->number) < MUCH_NEARER * miss);
    return tc_printed_matches(printed, value) ||
           (far && miss + printed->unit <= PAPER_ROUNDING * fabs(value));
}

/* The index by which a claim names item k of the list. */
static int number_in_scan(const tc_crossings *list, int k)
{
    int number = 0;
    for (int j = 0; j <= k; j++)
        number += tc_scan_counts(list, &list->items[j]);
    return number;
}

static bool is_another_crossing(tc_check *check)
{
    const tc_crossings *list = &check->facts->derivation.crossings;
    for (int k = 0; k < list->count; k++) {
        const tc_crossing *c = &list->items[k];
        if (c == check->crossing || !resembles(check, c->value))
            continue;
        if (!tc_scan_counts(list, c))
            tc_check_say(check, "the claimed value is a crossing at an infeasible state");
        else
            tc_check_say(
                check, "the claimed value is crossing %d%s, where %s", number_in_scan(list, k),
                check->crossing == list->items ? ", a later crossing and not the first" : "",
                tc_crossing_effect(c));
        return true;
    }
    return false;
}

/* A paper finds theta from its cosine, sine or tangent alone, and may take the wrong solution. */
static bool is_wrong_branch(tc_check *check)
{
    static const struct {
        double sign, shift;
        const char *mistake;
    } branches[] = {
        {1, 0, NULL},
        {-1, 0, "arccos: its angle has the right cosine, but the wrong sign of sine"},
        {1, TC_PI, "arctan: its angle is off by pi"},
        {-1, TC_PI, "arcsin: its angle has the right sine, but the wrong sign of cosine"}};
    const tc_derivation *d = &check->facts->derivation;
    const tc_printed *printed = &check->claim->printed;
    for (size_t b = 0; b < sizeof branches / sizeof *branches; b++) {
        for (int k = 0; k < d->root_count; k++) {
            const tc_axis_root *root = &d->roots[k];
            double base = branches[b].sign * root->phase + branches[b].shift;
            double claimed = root->omega * (d->offset + d->rate * printed->value);
            double angle = base + 2 * TC_PI * round((claimed - base) / (2 * TC_PI));
            if (!resembles(check, tc_derivation_value(d, root->omega, angle)))
                continue;
            if (branches[b].mistake)
                tc_check_say(check,
                             "the claimed value takes the wrong branch of %s (theta is %.6g at "
                             "omega = %.6g)",
                             branches[b].mistake, root->phase, root->omega);
            else if (angle < 0)
                tc_check_say(check, "the claimed value has a negative angle: add 2 pi to it");
            else
                tc_check_say(check, "the claimed value is a later crossing, at omega = %.6g",
                             root->omega);
            return true;
        }
    }
    return false;
}

static void say_rightmost_root(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    double claimed = check->claim->printed.value;
    double known = tc_max(fabs(d->current), check->crossing ? fabs(check->crossing->value) : 0);
    tc_check there = *check;
    tc_root root;
    if (fabs(claimed) <= TOO_FAR * known &&
        tc_check_move(&there, d->scan.parameter, claimed) == TC_OK &&
        tc_is_feasible(check->verifier->solver->feasibility, there.parameters, there.state) &&
        tc_check_root(&there, &root) == TC_OK)
        tc_check_say(check, "at %s = %s the rightmost root is %s", tc_check_scanned(check),
                     check->claim->text, tc_root_text(&root, tc_check_arena(check)));
}

static bool is_another_frequency(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    const tc_printed *printed = &check->claim->printed;
    tc_claim_quantity quantity = check->claim->quantity;
    for (int k = 0; k < d->crossings.count + d->root_count; k++) {
        bool listed = k < d->crossings.count;
        double omega =
            listed ? d->crossings.items[k].omega : d->roots[k - d->crossings.count].omega;
        if (!resembles(check, tc_frequency_as(quantity, omega)))
            continue;
        if (listed && !tc_scan_counts(&d->crossings, &d->crossings.items[k]))
            tc_check_say(check, "the claimed value belongs to a crossing at an infeasible state");
        else if (listed)
            tc_check_say(check, "the claimed value belongs to crossing %d",
                         number_in_scan(&d->crossings, k));
        else
            tc_check_say(check, "the claimed value belongs to a crossing outside the scan");
        return true;
    }
    double omega = check->crossing->omega;
    const char *mistake = NULL;
    if (quantity == TC_Q_OMEGA && tc_printed_matches(printed, omega * omega))
        mistake = "z = omega^2, and not omega";
    else if (quantity == TC_Q_OMEGA && tc_printed_matches(printed, omega / (2 * TC_PI)))
        mistake = "omega / (2 pi), in cycles and not radians";
    else if (check->crossing == d->selected &&
             tc_printed_matches(printed, tc_frequency_as(quantity, d->paper.omega)))
        mistake = "right for time scaled by the delay";
    if (mistake)
        tc_check_say(check, "the claimed value is %s", mistake);
    return mistake;
}

/* The equilibrium may move with the scan, and a paper may print it at the critical value. */
static bool is_equilibrium_at_crossing(tc_check *check)
{
    const tc_derivation *d = &check->facts->derivation;
    int scanned = check->verifier->scan.parameter;
    if (scanned < 0 || !tc_parameter_in_equations(check->verifier->solver->model, scanned) ||
        tc_check_derive(check) != TC_OK || !d->selected ||
        !tc_printed_matches(&check->claim->printed, d->state[check->claim->index]))
        return false;
    tc_check_say(check, "that is at %s = %.10g, and the claimed value is right at %.10g",
                 tc_check_scanned(check), check->claim->parameters[scanned], d->selected->value);
    return true;
}

/* A whole vector has been tried as a starting point already, and with no guess so have the other
 * equilibria. One state and a guess need a search. */
static bool is_another_equilibrium(tc_check *check)
{
    const tc_claim *claim = check->claim;
    tc_arena *arena = tc_check_arena(check);
    if (claim->whole || !check->verifier->guess.state)
        return false;
    tc_equilibria found = {0};
    if (tc_candidates_find(check->verifier->solver, claim->parameters, &found, arena) != TC_OK)
        return false;
    for (int k = 0; k < found.count; k++) {
        const double *x = found.items[k].state;
        double value = x[claim->index];
        if (tc_printed_judge(&claim->printed, value, TC_USUAL_ERROR * fabs(value)) !=
            TC_CLAIM_CONFIRMED)
            continue;
        tc_check_say(check, "another equilibrium has the claimed value: %s; --near chooses it",
                     tc_model_describe_state(check->claims->model, x, arena));
        return true;
    }
    return false;
}

static bool find_mistake(tc_check *check)
{
    step own = step_of(check);
    if (!tc_printed_is_number(&check->claim->printed) || check->claim->quantity == TC_Q_MODE)
        return false;
    if (own == TC_Q_CRITICAL)
        return is_another_crossing(check) || is_wrong_branch(check);
    if (own == TC_Q_Z && check->crossing)
        return is_another_frequency(check);
    return own == TC_Q_EQUILIBRIUM &&
           (is_equilibrium_at_crossing(check) || is_another_equilibrium(check));
}

static void diagnose(tc_check *check, const tc_check *all, int count)
{
    bool preceded = false;
    step own = step_of(check);
    step first = first_wrong_step(check, all, count, &preceded);
    bool inherited = first < own && (own < TC_Q_STABLE || first <= TC_Q_CRITICAL);
    bool explained = find_mistake(check);
    if (!explained && own == TC_Q_Z)
        explained = tc_follows_from_claimed_h(check, all, count);
    if (inherited)
        tc_check_say(check, "the first wrong step is %s", step_names[first]);
    else if (!explained && own < TC_Q_CRITICALITY)
        tc_explain_near_miss(check, all, count);
    if (own == first && own < TC_Q_STABLE) {
        check->verdict->first_wrong = true;
        check->verdict->step = step_names[own];
        if (preceded)
            tc_check_say(check, "%s is the first wrong step", step_names[own]);
    }
    if (tc_is_position(check->claim->quantity) && tc_printed_is_number(&check->claim->printed))
        say_rightmost_root(check);
}

void tc_diagnose(tc_check *all, int count)
{
    for (tc_check *check = all; check < all + count; check++)
        if (check->verdict->kind == TC_CLAIM_REFUTED && !check->claim->definition &&
            !check->claim->region)
            diagnose(check, all, count);
}
