/* The curves are taken as polygons. A chord of length h between corners that turn by an angle a is
 * within about h a / 4 of its arc, and a sample belongs to a face only if it is further than that
 * from every chord. */
#include "continuation/chart/regions.h"

#include <stdlib.h>

static const double SAGITTA = 1.0 / 3; /* the factor in that bound, with room to spare */
static const double SAME_PLACE = 1e-9;

/* Curves meet at their ends and special points, but only to rounding. A small cross there closes
 * the gap. It is wider where a curve ends on a limit, whose chords have this error, or stops a
 * little short of a fold, as a fractional Hopf curve does. */
static const double CROSS = 1e-6, WIDE_CROSS = 2e-3, LIMIT_ERROR = 1e-3;

static double cross_at(tc_end end)
{
    return end == TC_END_ZERO_FREQUENCY || end == TC_END_CORNER || end == TC_END_ESSENTIAL ||
                   end == TC_END_ZERO_DELAY
               ? WIDE_CROSS
               : CROSS;
}

static tc_place place_of(const tc_window *window, const tc_branch_point *point)
{
    const tc_scan *ranges = window->ranges;
    return (tc_place){(point->values[0] - ranges[0].from) / (ranges[0].to - ranges[0].from),
                      (point->values[1] - ranges[1].from) / (ranges[1].to - ranges[1].from)};
}

static tc_complex chord(tc_place from, tc_place to)
{
    return tc_complex_of(to.x - from.x, to.y - from.y);
}

/* The angle by which a polygon turns at corner k; 0 at its ends. */
static double turn_at(const tc_place *corners, int count, int k)
{
    if (k == 0 || k == count - 1)
        return 0;
    return fabs(carg(chord(corners[k], corners[k + 1]) / chord(corners[k - 1], corners[k])));
}

static void add_cross(tc_arrangement *a, tc_place at, double arm)
{
    for (int slope = -1; slope <= 1; slope += 2)
        tc_arrangement_add(a, (tc_place){at.x - arm, at.y - slope * arm},
                           (tc_place){at.x + arm, at.y + slope * arm}, arm);
}

static void add_curve(tc_arrangement *a, const tc_window *window, const tc_branch *branch)
{
    tc_place *corners = TC_NEW(a->arena, tc_place, branch->count);
    int count = 0;
    for (int k = 0; corners && k < branch->count; k++) {
        tc_place place = place_of(window, &branch->points[k]);
        if (k == 0 || k == branch->count - 1)
            add_cross(a, place, cross_at(branch->ends[k > 0]));
        else if (branch->points[k].special != TC_AT_REGULAR)
            add_cross(a, place, CROSS);
        if (count == 0 || cabs(chord(corners[count - 1], place)) > SAME_PLACE)
            corners[count++] = place;
    }
    for (int k = 0; k + 1 < count; k++) {
        double turn = tc_max(turn_at(corners, count, k), turn_at(corners, count, k + 1));
        tc_arrangement_add(a, corners[k], corners[k + 1],
                           SAME_PLACE + SAGITTA * turn * cabs(chord(corners[k], corners[k + 1])));
    }
}

/* The equilibrium that is followed from the base point speaks for a face before any other. */
static bool is_better(const tc_placed_sample *a, const tc_placed_sample *b)
{
    int rank = (a->sample.state != NULL) - (b->sample.state != NULL) + b->sample.switched -
               a->sample.switched;
    return rank != 0 ? rank > 0 : a->clearance > b->clearance;
}

static void place_sample(tc_partition *p, int index)
{
    tc_placed_sample *s = &p->samples[index];
    s->clearance = tc_arrangement_clearance(&p->arrangement, s->sample.place);
    s->face = s->clearance > 0 ? tc_arrangement_face(&p->arrangement, s->sample.place) : -1;
    if (s->face >= 0 && (p->best[s->face] < 0 || is_better(s, &p->samples[p->best[s->face]])))
        p->best[s->face] = index;
}

tc_status tc_partition_sample(tc_partition *p, tc_place place, bool matters)
{
    if (!TC_RESERVE(p->sampler->solver->arena, p->samples, p->capacity, p->count + 1))
        return TC_NO_MEMORY;
    p->samples[p->count] = (tc_placed_sample){0};
    TC_TRY(tc_sampler_take(p->sampler, place, matters, &p->samples[p->count].sample));
    place_sample(p, p->count++);
    return TC_OK;
}

