/* Switching branches. At a simple branch point the Jacobian of f in the parameter and the states
 * has a null space of two dimensions, which holds the tangents of both branches. Let n be the null
 * vector that is orthogonal to the known tangent. The plane n . du = h is parallel to the known
 * branch, so Newton's method within it finds the other. See Keller, Numerical solution of
 * bifurcation and nonlinear eigenvalue problems, 1977. */
#include "continuation/curves/tracer.h"

enum { MOST_BRANCHES = 100 };
enum { RESCALINGS = 20 }; /* of the states, up and down */

static const double RESCALING = 2.9;   /* the factor of each */
static const double OFFSET = 1.7e-3;   /* h */
static const double SHIFT = 1.3e-12;   /* of the scaled matrix, for inverse iteration */
static const double SAME_POINT = 1e-6; /* a distance */

/* The parameter must move by a part of its scale between these, or the scales did not suit. */
static const double LEAST_MOVE = 1e-7, MOST_MOVE = 2e-2;

/* The slope at a point of the parabola through it and its neighbours, in the continuer's scales. */
static void find_known_tangent(tc_tracer *t, const tc_branch *branch, int index, double *tangent)
{
    tc_continuer *co = &t->continuer;
    tc_vector_zero(co->size, tangent);
    for (int side = -1; side <= 1; side += 2) {
        double length = 0;
        for (int k = index + side; length < SAME_POINT && k >= 0 && k < branch->count; k += side)
            length = tc_tracer_distance(t, &branch->points[k], co->here.u);
        for (int i = 0; length >= SAME_POINT && i < co->size; i++)
            tangent[i] += side * co->f[i] / (co->scale[i] * length * length);
    }
}

/* Makes n the tangent at `here`, and the border. */
static tc_status find_normal(tc_tracer *t, const tc_branch *branch, int index)
{
    tc_continuer *co = &t->continuer;
    tc_curve_system *cs = &t->curve;
    int size = co->size;
    double *normal = co->here.tangent;
    double *row_sizes = co->trial.u;
    find_known_tangent(t, branch, index, normal);
    if (!tc_curve_system_evaluate(cs, co->here.u, cs->system))
        return TC_NO_CONVERGENCE;
    tc_curve_system_row_sizes(cs, row_sizes);
    for (int j = 0; j < size; j++) {
        tc_vector_zero(size, co->f);
        co->f[j] = co->scale[j];
        const double *rate = tc_curve_system_f_rate(cs, co->f);
        cs->factors[size * j] = normal[j] / tc_vector_largest(size, normal);
        for (int i = 1; i < size; i++)
            cs->factors[i + size * j] = rate[i - 1] / row_sizes[i - 1];
        cs->factors[j + size * j] += SHIFT;
    }
    if (!tc_vector_finite(size * size, cs->factors) ||
        !(tc_lu_factor(size, cs->factors, cs->pivots) > 0))
        return TC_NO_CONVERGENCE;
    for (int i = 0; i < size; i++)
        normal[i] = sqrt(i + TC_PI);
    tc_lu_solve(size, cs->factors, cs->pivots, normal);
    double length = sqrt(tc_vector_dot(size, normal, normal));
    for (int i = 0; i < size; i++) {
        co->border[i] = normal[i] / (length * co->scale[i]);
        normal[i] *= co->scale[i] / length;
    }
    return TC_OK;
}

/* Finds `next` on the other branch, on one side of the branch point and within the range. */
static bool step_aside(tc_tracer *t, int side)
{
    tc_continuer *co = &t->continuer;
    tc_scan range = co->window.ranges[0];
    tc_continuer_predict(co, co->here.tangent, side * OFFSET);
    if (tc_continuer_correct(co, &co->next) != TC_OK ||
        tc_curve_system_polish(&t->curve, &co->next) != TC_OK)
        return false;
    double move = fabs(co->next.u[0] - co->here.u[0]) / co->scale[0];
    return move > LEAST_MOVE && move < MOST_MOVE && co->next.u[0] >= range.from &&
           co->next.u[0] <= range.to;
}

