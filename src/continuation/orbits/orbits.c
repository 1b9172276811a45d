/* Which branches are followed. Each start gives a tree of them: its own, and those that double or
 * cross one that is in the tree. The special orbits of a tree may then start curves. */
#include "continuation/orbits/family.h"
#include "equilibrium/totals.h"

/* Relative distances within which a branch ends at a Hopf point that is known already. */
static const double SAME_HOPF = 1e-7; /* in omega and in the parameter */
static const double SAME_STATE = 1e-6;

tc_orbit_options tc_orbit_defaults(tc_step_options stepping)
{
    return (tc_orbit_options){.stepping = stepping,
                              .degree = 6,
                              .tolerance = 1e-8,
                              .multipliers = 6,
                              .most_folds = 6,
                              .at = NAN};
}

typedef struct search {
    tc_diagram *diagram;
    tc_orbit_curves *curves;
    tc_orbit_system system;
    tc_family orbits, curve;
} search;

static tc_status add_branch(tc_family *f, tc_diagram *diagram, tc_branch_kind kind, int doublings)
{
    f->branch = tc_diagram_add(diagram, kind, f->context->arena);
    if (!f->branch)
        return TC_NO_MEMORY;
    f->branch->doublings = doublings;
    return TC_OK;
}

static bool is_linear(const tc_model *model)
{
    for (int i = 0; i < model->states; i++)
        if (model->second.outputs[i] != 0)
            return false;
    return true;
}

static tc_status follow_from_hopf(search *s, const tc_branch_point *hopf)
{
    tc_family *f = &s->orbits;
    TC_TRY(add_branch(f, s->diagram, TC_ORBITS, 0));
    f->branch->ends[0] = TC_END_HOPF;
    tc_status status = tc_family_leave_hopf(f, hopf);
    if (!is_linear(s->diagram->model) || s->system.guards > 0 || status == TC_NO_MEMORY)
        return tc_family_follow(f, status);
    f->branch->ends[1] = TC_END_LINEAR;
    return TC_OK;
}

static tc_status follow_from_cycle(search *s, const tc_simulated_cycle *cycle)
{
    TC_TRY(tc_family_take_cycle(&s->orbits, cycle));
    TC_TRY(add_branch(&s->orbits, s->diagram, TC_ORBITS, 0));
    return tc_family_follow_both_ways(&s->orbits, TC_OK);
}

static tc_status follow_doubled(search *s, tc_kept_orbit doubling)
{
    tc_family *f = &s->orbits;
    TC_TRY(add_branch(f, s->diagram, TC_ORBITS, doubling.doublings + 1));
    f->branch->ends[0] = TC_END_PERIOD_DOUBLING;
    return tc_family_follow(f, tc_family_leave_doubling(f, &doubling));
}

/* Both sides make one branch, with the branch point between them. */
static tc_status follow_crossing(search *s, tc_kept_orbit crossing)
{
    tc_family *f = &s->orbits;
    TC_TRY(add_branch(f, s->diagram, TC_ORBITS, crossing.doublings));
    TC_TRY(tc_branch_insert(f->branch, 0, crossing.point, f->context->arena));
    TC_TRY(tc_family_follow(f, tc_family_leave_branch_point(f, &crossing, -1)));
    tc_branch_reverse(f->branch);
    if (f->branch->ends[0] != TC_END_CLOSED)
        return tc_family_follow(f, tc_family_leave_branch_point(f, &crossing, 1));
    f->branch->ends[1] = TC_END_CLOSED;
    return TC_OK;
}

/* Both branches through a branch point are known once it has been met twice. */
static bool is_met_twice(const search *s, const tc_branch_point *point)
{
    const tc_diagram *diagram = s->diagram;
    int count = 0;
    for (const tc_branch *b = diagram->branches; b < diagram->branches + diagram->count; b++)
        for (int k = 0; k < b->count; k++)
            count +=
                b->points[k].special == TC_AT_BRANCH_POINT &&
                tc_is_same_orbit(&diagram->window, diagram->model->states, point, &b->points[k]);
    return count > 1;
}

static tc_status follow_side_branches(search *s)
{
    const tc_family *f = &s->orbits;
    for (int k = 0; k < f->kept_count; k++) {
        tc_kept_orbit kept = f->kept[k];
        if (kept.point.special == TC_AT_PERIOD_DOUBLING && !kept.used &&
            kept.doublings < f->options.doublings)
            TC_TRY(follow_doubled(s, kept));
        if (kept.point.special == TC_AT_BRANCH_POINT && f->options.switches &&
            !is_met_twice(s, &kept.point))
            TC_TRY(follow_crossing(s, kept));
    }
    return TC_OK;
}

/* A curve has a point wherever it passes the value that its second parameter has on the orbits. */
static bool is_on_curve(const tc_diagram *curves, tc_branch_point point)
{
    point.values[1] = curves->window.parameters[curves->window.ranges[1].parameter];
    for (int b = 0; b < curves->count; b++)
        for (int k = 0; k < curves->branches[b].count; k++)
            if (tc_is_same_orbit(&curves->window, curves->model->states, &point,
                                 &curves->branches[b].points[k]))
                return true;
    return false;
}

