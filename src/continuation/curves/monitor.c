#include "continuation/curves/monitor.h"

#include "hopf/crossing_test.h"

tc_monitor tc_monitor_new(tc_curve_system *locus, tc_solver *solver)
{
    return (tc_monitor){.locus = locus,
                        .solver = solver,
                        .here.others = tc_scan_point_new(solver),
                        .next.others = tc_scan_point_new(solver),
                        .probe.others = tc_scan_point_new(solver)};
}

static bool copy_roots(const tc_roots *from, tc_roots *to, tc_arena *arena)
{
    if (!TC_RESERVE(arena, to->items, to->capacity, from->count))
        return false;
    for (int k = 0; k < from->count; k++)
        to->items[k] = from->items[k];
    to->count = from->count;
    to->left_edge = from->left_edge;
    return true;
}

/* Takes out the `weight` roots that are nearest to +- i omega. */
static void remove_nearest(tc_roots *roots, double omega, int weight)
{
    tc_complex target = tc_complex_of(0, omega);
    while (weight > 0 && roots->count > 0) {
        tc_root *nearest = roots->items;
        tc_root *end = roots->items + roots->count;
        for (tc_root *root = roots->items; root < end; root++)
            if (tc_abs1(root->value - target) < tc_abs1(nearest->value - target))
                nearest = root;
        weight -= cimag(nearest->value) > 0 ? 2 : 1;
        if (--nearest->multiplicity == 0) {
            memmove(nearest, nearest + 1, (size_t)(end - nearest - 1) * sizeof *nearest);
            roots->count--;
        }
    }
}

/* A root that rests on the axis, as a conserved quantity makes one, would hide those that cross. */
static void remove_resting(tc_roots *roots)
{
    int kept = 0;
    for (int k = 0; k < roots->count; k++) {
        tc_root root = roots->items[k];
        if (tc_root_side(&root) != 0 || fabs(creal(root.rate)) > 1000 * root.noise)
            roots->items[kept++] = root;
    }
    roots->count = kept;
}

tc_status tc_monitor_see(tc_monitor *l, const tc_point *point, tc_sighting *sighting)
{
    tc_spectrum *spectrum = l->solver->spectrum;
    tc_roots *all = &sighting->all;
    tc_status status = tc_curve_system_linearize(l->locus, point, sighting->others.system);
    if (status != TC_OK)
        return status;
    if (!copy_roots(&l->here.all, all, l->solver->arena))
        return TC_NO_MEMORY;
    for (int k = 0; k < all->count; k++)
        all->items[k].value += point->s * all->items[k].rate;
    tc_spectrum_load(spectrum, sighting->others.system);
    status = tc_spectrum_find(spectrum, 0, -0.3 * tc_spectrum_spacing(spectrum), all);
    l->effort += all->count + 1;
    if (status != TC_OK)
        return status;
    if (!copy_roots(all, &sighting->others.roots, l->solver->arena))
        return TC_NO_MEMORY;
    remove_nearest(&sighting->others.roots, tc_curve_system_omega(l->locus, point->u),
                   l->locus->vectors);
    remove_resting(&sighting->others.roots);
    sighting->others.value = point->s;
    sighting->unstable = tc_roots_stability(&sighting->others.roots).unstable;
    return TC_OK;
}

void tc_sighting_forget(tc_sighting *sighting)
{
    sighting->all.count = sighting->others.roots.count = 0;
    sighting->unstable = -1;
}

static tc_root_motion passage_of(const tc_scan_point *a, const tc_scan_point *b, int k)
{
    const tc_root *root = &a->roots.items[k];
    if (a->partners[k] < 0)
        return tc_root_is_remote(root, b->value) ? TC_ROOT_CLEAR : TC_ROOT_UNCLEAR;
    const tc_root *partner = &b->roots.items[a->partners[k]];
    if (tc_root_side(root) == 0 && tc_root_side(partner) == 0)
        return TC_ROOT_RESTS;
    return tc_crossing_test(root, partner, b->value, false);
}

tc_status tc_monitor_judge(tc_monitor *l)
{
    tc_scan_point *a = &l->here.others;
    tc_scan_point *b = &l->next.others;
    if (b->value > tc_scan_point_phase_step(a, 1))
        return TC_UNCERTAIN;
    tc_status status = tc_scan_points_pair(a, b, l->solver->arena);
    int crossings = 0;
    for (int k = 0; status == TC_OK && k < a->roots.count; k++) {
        tc_root_motion passage = passage_of(a, b, k);
        crossings += passage != TC_ROOT_CLEAR && passage != TC_ROOT_RESTS;
        if (passage == TC_ROOT_UNCLEAR || passage == TC_ROOT_TURNS || crossings > 1)
            status = TC_UNCERTAIN;
    }
    for (int k = 0; status == TC_OK && k < b->roots.count; k++)
        if (b->partners[k] < 0 && !tc_root_is_remote(&b->roots.items[k], b->value))
            status = TC_UNCERTAIN;
    return status;
}

static void slow_down(tc_roots *roots, double factor)
{
    for (int k = 0; k < roots->count; k++)
        roots->items[k].rate /= factor;
}

void tc_monitor_move_on(tc_monitor *l, double length)
{
    tc_sighting left = l->here;
    l->here = l->next;
    l->next = left;
    l->here.others.value = 0;
    slow_down(&l->here.all, length);
    slow_down(&l->here.others.roots, length);
}

const tc_root *tc_sighting_root(const tc_sighting *sighting, int rank)
{
    const tc_roots *roots = &sighting->others.roots;
    for (int k = 0; k < roots->count; k++)
        if ((rank -= tc_root_weight(&roots->items[k])) < 0)
            return &roots->items[k];
    return NULL;
}

double tc_monitor_growth(void *lookout, const tc_point *point, int rank)
{
    tc_monitor *l = lookout;
    const tc_continuer *st = l->locus->stepper;
    const tc_sighting *sighting = point == &st->here ? &l->here : &l->next;
    if (point != &st->here && point != &st->next) {
        sighting = &l->probe;
        if (tc_monitor_see(l, point, &l->probe) != TC_OK)
            return NAN;
    }
    const tc_root *root = tc_sighting_root(sighting, rank);
    return root ? creal(root->value) : sighting->all.left_edge;
}
