/* At each point the roots of the last are moved along their rates, corrected, and confirmed by
 * the argument principle. Those that define the curve are set aside. The others are paired
 * across the step, and the crossing test of hopf/ says what each has done. */
#include "continuation/curves/monitor.h"

#include "hopf/crossing_test.h"

/* Which roots are monitored. */
static const double SEARCH_DEPTH = 0.3;  /* how far left of the axis, in spacings of the roots */
static const double RESTING_RATE = 1000; /* the largest rate of a resting root, in errors */
static const double AT_ORIGIN = 1e-6;    /* in spacings: a root that is at a branch cut's end */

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

/* Takes out the `weight` roots of a mode that are nearest to +- i omega, and within `reach`. */
static void remove_nearest(tc_roots *roots, int mode, double omega, int weight, double reach)
{
    tc_complex target = tc_complex_of(0, omega);
    while (weight > 0) {
        tc_root *nearest = NULL;
        tc_root *end = roots->items + roots->count;
        for (tc_root *root = roots->items; root < end; root++)
            if (root->mode == mode && tc_abs1(root->value - target) <
                                          (nearest ? tc_abs1(nearest->value - target) : reach))
                nearest = root;
        if (!nearest)
            return;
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
        if (tc_root_side(&root) != 0 || fabs(creal(root.rate)) > RESTING_RATE * root.noise)
            roots->items[kept++] = root;
    }
    roots->count = kept;
}

tc_status tc_monitor_find_roots(tc_monitor *m, const tc_point *point, tc_root_set *set)
{
    tc_spectrum *spectrum = m->solver->spectrum;
    tc_roots *all = &set->all;
    TC_TRY(tc_curve_system_linearize(m->curve, point, set->others.system));
    if (!copy_roots(&m->here.all, all, m->solver->arena))
        return TC_NO_MEMORY;
    for (int k = 0; k < all->count; k++)
        all->items[k].value += point->s * all->items[k].rate;
    tc_spectrum_load(spectrum, set->others.system);
    m->is_obstructed = tc_is_past_counting(spectrum, m->curve->continuer->stepping.least_gap);
    if (m->is_obstructed)
        return TC_UNCERTAIN;
    double spacing = tc_spectrum_spacing(spectrum);
    double depth = tc_min(SEARCH_DEPTH * spacing, -spectrum->delta->essential / 2);
    tc_status status = tc_spectrum_find(spectrum, 0, -depth, all);
    /* A mode may come and go within a step, with no root near the axis at either end. */
    set->others.step_limit = m->solver->model->boundary ? spectrum->step_limit : INFINITY;
    m->cost += all->count + 1;
    if (status != TC_OK)
        return status;
    if (!copy_roots(all, &set->others.roots, m->solver->arena))
        return TC_NO_MEMORY;
    /* Rounding may move the zero root of a fractional equation off the principal sheet. */
    bool may_be_absent = spectrum->delta->has_cut && m->curve->vectors == 1;
    remove_nearest(&set->others.roots, m->curve->mode, tc_curve_system_omega(m->curve, point->u),
                   m->curve->vectors * m->multiplicity,
                   may_be_absent ? AT_ORIGIN * spacing : INFINITY);
    remove_resting(&set->others.roots);
    set->others.value = point->s;
    set->unstable = tc_roots_stability(&set->others.roots).unstable;
    return TC_OK;
}

static tc_root_motion motion_of(const tc_scan_point *a, const tc_scan_point *b, int k)
{
    bool rests = a->partners[k] >= 0 && tc_root_side(&a->roots.items[k]) == 0 &&
                 tc_root_side(&b->roots.items[a->partners[k]]) == 0;
    return rests || tc_leaves_branch_point(a, k, b->value - a->value)
               ? TC_ROOT_RESTS
               : tc_crossing_test(a, b, k, false);
}

tc_status tc_monitor_check_step(tc_monitor *m)
{
    tc_scan_point *a = &m->here.others;
    tc_scan_point *b = &m->next.others;
    if (b->value > tc_scan_point_phase_step(a, 1) || b->value > 2 * b->step_limit)
        return TC_UNCERTAIN;
    tc_status status = tc_scan_points_pair(a, b, m->solver->arena);
    int crossings = 0;
    for (int k = 0; status == TC_OK && k < a->roots.count; k++) {
        tc_root_motion motion = motion_of(a, b, k);
        crossings += motion != TC_ROOT_OFF_AXIS && motion != TC_ROOT_RESTS;
        if (motion == TC_ROOT_UNCLEAR || motion == TC_ROOT_TURNS || crossings > 1)
            status = TC_UNCERTAIN;
    }
    return status == TC_OK && !tc_new_roots_are_remote(a, b) ? TC_UNCERTAIN : status;
}

static void divide_rates(tc_roots *roots, double factor)
{
    for (int k = 0; k < roots->count; k++)
        roots->items[k].rate /= factor;
}

void tc_monitor_accept_step(tc_monitor *m, double length)
{
    TC_SWAP(tc_root_set, m->here, m->next);
    m->here.others.value = 0;
    divide_rates(&m->here.all, length);
    divide_rates(&m->here.others.roots, length);
}

int tc_root_set_unstable(const tc_root_set *set, int mode)
{
    int count = 0;
    for (int k = 0; k < set->others.roots.count; k++) {
        const tc_root *root = &set->others.roots.items[k];
        count += root->mode == mode && tc_root_side(root) > 0 ? tc_root_weight(root) : 0;
    }
    return count;
}

const tc_root *tc_root_set_at_rank(const tc_root_set *set, int mode, int rank)
{
    const tc_roots *roots = &set->others.roots;
    for (int k = 0; k < roots->count; k++)
        if (roots->items[k].mode == mode && (rank -= tc_root_weight(&roots->items[k])) < 0)
            return &roots->items[k];
    return NULL;
}

double tc_monitor_growth(void *monitor, const tc_point *point, int rank)
{
    tc_monitor *m = monitor;
    const tc_continuer *co = m->curve->continuer;
    const tc_root_set *set = point == &co->here ? &m->here : &m->next;
    if (point != &co->here && point != &co->next) {
        set = &m->trial;
        if (tc_monitor_find_roots(m, point, &m->trial) != TC_OK)
            return NAN;
    }
    const tc_root *root = tc_root_set_at_rank(set, m->mode, rank);
    return root ? creal(root->value) : set->all.left_edge;
}
