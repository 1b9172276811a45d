#include "hopf/crossings.h"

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
                           .critical = -1,
                           .reached = scan.from,
                           .turns_negative = NAN};
}

static bool agree(double a, double b)
{
    return fabs(a - b) <= 1e-13 * fabs(a);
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
    while (k > 0 && comes_after(&list->items[k - 1], &crossing))
        k--;
    for (int j = k - 1; j >= 0 && agree(list->items[j].value, crossing.value); j--) {
        tc_crossing *twin = &list->items[j];
        if (agree(twin->omega, crossing.omega) && twin->direction == crossing.direction) {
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
        crossing->unstable_before = unstable;
        crossing->unstable_after = unstable += tc_crossing_change(crossing);
        if (list->critical < 0 && crossing->unstable_before == 0 && unstable > 0)
            list->critical = k;
    }
    return unstable;
}

bool tc_crossings_next_stable(const tc_crossings *list, int *cursor, double *from, double *to)
{
    while (*cursor <= list->count) {
        int k = (*cursor)++; /* the stretch that ends at crossing k */
        int unstable = k > 0 ? list->items[k - 1].unstable_after : list->unstable_at_start;
        *from = k > 0 ? list->items[k - 1].value : list->scan.from;
        *to = k < list->count ? list->items[k].value : list->reached;
        if (unstable == 0 && *from < *to)
            return true;
    }
    return false;
}
