/* A trapezoidal decomposition. Vertical lines through every end and every intersection of the
 * segments cut the plane into slabs, within which the segments keep their order. The gaps between
 * them are trapezoids, and those that share part of a side belong to one face. The plane is sheared
 * very slightly, so that a vertical line of the chart is no special case. */
#include "continuation/chart/arrangement.h"

#include <stdlib.h>

#include "base/dense.h"

static const double SHEAR = 1.0371e-4;
static const double NO_HEIGHT = 1e-8; /* rounding, at the end of a steep segment */

/* The state of the sweep from left to right. */
typedef struct sweep {
    double *cuts;
    int cut_count, cut_capacity;
    int *active, active_count; /* the segments in the slab, from the bottom up */
    int *open, open_count;     /* the trapezoids of the last slab */
    int *opening;              /* and of this one */
} sweep;

static tc_place sheared(tc_place place)
{
    return (tc_place){place.x + SHEAR * place.y, place.y};
}

void tc_arrangement_add(tc_arrangement *a, tc_place from, tc_place to, double error)
{
    tc_segment made = {sheared(from), sheared(to), error, -1};
    if (made.to.x < made.from.x)
        TC_SWAP(tc_place, made.from, made.to);
    if (made.from.x < made.to.x &&
        TC_RESERVE(a->arena, a->segments, a->segment_capacity, a->segment_count + 1))
        a->segments[a->segment_count++] = made;
}

static double height_at(const tc_segment *s, double x)
{
    return s->from.y + (s->to.y - s->from.y) * ((x - s->from.x) / (s->to.x - s->from.x));
}

static int compare_numbers(const void *a, const void *b)
{
    return tc_sign(*(const double *)a - *(const double *)b);
}

static int compare_segments(const void *a, const void *b)
{
    return tc_sign(((const tc_segment *)a)->from.x - ((const tc_segment *)b)->from.x);
}

static void add_cut(sweep *s, double x, tc_arena *arena)
{
    if (TC_RESERVE(arena, s->cuts, s->cut_capacity, s->cut_count + 1))
        s->cuts[s->cut_count++] = x;
}

/* The segments are sorted by their left ends. */
static void find_cuts(const tc_arrangement *a, sweep *s)
{
    const tc_segment *end = a->segments + a->segment_count;
    for (const tc_segment *p = a->segments; p < end; p++) {
        add_cut(s, p->from.x, a->arena);
        add_cut(s, p->to.x, a->arena);
        for (const tc_segment *q = p + 1; q < end && q->from.x < p->to.x; q++) {
            double right = tc_min(p->to.x, q->to.x);
            double before = height_at(p, q->from.x) - q->from.y;
            double after = height_at(p, right) - height_at(q, right);
            if (before * after < 0)
                add_cut(s, q->from.x + (right - q->from.x) * before / (before - after), a->arena);
        }
    }
}

/* Drops the segments that end before the slab, and sorts the others, which are nearly in order. */
static void order_active(const tc_arrangement *a, sweep *s, double left, double right)
{
    double middle = (left + right) / 2;
    int kept = 0;
    for (int k = 0; k < s->active_count; k++) {
        int segment = s->active[k];
        if (a->segments[segment].to.x <= left)
            continue;
        double y = height_at(&a->segments[segment], middle);
        int j = kept++;
        for (; j > 0 && height_at(&a->segments[s->active[j - 1]], middle) > y; j--)
            s->active[j] = s->active[j - 1];
        s->active[j] = segment;
    }
    s->active_count = kept;
}

/* During the sweep, `face` points to an earlier trapezoid of the same face, or to itself. */
static int first_of_face(tc_trapezoid *all, int k)
{
    while (all[k].face != k)
        k = all[k].face = all[all[k].face].face;
    return k;
}

/* Joins a new trapezoid to those of the last slab that it touches. */
static void join_leftwards(tc_arrangement *a, const sweep *s, int index)
{
    tc_trapezoid *all = a->trapezoids;
    tc_trapezoid *t = &all[index];
    for (int k = 0; k < s->open_count; k++) {
        tc_trapezoid *last = &all[s->open[k]];
        if (last->x[1] != t->x[0] ||
            tc_min(last->high[1], t->high[0]) - tc_max(last->low[1], t->low[0]) < NO_HEIGHT)
            continue;
        int one = first_of_face(all, s->open[k]);
        int other = first_of_face(all, index);
        all[one].face = all[other].face = one < other ? one : other;
        if (fabs(last->low[1] - t->low[0]) + fabs(last->high[1] - t->high[0]) < NO_HEIGHT) {
            last->next = index;
            t->continues = true;
        }
    }
}

