/* What is gathered for the summary while a run goes on. */
#include "trajectory/summary.h"

enum { TAIL_BYTES = 1 << 21, FEWEST_PIECES = 2048 };

/* A state counts as negative when it is this many rounding errors below zero. */
static const double CLEARLY = 1000;

tc_status tc_watch_init(tc_watch *watch, const tc_integrator *integrator, tc_arena *arena)
{
    const tc_stepper *s = &integrator->stepper;
    int n = s->field.model->states;
    *watch = (tc_watch){.integrator = integrator,
                        .tail = {.arena = arena, .width = n},
                        .most_pieces = FEWEST_PIECES,
                        .peak = TC_NEW(arena, double, n),
                        .summary = {.fate = TC_FATE_FAILED,
                                    .period = NAN,
                                    .from = NAN,
                                    .to = NAN,
                                    .min = TC_NEW(arena, double, n),
                                    .max = TC_NEW(arena, double, n),
                                    .stability = {-1, -1},
                                    .negative_time = TC_NEW(arena, double, n)}};
    if (arena->failed)
        return TC_NO_MEMORY;
    while (watch->most_pieces * tc_piece_size(n) < TAIL_BYTES)
        watch->most_pieces *= 2;
    tc_summary *summary = &watch->summary;
    for (int i = 0; i < n; i++) {
        watch->peak[i] = fabs(s->y[i]);
        summary->min[i] = summary->max[i] = NAN;
        summary->negative_time[i] = NAN;
    }
    /* Memory costs time only where it is touched, and a tail that grew would touch thrice as much.
     */
    return tc_past_reserve(&watch->tail, watch->most_pieces) ? TC_OK : TC_NO_MEMORY;
}

static void check_sign(tc_watch *watch, const tc_piece *piece, int i)
{
    const tc_stepper *s = &watch->integrator->stepper;
    const double *c = piece->c[i];
    tc_summary *summary = &watch->summary;
    if (c[0] > fabs(c[1]) + fabs(c[2]) + fabs(c[3]) + fabs(c[4]))
        return;
    tc_extent extent = tc_extent_empty();
    tc_piece_extent(piece, i, piece->start, s->time, &extent);
    if (extent.min < -CLEARLY * tc_stepper_floor(s, i, piece->length))
        summary->negative_time[i] =
            c[0] > 0 ? tc_piece_crossing(piece, i, 0, piece->start, extent.min_time) : piece->start;
}

/* If the last two pieces of the tail are as good as one quartic, through five evenly spaced points,
 * they become that. Only pieces of like length are joined, or errors would add up step by step. */
static bool merge(tc_watch *watch)
{
    tc_past *tail = &watch->tail;
    tc_piece *merged = tc_past_piece(tail, tail->end);
    tc_piece *last = tc_past_piece(tail, tail->end - 2);
    const tc_piece *piece = tc_past_piece(tail, tail->end - 1);
    if (last->length > 1.5 * piece->length)
        return false;
    const tc_stepper *s = &watch->integrator->stepper;
    merged->start = last->start;
    merged->length = s->time - last->start;
    for (int i = 0; i < watch->tail.width; i++) {
        double y[2 * TC_PIECE_TERMS - 1];
        for (int k = 0; k < 2 * TC_PIECE_TERMS - 1; k++) {
            double time = merged->start + merged->length * k / 8;
            y[k] = tc_piece_value(time < piece->start ? last : piece, i, time) - last->c[i][0];
        }
        double *c = merged->c[i];
        c[0] = 0;
        c[1] = 16 * y[2] - 12 * y[4] + 16 * y[6] / 3 - y[8];
        c[2] = (-208 * y[2] + 228 * y[4] - 112 * y[6] + 22 * y[8]) / 3;
        c[3] = 96 * y[2] - 128 * y[4] + 224 * y[6] / 3 - 16 * y[8];
        c[4] = (-128 * y[2] + 192 * y[4] - 128 * y[6] + 32 * y[8]) / 3;
        for (int k = 1; k < 2 * TC_PIECE_TERMS - 1; k += 2)
            if (!(fabs(tc_quartic(c, k / 8.0) - y[k]) <= s->allowed[i]))
                return false;
        c[0] = last->c[i][0];
    }
    memcpy(last, merged, tc_piece_size(watch->tail.width));
    tail->end--;
    return true;
}

tc_status tc_watch_step(tc_watch *watch)
{
    const tc_integrator *it = watch->integrator;
    const tc_piece *piece = tc_integrator_piece(it);
    tc_past *tail = &watch->tail;
    for (int i = 0; i < tail->width; i++) {
        watch->peak[i] = tc_max(watch->peak[i], fabs(it->stepper.y[i]));
        if (it->stepper.field.history->positive[i] && isnan(watch->summary.negative_time[i]))
            check_sign(watch, piece, i);
    }
    if (it->stepper.time <= it->goal / 2)
        return TC_OK;
    if (tail->end - tail->first + 1 == watch->most_pieces)
        tail->first++;
    tc_piece *draft = tc_past_draft(tail);
    if (!draft)
        return TC_NO_MEMORY;
    memcpy(draft, piece, tc_piece_size(tail->width));
    tail->end++;
    /* A stiff run takes far more steps than its shape needs. */
    bool merging = !isnan(it->effort.stiff_time) && tc_past_draft(tail);
    while (merging && tail->end - tail->first > 1)
        merging = merge(watch);
    return TC_OK;
}