/* The same on whichever side is feasible. A state that is zero has no scale of its own, so smaller
 * and larger scales are tried in turn. */
static bool find_other_branch(tc_tracer *t, const tc_branch *branch, int index)
{
    tc_continuer *co = &t->continuer;
    tc_vector_copy(co->size, t->origin, co->here.u);
    for (int k = 0; k <= 2 * RESCALINGS && tc_curve_system_rescale(&t->curve) == TC_OK; k++) {
        int power = k % 2 ? -(k + 1) / 2 : k / 2;
        co->scale[0] = tc_window_scale(&co->window, 0, co->here.u[0]);
        co->weight[0] = 1;
        for (int i = 1; i < co->size; i++)
            co->scale[i] *= pow(RESCALING, power);
        if (find_normal(t, branch, index) != TC_OK)
            continue;
        if ((step_aside(t, 1) && tc_continuer_is_feasible(co, co->next.u, co->next.u + 1)) ||
            step_aside(t, -1) || step_aside(t, 1))
            return true;
    }
    return false;
}

/* How many times the branches pass through the branch point at `here`. */
static int count_passes(tc_tracer *t, const tc_diagram *diagram)
{
    int count = 0;
    for (const tc_branch *b = diagram->branches; b < diagram->branches + diagram->count; b++)
        for (const tc_branch_point *p = b->points; p < b->points + b->count; p++)
            count += p->special == TC_AT_BRANCH_POINT &&
                     tc_tracer_distance(t, p, t->continuer.here.u) < SAME_POINT;
    return count;
}

/* Sets *found if the diagram has the other branch through this branch point afterwards. */
static tc_status switch_at(tc_diagram *diagram, int b, int index, tc_step_options stepping,
                           tc_context *context, bool *found)
{
    tc_arena scratch = {0};
    const tc_branch *branch = &diagram->branches[b];
    tc_tracer t = {.context = context, .from_feasible = tc_branch_wants_feasible(branch)};
    tc_branch_point start = branch->points[index];
    start.special = TC_AT_REGULAR;
    tc_status status = tc_tracer_set_up(&t, diagram, &start, stepping, &scratch);
    if (status == TC_OK && find_other_branch(&t, branch, index)) {
        int known = diagram->count;
        *found = count_passes(&t, diagram) > 1;
        tc_vector_copy(t.continuer.size, t.continuer.next.u, t.origin);
        status = *found ? TC_OK : tc_tracer_follow(&t, diagram);
        *found = *found || diagram->count > known;
    }
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}

tc_status tc_switch_branches(tc_diagram *diagram, tc_step_options stepping, tc_context *context)
{
    assert(diagram->window.count == 1);
    for (int b = 0; b < diagram->count; b++) {
        for (int k = 0; k < diagram->branches[b].count; k++) {
            const tc_branch_point *point = &diagram->branches[b].points[k];
            if (point->special == TC_AT_TURING)
                tc_note(context, "the branches that start at Turing points are not uniform in "
                                 "space, and are not followed");
            if (point->special != TC_AT_BRANCH_POINT)
                continue;
            const char *place = tc_diagram_place(diagram, point, context->arena);
            bool found = false;
            if (diagram->count >= MOST_BRANCHES)
                return TC_FAIL(context->error, TC_NO_CONVERGENCE,
                               "stopped switching at %s, after %d branches; narrow the scan", place,
                               MOST_BRANCHES);
            if (point->multiplicity == 1)
                TC_TRY(switch_at(diagram, b, k, stepping, context, &found));
            if (!found)
                tc_note(
                    context,
                    "did not switch at %s: %s. Pick an equilibrium beside it with --set and --near",
                    place,
                    point->multiplicity > 1
                        ? "several roots cross there at once"
                        : "found no other branch along which the parameter moves");
        }
    }
    return TC_OK;
}