/* Gives each face with no sample one at the clearest centre of its trapezoids. */
static tc_status sample_empty_faces(tc_partition *p)
{
    const tc_arrangement *a = &p->arrangement;
    double *clearances = TC_NEW(&p->arena, double, a->faces);
    tc_place *places = TC_NEW(&p->arena, tc_place, a->faces);
    TC_TRY(tc_arena_status(&p->arena));
    for (const tc_trapezoid *t = a->trapezoids; t < a->trapezoids + a->count; t++) {
        double room = (t->high[0] + t->high[1] - t->low[0] - t->low[1]) / 4 - t->error;
        if (p->best[t->face] >= 0 || room <= clearances[t->face])
            continue;
        double clearance = tc_arrangement_clearance(a, tc_trapezoid_centre(t));
        if (clearance > clearances[t->face]) {
            clearances[t->face] = clearance;
            places[t->face] = tc_trapezoid_centre(t);
        }
    }
    for (int face = 0; face < a->faces; face++)
        if (clearances[face] > 0)
            TC_TRY(tc_partition_sample(p, places[face], true));
    return TC_OK;
}

tc_status tc_partition_update(tc_partition *p, const tc_diagram *diagram)
{
    tc_arena_release(&p->arena);
    p->arrangement = (tc_arrangement){.arena = &p->arena};
    for (int b = 0; b < diagram->count; b++)
        add_curve(&p->arrangement, &diagram->window, &diagram->branches[b]);
    for (const tc_segment *s = p->limits; s && s < p->limits + p->limit_count; s++) {
        tc_arrangement_add(&p->arrangement, s->from, s->to, LIMIT_ERROR);
        add_cross(&p->arrangement, s->from, CROSS);
        add_cross(&p->arrangement, s->to, CROSS);
    }
    TC_TRY(tc_arrangement_build(&p->arrangement));
    if (!(p->best = TC_NEW(&p->arena, int, p->arrangement.faces)))
        return TC_NO_MEMORY;
    for (int face = 0; face < p->arrangement.faces; face++)
        p->best[face] = -1;
    for (int k = 0; k < p->count; k++)
        place_sample(p, k);
    return sample_empty_faces(p);
}

bool tc_partition_disagrees(const tc_partition *p, const tc_placed_sample *s)
{
    if (s->face < 0)
        return false;
    const tc_sample *best = &p->samples[p->best[s->face]].sample;
    return tc_sample_counts(p->sampler, best) && tc_sample_counts(p->sampler, &s->sample) &&
           best->unstable >= 0 && s->sample.unstable >= 0 && best->unstable != s->sample.unstable;
}

static tc_chart_region region_of(const tc_partition *p, int face)
{
    const tc_sample *best = &p->samples[p->best[face]].sample;
    tc_chart_region region = {*best, .clearance = p->samples[p->best[face]].clearance,
                              .face = face};
    for (const tc_placed_sample *s = p->samples; s < p->samples + p->count; s++) {
        const tc_sample *other = &s->sample;
        if (s->face != face || !other->state || other->switched != best->switched ||
            (other->unstable == best->unstable && other->feasible == best->feasible))
            continue;
        region.inside.unstable = -1;
        region.is_mixed |=
            tc_sample_counts(p->sampler, other) || tc_sample_counts(p->sampler, best);
    }
    return region;
}

static int compare_regions(const void *first, const void *second)
{
    const tc_chart_region *a = first;
    const tc_chart_region *b = second;
    int differences[] = {b->inside.feasible - a->inside.feasible,
                         (a->inside.unstable < 0) - (b->inside.unstable < 0),
                         a->inside.unstable - b->inside.unstable};
    for (int k = 0; k < 3; k++)
        if (differences[k] != 0)
            return differences[k];
    return a->face - b->face;
}

tc_status tc_partition_conclude(tc_partition *p, tc_chart *chart, tc_arena *arena)
{
    const tc_arrangement *a = &p->arrangement;
    tc_chart made = {
        .arrangement = {.trapezoids = TC_COPY(arena, tc_trapezoid, a->trapezoids, a->count),
                        .count = a->count,
                        .faces = a->faces},
        .regions = TC_NEW(arena, tc_chart_region, a->faces),
        .samples = p->count,
        .limits = p->limits,
        .limit_count = p->limit_count,
        .base_is_feasible = p->sampler->base_is_feasible};
    TC_TRY(tc_arena_status(arena));
    for (int face = 0; face < a->faces; face++) {
        if (p->best[face] < 0)
            continue;
        made.regions[made.count] = region_of(p, face);
        tc_sample *inside = &made.regions[made.count++].inside;
        if (inside->state)
            inside->state =
                TC_COPY(arena, double, inside->state, p->sampler->solver->model->states);
    }
    qsort(made.regions, (size_t)made.count, sizeof *made.regions, compare_regions);
    *chart = made;
    return tc_arena_status(arena);
}
