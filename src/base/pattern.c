#include "base/pattern.h"

#include <stdint.h>
#include <stdlib.h>

#include <suitesparse/btf.h>

#include "base/message.h"

static int compare_places(const void *first, const void *second)
{
    int64_t a = *(const int64_t *)first;
    int64_t b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

/* `places` are row + size * column, in order. */
static tc_status fill(tc_pattern *p, const int64_t *places, int count, tc_arena *arena)
{
    int n = p->size;
    p->rows = TC_NEW(arena, int, count);
    p->columns = TC_NEW(arena, int, count);
    p->by_rows = TC_NEW(arena, int, count);
    p->diagonal = TC_NEW(arena, int, n);
    p->starts = TC_NEW(arena, int, n + 1);
    p->row_starts = TC_NEW(arena, int, n + 2);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < count; k++) {
        if (k > 0 && places[k] == places[k - 1])
            continue;
        int row = p->rows[p->count] = (int)(places[k] % n);
        int column = p->columns[p->count] = (int)(places[k] / n);
        p->diagonal[column] = row == column ? p->count : p->diagonal[column];
        p->starts[column + 1] = ++p->count;
        p->row_starts[row + 2]++;
    }
    for (int i = 0; i < n; i++)
        p->row_starts[i + 2] += p->row_starts[i + 1];
    for (int slot = 0; slot < p->count; slot++)
        p->by_rows[p->row_starts[p->rows[slot] + 1]++] = slot;
    return TC_OK;
}

tc_status tc_pattern_make(tc_pattern *pattern, int size, int count, const int *rows,
                          const int *columns, tc_arena *arena)
{
    int total = rows ? count + size : size * size;
    int64_t *places = malloc((size_t)total * sizeof *places);
    *pattern = (tc_pattern){.size = size};
    if (!places) {
        arena->failed = true;
        return TC_NO_MEMORY;
    }
    for (int k = 0; k < total; k++)
        places[k] = !rows       ? k
                    : k < count ? rows[k] + (int64_t)size * columns[k]
                                : (k - count) * ((int64_t)size + 1);
    if (rows)
        qsort(places, (size_t)total, sizeof *places, compare_places);
    tc_status status = fill(pattern, places, total, arena);
    free(places);
    return status;
}

int tc_pattern_slot(const tc_pattern *pattern, int row, int column)
{
    int low = pattern->starts[column];
    for (int high = pattern->starts[column + 1]; high - low > 1;) {
        int middle = (low + high) / 2;
        *(pattern->rows[middle] > row ? &high : &low) = middle;
    }
    return pattern->rows[low] == row ? low : -1;
}

void tc_pattern_components(const tc_pattern *pattern, const bool *present, int *components,
                           int *scratch)
{
    int n = pattern->size;
    int *starts = scratch;
    int *order = starts + n + 1;
    int *ends = order + n;
    int *work = ends + n + 1;
    int *rows = work + 4 * n;
    starts[0] = 0;
    for (int slot = 0, count = 0; slot < pattern->count; slot++) {
        if (present[slot])
            rows[count++] = pattern->rows[slot];
        starts[pattern->columns[slot] + 1] = count;
    }
    int blocks = btf_strongcomp(n, starts, rows, NULL, order, ends, work);
    for (int b = 0; b < blocks; b++)
        for (int k = ends[b]; k < ends[b + 1]; k++)
            components[order[k]] = b;
}
