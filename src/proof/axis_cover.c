/* Exclusion of roots by bisection. The half strip of values p and frequencies omega >= 0 is
 * bisected until Delta(i omega) is proved regular on each box. The bands of frequencies that remain
 * in doubt on a segment pass to both its halves, which therefore share the work on the equilibrium.
 */
#include "proof/axis_cover.h"

enum {
    MOST_BISECTIONS = 150, /* bounds the recursion near 0, where doubles are dense */
    STATE_BITS = 60,       /* the accuracy of the state that starts the next segment */
    BAND_GROWTH = 4,       /* the factor by which the start of the unbounded band is raised */
    MOST_GROWTHS = 4       /* on one segment, after which the segment is bisected instead */
};

tc_cover tc_cover_new(tc_ball_delta *delta, const tc_proof_request *request)
{
    tc_balls *balls = delta->segment->balls;
    return (tc_cover){
        .delta = delta,
        .request = request,
        .state = tc_balls_real(balls, request->model->states),
        .exempt = {{.values = {INFINITY, -INFINITY}}, {.values = {INFINITY, -INFINITY}}},
        .end = tc_balls_real(balls, 1),
        .next_state = tc_balls_real(balls, request->model->states),
    };
}

static void defer_band(tc_cover *c, tc_interval band)
{
    if (TC_RESERVE(&c->delta->segment->balls->arena, c->bands, c->band_capacity, c->band_count + 1))
        c->bands[c->band_count++] = band;
}

static bool lies_in(tc_interval inner, tc_interval outer)
{
    return outer.lower <= inner.lower && inner.upper <= outer.upper;
}

/* Excludes roots from what it can of a band over the present segment, and puts the rest on the
 * stack. */
static void bisect_band(tc_cover *c, tc_axis_box box, int depth)
{
    tc_interval band = box.band;
    for (int k = 0; k < 2; k++)
        if (lies_in(box.values, c->exempt[k].values) && lies_in(band, c->exempt[k].band))
            return;
    bool unbounded = isinf(band.upper);
    if (unbounded ? tc_ball_delta_is_regular_beyond(c->delta, band.lower)
                  : tc_ball_delta_is_regular(c->delta, band))
        return;
    double cut = unbounded ? BAND_GROWTH * band.lower : tc_interval_middle(band);
    bool helps = unbounded ? depth < MOST_GROWTHS && isfinite(cut)
                           : tc_interval_divisible(band) && tc_ball_delta_band_dominates(c->delta);
    if (!helps || depth >= MOST_BISECTIONS || c->delta->segment->balls->work_left < 0) {
        defer_band(c, band);
        return;
    }
    bisect_band(c, (tc_axis_box){box.values, {band.lower, cut}}, depth + 1);
    bisect_band(c, (tc_axis_box){box.values, {cut, band.upper}}, depth + 1);
}

static bool advance(tc_cover *c, double value)
{
    tc_segment *segment = c->delta->segment;
    arb_set_d(c->end, value);
    if (!tc_segment_state_at(segment, c->end, STATE_BITS, c->next_state))
        return false;
    _arb_vec_set(c->state, c->next_state, segment->model->states);
    c->reached = value;
    return true;
}

static bool is_stopped(const tc_cover *c)
{
    const tc_proof_request *r = c->request;
    double total = r->scan.to - r->scan.from;
    bool excluding = c->band_count > 0; /* following alone is quick */
    double done = excluding ? tc_min(tc_max(c->reached - r->scan.from, 0), total) : 0;
    return c->delta->segment->balls->arena.failed ||
           (r->progress && r->progress(done, total, r->user));
}

/* Tries to go to `goal` in one segment. The bands in doubt are those on the stack from *first; if
 * some are proved free of roots, the rest are pushed anew, and *first moves up to them. */
static tc_obstacle try_segment(tc_cover *c, double goal, int *first)
{
    tc_segment *segment = c->delta->segment;
    tc_interval values = {c->reached, goal};
    if (segment->balls->work_left < 0)
        return TC_WORK_SPENT;
    if (!tc_segment_extend(segment, c->reached, c->state, values))
        return TC_BRANCH_IN_DOUBT;
    if (!tc_segment_has_valid_lags(segment, values))
        return TC_DELAY_IN_DOUBT;
    int top = c->band_count;
    for (int k = *first; k < top && segment->balls->work_left >= 0; k++, (*first)++)
        bisect_band(c, (tc_axis_box){values, c->bands[k]}, 0);
    if (is_stopped(c))
        return TC_STOPPED;
    if (c->band_count > *first)
        return TC_ROOT_IN_DOUBT;
    return advance(c, goal) ? TC_NO_OBSTACLE : TC_BRANCH_IN_DOUBT;
}

static tc_obstacle bisect_values(tc_cover *c, double goal, int first, int depth)
{
    int top = c->band_count;
    tc_interval values = {c->reached, goal};
    tc_obstacle obstacle = try_segment(c, goal, &first);
    bool halving_may_help = obstacle != TC_NO_OBSTACLE && obstacle < TC_WORK_SPENT;
    if (halving_may_help && depth < MOST_BISECTIONS && tc_interval_divisible(values)) {
        obstacle = bisect_values(c, tc_interval_middle(values), first, depth + 1);
        if (obstacle == TC_NO_OBSTACLE)
            obstacle = bisect_values(c, goal, first, depth + 1);
    }
    c->band_count = top;
    return obstacle;
}

tc_obstacle tc_cover_follow(tc_cover *cover, double goal)
{
    cover->band_count = 0;
    return bisect_values(cover, goal, 0, 0);
}

tc_obstacle tc_cover_exclude_roots(tc_cover *cover, double goal, double radius)
{
    assert(radius > 0);
    cover->band_count = 0;
    defer_band(cover, (tc_interval){0, radius});
    defer_band(cover, (tc_interval){radius, INFINITY});
    return bisect_values(cover, goal, 0, 0);
}
