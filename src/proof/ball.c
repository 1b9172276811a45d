#include "proof/ball.h"

/* Just one of the two vectors is there. */
struct tc_ball_block {
    struct tc_ball_block *next;
    int count;
    arb_ptr reals;
    mag_ptr magnitudes;
};

/* Lists the vector for tc_balls_release. False if memory is short. */
static bool add_block(tc_balls *balls, int count, arb_ptr reals, mag_ptr magnitudes)
{
    struct tc_ball_block *block = TC_NEW(&balls->arena, struct tc_ball_block, 1);
    if (!block || !(reals || magnitudes))
        return false;
    *block = (struct tc_ball_block){balls->blocks, count, reals, magnitudes};
    balls->blocks = block;
    return true;
}

arb_ptr tc_balls_real(tc_balls *balls, int count)
{
    arb_ptr items = TC_NEW(&balls->arena, arb_struct, count);
    for (int k = 0; items && k < count; k++)
        arb_init(items + k);
    return add_block(balls, count, items, NULL) ? items : NULL;
}

/* Arb defines a complex ball as a pair of real ones. */
acb_ptr tc_balls_complex(tc_balls *balls, int count)
{
    return (acb_ptr)tc_balls_real(balls, 2 * count);
}

mag_ptr tc_balls_magnitudes(tc_balls *balls, int count)
{
    mag_ptr items = TC_NEW(&balls->arena, mag_struct, count);
    for (int k = 0; items && k < count; k++)
        mag_init(items + k);
    return add_block(balls, count, NULL, items) ? items : NULL;
}

void tc_balls_release(tc_balls *balls)
{
    for (struct tc_ball_block *block = balls->blocks; block; block = block->next) {
        for (int k = 0; block->reals && k < block->count; k++)
            arb_clear(block->reals + k);
        for (int k = 0; block->magnitudes && k < block->count; k++)
            mag_clear(block->magnitudes + k);
    }
    balls->blocks = NULL;
    tc_arena_release(&balls->arena);
    flint_cleanup();
}

void tc_ball_from_interval(arb_t ball, tc_interval interval)
{
    arb_t upper;
    arb_init(upper);
    arb_set_d(ball, interval.lower);
    arb_set_d(upper, interval.upper);
    arb_union(ball, ball, upper, TC_PRECISION);
    arb_clear(upper);
}

tc_interval tc_ball_interval(const arb_t ball)
{
    if (!arb_is_finite(ball))
        return (tc_interval){-INFINITY, INFINITY};
    tc_interval interval;
    arf_t bound;
    arf_init(bound);
    arb_get_lbound_arf(bound, ball, TC_PRECISION);
    interval.lower = arf_get_d(bound, ARF_RND_FLOOR);
    arb_get_ubound_arf(bound, ball, TC_PRECISION);
    interval.upper = arf_get_d(bound, ARF_RND_CEIL);
    arf_clear(bound);
    return interval;
}

tc_enclosure tc_ball_enclosure(const arb_t ball, int digits)
{
    assert(digits > 0 && digits <= 30);
    if (!arb_is_finite(ball))
        return (tc_enclosure){.known = false};
    tc_interval interval = tc_ball_interval(ball);
    tc_enclosure enclosure = {.known = true, .lower = interval.lower, .upper = interval.upper};
    MPFR_DECL_INIT(lower, TC_PRECISION);
    MPFR_DECL_INIT(upper, TC_PRECISION);
    arb_get_interval_mpfr(lower, upper, ball);
    mpfr_snprintf(enclosure.lower_text, TC_BOUND_SIZE, "%.*RDg", digits, lower);
    mpfr_snprintf(enclosure.upper_text, TC_BOUND_SIZE, "%.*RUg", digits, upper);
    return enclosure;
}
