#include "proof/ball.h"

struct tc_ball_block {
    struct tc_ball_block *next;
    void *items;
    int count;
    void (*clear)(void *items, int index);
};

static void clear_real(void *items, int index)
{
    arb_clear((arb_ptr)items + index);
}

static void clear_complex(void *items, int index)
{
    acb_clear((acb_ptr)items + index);
}

static void clear_magnitude(void *items, int index)
{
    mag_clear((mag_ptr)items + index);
}

static void *new_block(tc_balls *balls, int count, size_t size, void (*clear)(void *, int))
{
    struct tc_ball_block *block = TC_NEW(&balls->arena, struct tc_ball_block, 1);
    void *items = tc_arena_alloc(&balls->arena, (size_t)count, size);
    if (!block || !items)
        return NULL;
    *block = (struct tc_ball_block){balls->blocks, items, count, clear};
    balls->blocks = block;
    return items;
}

arb_ptr tc_balls_real(tc_balls *balls, int count)
{
    arb_ptr items = new_block(balls, count, sizeof *items, clear_real);
    for (int k = 0; items && k < count; k++)
        arb_init(items + k);
    return items;
}

acb_ptr tc_balls_complex(tc_balls *balls, int count)
{
    acb_ptr items = new_block(balls, count, sizeof *items, clear_complex);
    for (int k = 0; items && k < count; k++)
        acb_init(items + k);
    return items;
}

mag_ptr tc_balls_magnitudes(tc_balls *balls, int count)
{
    mag_ptr items = new_block(balls, count, sizeof *items, clear_magnitude);
    for (int k = 0; items && k < count; k++)
        mag_init(items + k);
    return items;
}

void tc_balls_release(tc_balls *balls)
{
    for (struct tc_ball_block *block = balls->blocks; block; block = block->next)
        for (int k = 0; k < block->count; k++)
            block->clear(block->items, k);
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
    if (!arb_is_finite(ball))
        return (tc_enclosure){.known = false};
    tc_interval interval = tc_ball_interval(ball);
    tc_enclosure enclosure = {.known = true, .lower = interval.lower, .upper = interval.upper};
    mpfr_t lower;
    mpfr_t upper;
    mpfr_init2(lower, TC_PRECISION);
    mpfr_init2(upper, TC_PRECISION);
    arb_get_interval_mpfr(lower, upper, ball);
    mpfr_snprintf(enclosure.lower_text, TC_BOUND_SIZE, "%.*RDg", digits, lower);
    mpfr_snprintf(enclosure.upper_text, TC_BOUND_SIZE, "%.*RUg", digits, upper);
    mpfr_clear(lower);
    mpfr_clear(upper);
    return enclosure;
}