static tc_status follow_curves(search *s)
{
    tc_orbit_curves *curves = s->curves;
    for (int k = 0; curves && k < s->orbits.kept_count; k++) {
        const tc_kept_orbit *start = &s->orbits.kept[k];
        if (start->point.special != curves->kind)
            continue;
        curves->found++;
        if (curves->number > 0 ? curves->found != curves->number
                               : is_on_curve(curves->diagram, start->point))
            continue;
        TC_TRY(add_branch(&s->curve, curves->diagram, tc_curve_of(curves->kind), start->doublings));
        TC_TRY(tc_family_follow_both_ways(
            &s->curve, tc_family_take_bifurcation(&s->curve, &s->orbits, start)));
    }
    return TC_OK;
}

static bool ends_at(const tc_diagram *diagram, const tc_branch *branch, int side,
                    const tc_branch_point *hopf)
{
    if (branch->kind != TC_ORBITS || branch->ends[side] != TC_END_HOPF || branch->count < 2)
        return false;
    const tc_branch_point *end = &branch->points[side ? branch->count - 1 : 0];
    const tc_orbit *beside = end[side ? -1 : 1].orbit;
    double scale = tc_window_scale(&diagram->window, 0, hopf->values[0]);
    bool same = end->special == TC_AT_HOPF && fabs(end->omega / hopf->omega - 1) < SAME_HOPF &&
                fabs(end->values[0] - hopf->values[0]) < SAME_HOPF * scale;
    for (int j = 0; same && j < diagram->model->states; j++)
        same = fabs(end->state[j] - hopf->state[j]) <=
               SAME_STATE * fabs(hopf->state[j]) + beside->max[j] - beside->min[j];
    return same;
}

static bool is_reached(const tc_diagram *diagram, const tc_branch_point *hopf)
{
    for (int k = 0; k < 2 * diagram->count; k++)
        if (ends_at(diagram, &diagram->branches[k / 2], k % 2, hopf))
            return true;
    return false;
}

static tc_status follow_all(search *s, tc_orbit_starts starts)
{
    for (int k = 0; k < (starts.cycle ? 1 : starts.count); k++) {
        const tc_orbit_curves *curves = s->curves;
        if (curves && curves->number > 0 && curves->found >= curves->number)
            break;
        if (!starts.cycle && is_reached(s->diagram, &starts.hopf_points[k]))
            continue;
        s->orbits.kept_count = 0;
        TC_TRY(starts.cycle ? follow_from_cycle(s, starts.cycle)
                            : follow_from_hopf(s, &starts.hopf_points[k]));
        TC_TRY(follow_side_branches(s));
        TC_TRY(follow_curves(s));
    }
    return TC_OK;
}

/* The totals that count are those which stay conserved as the free parameters move. */
static tc_status build_system(search *s, tc_orbit_starts starts, tc_arena *arena)
{
    const tc_model *model = s->diagram->model;
    const tc_window *window = s->curves ? &s->curves->diagram->window : &s->diagram->window;
    tc_steady *steady = tc_steady_new(model, arena);
    double *parameters = TC_COPY(arena, double, window->parameters, model->parameters);
    double *direction = TC_NEW(arena, double, model->parameters);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < window->count; k++)
        direction[window->ranges[k].parameter] = 1;
    if (!starts.cycle)
        parameters[window->ranges[0].parameter] = starts.hopf_points->values[0];
    if (tc_orbits_can_hold_totals(model))
        tc_totals_hold(steady, parameters,
                       starts.cycle ? starts.cycle->mean : starts.hopf_points->state, direction);
    return tc_orbit_system_init(&s->system, model, &steady->totals, arena);
}

static tc_status set_up(search *s, tc_orbit_starts starts, tc_arena *arena)
{
    TC_TRY(build_system(s, starts, arena));
    TC_TRY(tc_family_init(&s->orbits, s->diagram, &s->system, TC_AT_REGULAR, arena));
    if (!s->curves)
        return TC_OK;
    s->orbits.options.at = NAN;
    return tc_family_init(&s->curve, s->curves->diagram, &s->system, s->curves->kind, arena);
}

tc_status tc_follow_orbits(tc_diagram *diagram, tc_orbit_starts starts,
                           const tc_orbit_options *options, tc_orbit_curves *curves,
                           tc_context *context)
{
    assert(starts.cycle || starts.count > 0);
    tc_arena scratch = {0};
    search *s = TC_NEW(&scratch, search, 1);
    if (!s)
        return TC_NO_MEMORY;
    s->diagram = diagram;
    s->curves = curves;
    s->orbits.options = s->curve.options = *options;
    s->orbits.context = s->curve.context = context;
    tc_status status = set_up(s, starts, &scratch);
    if (status == TC_OK)
        status = follow_all(s, starts);
    tc_family_release(&s->orbits);
    tc_family_release(&s->curve);
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&scratch);
    return status;
}
