/* Claims about a Dulac or a Lyapunov function on a box. Each verdict but "inconclusive" is a proof.
 */
#include "proof/region/region.h"
#include "verify/check.h"

static bool has_other_gain(const tc_model *model)
{
    for (int k = 1; k < model->typed_terms; k++)
        if (model->term_list[k].op->gain != TC_GAIN_ONE)
            return true;
    return false;
}

/* Why the model does not become x' = f(x) with its delays at zero, or NULL. */
static const char *find_obstacle(const tc_check *check)
{
    const tc_model *model = check->claims->model;
    const tc_claimed_region *region = check->claim->region;
    const tc_model *layout = &region->function->layout;
    if (model->fractional || model->boundary != TC_NO_DOMAIN ||
        model->source.constraint_count > 0 || has_other_gain(model))
        return "the test is for ordinary differential equations, which a model with orders, "
               "diffusion, constraints, "
               "neutral terms or an integral does not become when its delays are zero";
    for (int k = 1; k < layout->terms; k++)
        if (layout->term_list[k].op != &tc_discrete_delay)
            return "the function reads the past, and only a function of the present states is "
                   "judged";
    if (check->claim->quantity == TC_Q_DULAC && model->states != 2)
        return "Dulac's criterion rules out cycles only in the plane, and the model does not have "
               "two states";
    return !region->unsettled ? NULL
                              : tc_arena_printf(tc_check_arena(check),
                                                "%s is in both a delay and a coefficient; give it "
                                                "the value that is meant with 'set'",
                                                region->unsettled);
}

static void keep_witness(tc_check *check, const double *point)
{
    check->point = point;
    check->verdict->kind = TC_CLAIM_REFUTED;
    check->verdict->proved = true;
}

static const char *describe(const tc_check *check, const double *point)
{
    return tc_model_describe_digits(check->claims->model, point, NULL, check->point ? DBL_DIG : 4,
                                    tc_check_arena(check));
}

static void say_refutation(tc_check *check, const tc_region_result *r)
{
    keep_witness(check, r->points[0]);
    const char *first = describe(check, r->points[0]);
    if (r->outcome == TC_REGION_BOTH_SIGNS)
        tc_check_say(check, "the divergence is %.6g at %s, and %.6g at %s", r->values[0], first,
                     r->values[1], describe(check, r->points[1]));
    else if (r->outcome == TC_REGION_VANISHES)
        tc_check_say(check, "the divergence is zero everywhere, so it rules out no cycle");
    else if (r->outcome == TC_REGION_NEGATIVE)
        tc_check_say(check, "it is negative at %s, where it is %.6g", first, r->values[0]);
    else
        tc_check_say(check, "it grows at %s, at the rate %.6g", first, r->values[0]);
    if (r->outcome >= TC_REGION_NEGATIVE && !check->claim->region->names_equilibrium &&
        tc_vector_largest(check->claims->model->states, check->state) > 0)
        tc_check_say(check,
                     "if it has rounded numbers for the equilibrium, write eq(%s) in their place",
                     check->claims->model->state_names[0]);
}

static void say_outcome(tc_check *check, const tc_region_result *r)
{
    bool dulac = check->claim->quantity == TC_Q_DULAC;
    if (r->outcome > TC_REGION_GROWTH_OPEN) {
        say_refutation(check, r);
    } else if (r->outcome == TC_REGION_PROVED) {
        check->verdict->proved = true;
        TC_DECIDE(check, TC_CLAIM_CONFIRMED, "with the delays at zero, %s",
                  !dulac ? "it is positive on the box but at the equilibrium, and never grows there"
                  : r->sign > 0 ? "the divergence is positive almost everywhere on the box, and "
                                  "never negative, so no cycle lies within it"
                                : "the divergence is negative almost everywhere on the box, and "
                                  "never positive, so no cycle lies within it");
    } else if (r->outcome == TC_REGION_NO_EQUILIBRIUM) {
        tc_check_say(check, "the equilibrium cannot be enclosed: it is degenerate, or the "
                            "equations are not smooth there");
    } else if (r->outcome == TC_REGION_UNDEFINED) {
        tc_check_say(check,
                     "the function or the equations may have a pole or a corner near %s; keep the "
                     "box away from it",
                     describe(check, r->points[0]));
    } else {
        tc_check_say(check, "no point refutes it, but the sign of %s could not be proved near %s",
                     dulac                               ? "the divergence"
                     : r->outcome == TC_REGION_SIGN_OPEN ? "the function"
                                                         : "its rate of growth",
                     describe(check, r->points[0]));
    }
    if (check->verdict->proved)
        check->verdict->computed = r->outcome == TC_REGION_PROVED ? "true" : "false";
}

tc_status tc_check_region(tc_check *check)
{
    const tc_claim *claim = check->claim;
    const tc_claimed_region *region = claim->region;
    const char *obstacle = find_obstacle(check);
    if (obstacle)
        return TC_FAIL(check->facts->context.error, TC_UNCERTAIN, "%s", obstacle);
    int own = check->claims->model->parameters;
    const char **texts = TC_NEW(tc_check_arena(check), const char *, region->model->parameters);
    TC_TRY(tc_arena_status(tc_check_arena(check)));
    for (int k = 0; k < region->model->parameters; k++)
        texts[k] = k < own ? claim->parameter_texts[k] : "0";
    if (tc_claim_is_stateless(claim))
        check->state = NULL;
    tc_region_request request = {region->model,    texts,        own,
                                 region->function, region->ends, check->state};
    tc_region_result result;
    TC_TRY((claim->quantity == TC_Q_DULAC ? tc_prove_dulac : tc_prove_lyapunov)(
        &request, &result, tc_check_arena(check)));
    say_outcome(check, &result);
    return TC_OK;
}
