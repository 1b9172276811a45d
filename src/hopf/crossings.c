#include "hopf/crossings.h"

/* Relative differences. Two real roots that cross where symmetric branches meet do so together, but
 * the Jacobian is singular there, and each is located less sharply than a Hopf point. */
static const double SIMULTANEOUS = 1e-13, SAME_BRANCH_POINT = 1e-8;

const char *tc_crossing_kind_name(tc_crossing_kind kind)
{
    static const char *const names[] = {"hopf", "steady", "tangent"};
    return names[kind];
}

void tc_crossings_reset(tc_crossings *list, tc_scan scan)
{
    *list = (tc_crossings){.scan = scan,
                           .items = list->items,
                           .capacity = list->capacity,
                           .states = list->states,
                           .state_capacity = list->state_capacity,
                           .infeasible = list->infeasible,
                           .infeasible_capacity = list->infeasible_capacity,
                           .critical = -1,
                           .reached = scan.from};
}

static bool agree(double a, double b)
{
    return fabs(a - b) <= SIMULTANEOUS * fabs(a);
}

/* Of simultaneous crossings the destabilizing come first, so no stable instant appears. */
static bool comes_after(const tc_crossing *a, const tc_crossing *b)
{
    return agree(a->value, b->value) ? a->direction < b->direction : a->value > b->value;
}

tc_status tc_crossings_add(tc_crossings *list, tc_crossing crossing, int states, const double *x,
                           tc_arena *arena)
{
    if (list->count == TC_MOST_CROSSINGS)
        return TC_TOO_LARGE;
    if (!TC_RESERVE(arena, list->items, list->capacity, list->count + 1) ||
        !TC_RESERVE(arena, list->states, list->state_capacity, list->state_count + states))
        return TC_NO_MEMORY;
    int k = list->count;
    if (k > 0 && crossing.omega == 0 && list->items[k - 1].omega == 0 &&
        fabs(crossing.value - list->items[k - 1].value) <= SAME_BRANCH_POINT * fabs(crossing.value))
        crossing.value = list->items[k - 1].value;
    while (k > 0 && comes_after(&list->items[k - 1], &crossing))
        k--;
    for (int j = k - 1; j >= 0 && agree(list->items[j].value, crossing.value); j--) {
        tc_crossing *twin = &list->items[j];
        if (agree(twin->omega, crossing.omega) && twin->direction == crossing.direction &&
            twin->mode == crossing.mode) {
            twin->multiplicity += crossing.multiplicity;
            return TC_OK;
        }
    }
    memmove(list->items + k + 1, list->items + k, (size_t)(list->count++ - k) * sizeof crossing);
    crossing.state = list->state_count;
    crossing.form = tc_normal_form_none();
    list->items[k] = crossing;
    tc_vector_copy(states, x, list->states + list->state_count);
    list->state_count += states;
    return TC_OK;
}

tc_status tc_crossings_add_infeasible(tc_crossings *list, double from, double to, tc_arena *arena)
{
    if (!TC_RESERVE(arena, list->infeasible, list->infeasible_capacity, list->infeasible_count + 1))
        return TC_NO_MEMORY;
    list->infeasible[list->infeasible_count++] = (tc_infeasible){from, to, NAN, NAN, -1};
    return TC_OK;
}

bool tc_crossings_all_infeasible(const tc_crossings *list)
{
    return list->infeasible_count == 1 && list->infeasible[0].from == list->scan.from &&
           list->infeasible[0].to >= list->reached;
}

/* The count just before the value `to`, if it was `unstable` just after `from` and no crossing is
 * listed between them. */
static int count_after_skips(const tc_crossings *list, double from, double to, int unstable)
{
    for (int k = 0; k < list->infeasible_count; k++)
        if (list->infeasible[k].skipped_to >= from && list->infeasible[k].skipped_to < to)
            unstable = list->infeasible[k].unstable_after_skip;
    return unstable;
}

int tc_crossings_tally(tc_crossings *list)
{
    /* A root that leaves the axis leftwards at the very start was unstable just before it. */
    int unstable = list->unstable_at_start;
    for (int k = 0; k < list->count && list->items[k].value == list->scan.from; k++)
        if (list->items[k].direction < 0)
            unstable -= tc_crossing_change(&list->items[k]);
    list->critical = -1;
    for (int k = 0; k < list->count; k++) {
        tc_crossing *crossing = &list->items[k];
        double previous = k > 0 ? crossing[-1].value : list->scan.from;
        bool counts = crossing->feasible || tc_crossings_all_infeasible(list);
        unstable = count_after_skips(list, previous, crossing->value, unstable);
        crossing->unstable_before = unstable;
        crossing->unstable_after = unstable += tc_crossing_change(crossing);
        if (list->critical < 0 && counts && crossing->unstable_before == 0 && unstable > 0)
            list->critical = k;
    }
    return unstable;
}

/* Cuts [*from, *to] down to its feasible part number `part`, which is the one that lies before the
 * infeasible stretch of that number. It may be left empty. */
static void cut_to_feasible(const tc_crossings *list, int part, double *from, double *to)
{
    if (part > 0)
        *from = tc_max(*from, list->infeasible[part - 1].to);
    if (part < list->infeasible_count && !tc_crossings_all_infeasible(list))
        *to = tc_min(*to, list->infeasible[part].from);
}

bool tc_crossings_next_stable(const tc_crossings *list, int *cursor, double *from, double *to)
{
    int parts = list->infeasible_count + 1;
    while (*cursor / parts <= list->count) {
        int k = *cursor / parts; /* the stretch that ends at crossing k */
        int unstable = k > 0 ? list->items[k - 1].unstable_after : list->unstable_at_start;
        double previous = k > 0 ? list->items[k - 1].value : list->scan.from;
        *from = previous;
        *to = k < list->count ? list->items[k].value : list->reached;
        cut_to_feasible(list, (*cursor)++ % parts, from, to);
        if (*from < *to && count_after_skips(list, previous, *from, unstable) == 0)
            return true;
    }
    return false;
}