/* A gap between the same two segments as in the last slab lengthens its trapezoid. */
static tc_status fill_slab(tc_arrangement *a, sweep *s, double left, double right)
{
    if (!TC_RESERVE(a->arena, a->trapezoids, a->capacity, a->count + s->active_count))
        return TC_NO_MEMORY;
    int first_new = a->count;
    for (int k = 0; k + 1 < s->active_count; k++) {
        tc_segment *bottom = &a->segments[s->active[k]];
        const tc_segment *top = &a->segments[s->active[k + 1]];
        if (bottom->above < 0 || a->trapezoids[bottom->above].top != s->active[k + 1] ||
            a->trapezoids[bottom->above].x[1] != left) {
            bottom->above = a->count++;
            a->trapezoids[bottom->above] =
                (tc_trapezoid){.x = {left},
                               .low = {height_at(bottom, left)},
                               .high = {height_at(top, left)},
                               .error = tc_min(bottom->error, top->error),
                               .top = s->active[k + 1],
                               .face = bottom->above,
                               .next = -1};
        }
        tc_trapezoid *t = &a->trapezoids[s->opening[k] = bottom->above];
        t->x[1] = right;
        t->low[1] = height_at(bottom, right);
        t->high[1] = height_at(top, right);
    }
    for (int k = first_new; k < a->count; k++)
        join_leftwards(a, s, k);
    TC_SWAP(int *, s->open, s->opening);
    s->open_count = s->active_count - 1;
    return TC_OK;
}

tc_status tc_arrangement_build(tc_arrangement *a)
{
    static const tc_place corners[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    for (int k = 0; k < 4; k++)
        tc_arrangement_add(a, corners[k], corners[(k + 1) % 4], 0);
    sweep s = {.active = TC_NEW(a->arena, int, a->segment_count),
               .open = TC_NEW(a->arena, int, a->segment_count),
               .opening = TC_NEW(a->arena, int, a->segment_count)};
    if (a->arena->failed)
        return TC_NO_MEMORY;
    qsort(a->segments, (size_t)a->segment_count, sizeof *a->segments, compare_segments);
    find_cuts(a, &s);
    if (a->arena->failed || !s.cuts)
        return TC_NO_MEMORY;
    qsort(s.cuts, (size_t)s.cut_count, sizeof *s.cuts, compare_numbers);
    for (int k = 0, entered = 0; k + 1 < s.cut_count; k++) {
        if (s.cuts[k] == s.cuts[k + 1])
            continue;
        while (entered < a->segment_count && a->segments[entered].from.x <= s.cuts[k])
            s.active[s.active_count++] = entered++;
        order_active(a, &s, s.cuts[k], s.cuts[k + 1]);
        if (fill_slab(a, &s, s.cuts[k], s.cuts[k + 1]) != TC_OK)
            return TC_NO_MEMORY;
    }
    for (int k = 0; k < a->count; k++) {
        int earlier = a->trapezoids[k].face;
        a->trapezoids[k].face = earlier == k ? a->faces++ : a->trapezoids[earlier].face;
    }
    return TC_OK;
}

int tc_arrangement_face(const tc_arrangement *a, tc_place place)
{
    place = sheared(place);
    for (const tc_trapezoid *t = a->trapezoids; t < a->trapezoids + a->count && t->x[0] <= place.x;
         t++) {
        if (place.x > t->x[1])
            continue;
        double part = (place.x - t->x[0]) / (t->x[1] - t->x[0]);
        if (place.y > t->low[0] + part * (t->low[1] - t->low[0]) &&
            place.y < t->high[0] + part * (t->high[1] - t->high[0]))
            return t->face;
    }
    return -1;
}

double tc_arrangement_clearance(const tc_arrangement *a, tc_place place)
{
    double least = tc_min(tc_min(place.x, 1 - place.x), tc_min(place.y, 1 - place.y));
    place = sheared(place);
    for (const tc_segment *s = a->segments; s < a->segments + a->segment_count; s++) {
        if (tc_max(s->from.x - place.x, place.x - s->to.x) - s->error > least)
            continue;
        tc_place along = {s->to.x - s->from.x, s->to.y - s->from.y};
        tc_place off = {place.x - s->from.x, place.y - s->from.y};
        double part = (off.x * along.x + off.y * along.y) / (along.x * along.x + along.y * along.y);
        part = tc_min(tc_max(part, 0), 1);
        off = (tc_place){off.x - part * along.x, off.y - part * along.y};
        least = tc_min(least, sqrt(off.x * off.x + off.y * off.y) - s->error);
    }
    return least;
}

tc_place tc_trapezoid_centre(const tc_trapezoid *t)
{
    double y = (t->low[0] + t->low[1] + t->high[0] + t->high[1]) / 4;
    return (tc_place){(t->x[0] + t->x[1]) / 2 - SHEAR * y, y};
}
