/* The half strip of values and frequencies is halved until each box is clear. The bands that a
 * stretch cannot clear pass to both its halves, so they share the work on the equilibrium. */
#include "proof/axis_cover.h"

enum { DEEPEST = 150, STATE_BITS = 60, BAND_GROWTH = 4 };

tc_cover tc_cover_new(tc_axis *axis, const tc_proof_request *request)
{
    tc_balls *balls = axis->stretch->balls;
    return (tc_cover){
        .axis = axis,
        .request = request,
        .state = tc_balls_real(balls, request->model->states),
        .spared = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}},
        .end = tc_balls_real(balls, 1),
        .next_state = tc_balls_real(balls, request->model->states),
    };
}

static void put_off(tc_cover *c, tc_interval band)
{
    if (TC_RESERVE(&c->axis->stretch->balls->arena, c->bands, c->band_capacity, c->band_count + 1))
        c->bands[c->band_count++] = band;
}

static bool lies_in(tc_interval inner, tc_interval outer)
{
    return outer.lower <= inner.lower && inner.upper <= outer.upper;
}

/* Clears what it can of a band over the present stretch, and puts the rest on the stack. */
static void examine(tc_cover *c, tc_axis_box box, int depth)
{
    tc_interval band = box.band;
    if (lies_in(box.values, c->spared.values) && lies_in(band, c->spared.band))
        return;
    bool endless = isinf(band.upper);
    if (endless ? tc_axis_is_clear_beyond(c->axis, band.lower) : tc_axis_is_clear(c->axis, band))
        return;
    double cut = endless ? BAND_GROWTH * band.lower : tc_interval_middle(band);
    bool helps = endless ? depth < BAND_GROWTH && isfinite(cut)
                         : tc_interval_divisible(band) && tc_axis_blames_band(c->axis);
    if (!helps || depth >= DEEPEST || c->axis->stretch->balls->work_left < 0) {
        put_off(c, band);
        return;
    }
    examine(c, (tc_axis_box){box.values, {band.lower, cut}}, depth + 1);
    examine(c, (tc_axis_box){box.values, {cut, band.upper}}, depth + 1);
}

static bool advance(tc_cover *c, double value)
{
    tc_stretch *stretch = c->axis->stretch;
    arb_set_d(c->end, value);
    if (!tc_stretch_pin(stretch, c->end, STATE_BITS, c->next_state))
        return false;
    _arb_vec_set(c->state, c->next_state, stretch->model->states);
    c->reached = value;
    return true;
}

static bool is_stopped(const tc_cover *c)
{
    const tc_proof_request *r = c->request;
    double total = r->scan.to - r->scan.from;
    bool clearing = c->band_count > 0; /* following alone is quick */
    double done = clearing ? tc_min(tc_max(c->reached - r->scan.from, 0), total) : 0;
    return c->axis->stretch->balls->arena.failed ||
           (r->progress && r->progress(done, total, r->user));
}

/* Tries to go to `goal` in one stretch. The bands in doubt are those on the stack from *first; if
 * some are cleared, the rest are pushed anew, and *first moves up to them. */
static tc_obstacle try_stretch(tc_cover *c, double goal, int *first)
{
    tc_stretch *stretch = c->axis->stretch;
    tc_interval values = {c->reached, goal};
    if (stretch->balls->work_left < 0)
        return TC_WORK_SPENT;
    if (!tc_stretch_extend(stretch, c->reached, c->state, values))
        return TC_BRANCH_IN_DOUBT;
    if (!tc_stretch_is_causal(stretch, values))
        return TC_DELAY_IN_DOUBT;
    int top = c->band_count;
    for (int k = *first; k < top && stretch->balls->work_left >= 0; k++, (*first)++)
        examine(c, (tc_axis_box){values, c->bands[k]}, 0);
    if (is_stopped(c))
        return TC_STOPPED;
    if (c->band_count > *first)
        return TC_ROOT_IN_DOUBT;
    return advance(c, goal) ? TC_NO_OBSTACLE : TC_BRANCH_IN_DOUBT;
}

static tc_obstacle go(tc_cover *c, double goal, int first, int depth)
{
    int top = c->band_count;
    tc_interval values = {c->reached, goal};
    tc_obstacle obstacle = try_stretch(c, goal, &first);
    bool halving_may_help = obstacle != TC_NO_OBSTACLE && obstacle < TC_WORK_SPENT;
    if (halving_may_help && depth < DEEPEST && tc_interval_divisible(values)) {
        obstacle = go(c, tc_interval_middle(values), first, depth + 1);
        if (obstacle == TC_NO_OBSTACLE)
            obstacle = go(c, goal, first, depth + 1);
    }
    c->band_count = top;
    return obstacle;
}

tc_obstacle tc_cover_follow(tc_cover *cover, double goal)
{
    cover->band_count = 0;
    return go(cover, goal, 0, 0);
}

tc_obstacle tc_cover_clear(tc_cover *cover, double goal, double radius)
{
    cover->band_count = 0;
    put_off(cover, (tc_interval){0, radius});
    put_off(cover, (tc_interval){radius, INFINITY});
    return go(cover, goal, 0, 0);
}
