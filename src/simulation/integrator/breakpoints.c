/* A breakpoint at T leads to one at T + d for each constant delay d, which is known in advance. For
 * a delay that varies it leads to one wherever t - d crosses T, which events.c locates. */
#include "simulation/integrator/breakpoints.h"

/* A jump in a higher derivative does not show in the error of a step. */
enum { HIGHEST_ORDER = 6 };

/* With m delays there are (m + k)! / (m! k!) sums of at most k. */
int tc_breakpoints_depth(const tc_breakpoints *b, int order, double most)
{
    int delays = b->delay_count + b->varying;
    double sums = delays + 1;
    int depth = 1;
    while ((order + depth) * (1 - b->roughness) < HIGHEST_ORDER &&
           (sums *= 1 + delays / (depth + 1.0)) <= most)
        depth++;
    return depth;
}

static void push(tc_breakpoints *b, tc_breakpoint point)
{
    if (!TC_RESERVE(b->arena, b->ahead, b->capacity, b->count + 1))
        return;
    int k = b->count++;
    for (; k > 0 && point.time < b->ahead[(k - 1) / 2].time; k = (k - 1) / 2)
        b->ahead[k] = b->ahead[(k - 1) / 2];
    b->ahead[k] = point;
}

static void pop(tc_breakpoints *b)
{
    tc_breakpoint last = b->ahead[--b->count];
    int k = 0;
    for (int child = 1; child < b->count; child = 2 * k + 1) {
        child += child + 1 < b->count && b->ahead[child + 1].time < b->ahead[child].time;
        if (last.time <= b->ahead[child].time)
            break;
        b->ahead[k] = b->ahead[child];
        k = child;
    }
    b->ahead[k] = last;
}

int tc_breakpoints_reach(tc_breakpoints *b, double time)
{
    int depth = -1;
    for (; b->count > 0 && (b->ahead->time < time || tc_same_time(b->ahead->time, time)); pop(b))
        depth = b->ahead->depth > depth ? b->ahead->depth : depth;
    return depth;
}

/* The number of passed breakpoints at or before a time. */
static int count_until(const tc_breakpoints *b, double time)
{
    int low = 0;
    for (int high = b->passed_count; low < high;) {
        int middle = (low + high) / 2;
        if (b->passed[middle].time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void record(tc_breakpoints *b, tc_breakpoint present, double oldest)
{
    int forgotten = count_until(b, oldest) - 1;
    if (2 * forgotten > b->passed_count) {
        b->passed_count -= forgotten;
        memmove(b->passed, b->passed + forgotten, (size_t)b->passed_count * sizeof *b->passed);
    }
    if (TC_RESERVE(b->arena, b->passed, b->passed_capacity, b->passed_count + 1))
        b->passed[b->passed_count++] = present;
}

void tc_breakpoints_pass(tc_breakpoints *b, tc_breakpoint present, double oldest)
{
    if (present.depth <= 0)
        return;
    if (b->varying > 0)
        record(b, present, oldest);
    for (int k = 0; k < b->delay_count; k++)
        if (!tc_same_time(present.time + b->delays[k], present.time))
            push(b, (tc_breakpoint){present.time + b->delays[k], present.depth - 1});
}

int tc_breakpoints_cross(const tc_breakpoints *b, tc_lag *lag, double time)
{
    int before = count_until(b, lag->earliest);
    int after = count_until(b, time);
    int depth = 0;
    for (int k = before < after ? before : after; k < before || k < after; k++)
        depth = b->passed[k].depth > depth ? b->passed[k].depth : depth;
    lag->earliest = after > 0 ? b->passed[after - 1].time : -INFINITY;
    lag->latest = after < b->passed_count ? b->passed[after].time : INFINITY;
    return depth - 1;
}
