/* The roots of a model with diffusion are those of all its modes in space. Each mode is solved by
 * itself, up to the first past which none can have a root right of the line. A model with no domain
 * has only mode 0. */
#include "spectrum/spectrum.h"

enum { MOST_MODES = 20000 };
static const double BEHIND_LAST_ROOT = 0.013; /* of the spacing: where the list of roots ends */

/* Moves *mode on to the first that may have a root right of the line. False if there is none. */
static bool next_mode(tc_characteristic *delta, double line, int *mode)
{
    for (; *mode < MOST_MODES && !tc_mode_is_free_of_roots(delta, line, *mode, true); ++*mode)
        if (!tc_mode_is_free_of_roots(delta, line, *mode, false))
            return true;
    return *mode >= MOST_MODES;
}

tc_status tc_spectrum_count(tc_spectrum *w, double line, int *count)
{
    const tc_model *model = w->delta->system->model;
    if (model->boundary == TC_NO_DOMAIN)
        return tc_mode_count(w, line, count);
    if (line <= w->delta->essential)
        return TC_TOO_LARGE;
    *count = 0;
    for (int mode = tc_first_mode(model), part = 0; next_mode(w->delta, line, &mode); mode++) {
        w->delta->mode = mode;
        TC_TRY(mode < MOST_MODES ? tc_mode_count(w, line, &part) : TC_TOO_LARGE);
        *count += part;
    }
    return TC_OK;
}

/* Finds the roots of the present mode, starting from its share of those in w->previous. */
static tc_status add_mode(tc_spectrum *w, int wanted, double line, tc_roots *roots)
{
    tc_roots *part = &w->of_mode;
    if (!TC_RESERVE(w->arena, part->items, part->capacity, w->previous.count))
        return TC_NO_MEMORY;
    part->count = 0;
    for (int k = 0; k < w->previous.count; k++)
        if (w->previous.items[k].mode == w->delta->mode)
            part->items[part->count++] = w->previous.items[k];
    TC_TRY(tc_mode_find(w, wanted, line, part));
    if (!TC_RESERVE(w->arena, roots->items, roots->capacity, roots->count + part->count))
        return TC_NO_MEMORY;
    for (int k = 0; k < part->count; k++)
        tc_roots_insert(roots, part->items[k]);
    roots->left_edge = tc_max(roots->left_edge, part->left_edge);
    return TC_OK;
}

/* The line right of which later modes matter, or -INFINITY while any of their roots does. */
static double edge_of(const tc_spectrum *w, int wanted, double line, const tc_roots *roots)
{
    if (roots->count < wanted)
        return roots->left_edge;
    if (wanted > 0)
        line = tc_min(line, creal(roots->items[wanted - 1].value) -
                                BEHIND_LAST_ROOT * tc_spectrum_spacing(w));
    return tc_max(line, roots->left_edge);
}

static tc_status find_in_all_modes(tc_spectrum *w, int wanted, double line, tc_roots *roots)
{
    if (!TC_RESERVE(w->arena, w->previous.items, w->previous.capacity, roots->count))
        return TC_NO_MEMORY;
    for (w->previous.count = 0; w->previous.count < roots->count; w->previous.count++)
        w->previous.items[w->previous.count] = roots->items[w->previous.count];
    roots->count = roots->nodes = 0;
    roots->left_edge = -INFINITY;
    double step_limit = INFINITY;
    double edge = edge_of(w, wanted, line, roots);
    for (int mode = tc_first_mode(w->delta->system->model);
         isinf(edge) || next_mode(w->delta, edge, &mode); mode++) {
        w->delta->mode = mode;
        if (mode >= MOST_MODES)
            return TC_UNCERTAIN;
        TC_TRY(isinf(edge) ? add_mode(w, wanted, line, roots) : add_mode(w, 0, edge, roots));
        step_limit = tc_min(step_limit, w->step_limit);
        edge = edge_of(w, wanted, line, roots);
    }
    while (roots->count > 0 && creal(roots->items[roots->count - 1].value) <= edge)
        roots->count--;
    roots->left_edge = edge;
    w->step_limit = step_limit;
    return TC_OK;
}

tc_status tc_spectrum_find(tc_spectrum *w, int wanted, double line, tc_roots *roots)
{
    if (!(w->delta->essential < line))
        return TC_UNCERTAIN;
    return w->delta->system->model->boundary == TC_NO_DOMAIN
               ? tc_mode_find(w, wanted, line, roots)
               : find_in_all_modes(w, wanted, line, roots);
}
