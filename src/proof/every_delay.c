/* The proof that no delay puts a root on the axis. Let the delays dk move with the scanned
 * parameter at whole multiples mk of the rate of the slowest, d. Then at lambda = i omega
 *
 *     exp(-lambda dk) = exp(-i (omega (dk - mk d) + mk theta)),        theta = omega d,
 *
 * where dk - mk d is fixed. So it is enough that Delta is regular for every omega >= 0 and every
 * theta from 0 to 2 pi. That rectangle is bisected up to the bound on the roots. */
#include "proof/ball_characteristic.h"

enum { MOST_BISECTIONS = 120 };
static const double FULL_TURN = 6.3; /* a little over 2 pi */

/* The moving term with the least rate; 0 if none moves, and -1 if more moves than delays. */
static int find_slowest(const tc_segment *s, const int *degrees)
{
    int slowest = 0;
    for (int k = 1; k < s->model->terms; k++) {
        if (degrees[k] > (s->model->term_list[k].op == &tc_discrete_delay))
            return -1;
        if (degrees[k] > 0 && (!slowest || arf_cmpabs(arb_midref(s->rates.operands[k]),
                                                      arb_midref(s->rates.operands[slowest])) < 0))
            slowest = k;
    }
    return tc_parameter_in_equations(s->model, s->parameter) ? -1 : slowest;
}

static bool find_multiples(const tc_segment *s, tc_free_phase *phase)
{
    int *degrees = TC_NEW(&s->balls->arena, int, tc_term_registers(s->model));
    if (s->balls->arena.failed)
        return false;
    tc_term_degrees(s->model, s->parameter, degrees);
    int slowest = find_slowest(s, degrees);
    for (int k = 1; slowest > 0 && k < s->model->terms; k++) {
        if (tc_terms_share_operator(s->model, k, slowest)) {
            arb_one(phase->multiples + k);
        } else if (degrees[k] > 0) {
            arb_div(phase->multiples + k, s->rates.operands[k], s->rates.operands[slowest],
                    TC_PRECISION);
            arb_set(phase->offsets + k, s->central.operands[k]);
            arb_submul(phase->offsets + k, phase->multiples + k, s->central.operands[slowest],
                       TC_PRECISION);
        }
        if (!arb_is_int(phase->multiples + k))
            return false;
    }
    return slowest >= 0;
}

static bool is_regular_on(tc_ball_delta *delta, tc_interval angles, tc_interval band, int depth)
{
    tc_ball_from_interval(delta->phase->angle, angles);
    if (tc_ball_delta_is_regular(delta, band))
        return true;
    bool by_band = tc_ball_delta_band_dominates(delta);
    tc_interval whole = by_band ? band : angles;
    if (depth == MOST_BISECTIONS || !tc_interval_divisible(whole) ||
        delta->segment->balls->work_left < 0)
        return false;
    for (int side = 0; side < 2; side++) {
        tc_interval half = whole;
        *(side ? &half.lower : &half.upper) = tc_interval_middle(whole);
        if (!is_regular_on(delta, by_band ? angles : half, by_band ? half : band, depth + 1))
            return false;
    }
    return true;
}

bool tc_no_delay_reaches_axis(tc_ball_delta *delta, double radius)
{
    const tc_segment *s = delta->segment;
    tc_free_phase phase = {tc_balls_real(s->balls, s->model->terms),
                           tc_balls_real(s->balls, s->model->terms), tc_balls_real(s->balls, 1)};
    if (!find_multiples(s, &phase))
        return false;
    delta->phase = &phase;
    bool proved = is_regular_on(delta, (tc_interval){0, FULL_TURN}, (tc_interval){0, radius}, 0);
    delta->phase = NULL;
    return proved;
}
