/* A small backward error does not make a new equilibrium. It may be one that is known, a multiple
 * root found roughly, or a place so far out that f has underflowed or levelled off. */
#include "equilibrium/search.h"

enum { MOST_LISTED = 2000, MOST_SINGULAR_ALIKE = 3 };
static const double VANISHING = 1e-50;
/* Relative differences within which two solutions are one, and may be one multiple root. */
static const double SAME = 1e-9, NEARBY = 1e-3;
static const double INSENSITIVE = 1e-11; /* an equation's response to the states, over its size */
static const double UNDERFLOWED = 1e-280;

/* Sets to zero each component that no equation can tell from zero. Those that Newton's method has
 * left on their way to a multiple root at zero go together, since each may need the others to. */
static void drop_negligible(tc_steady *w, const double *parameters, double *x)
{
    for (int j = 0; j < w->model->states; j++)
        w->trial[j] = fabs(x[j]) < VANISHING ? 0 : x[j];
    tc_steady_try(w, parameters, x, NULL);
    tc_steady_factor_at(w, parameters, x);
    for (int j = 0, tries = 0; j < w->model->states && tries < TC_MAX_DENSE_STATES; j++) {
        double kept = x[j];
        if (kept == 0 || fabs(kept) > TC_SOLVED * w->state_scale[j])
            continue;
        x[j] = 0;
        tries++;
        if (tc_steady_evaluate(w, parameters, x) > TC_SOLVED)
            x[j] = kept;
    }
}

static bool has_underflowed(const tc_steady *w, const double *x)
{
    const tc_model *model = w->model;
    for (int i = 0; i < model->states; i++) {
        if (x[i] == 0 || w->row_scale[i] > UNDERFLOWED)
            continue;
        for (int k = model->jacobian.fixed; k < model->jacobian.length; k++)
            if (model->jacobian.steps[k].op == TC_OP_EXP && w->registers[k] < UNDERFLOWED)
                return true;
    }
    return false;
}

/* Whether some equation holds only as 1 - x/(1 + x) does at huge x: it no longer feels the states,
 * and holds at 2x just as well. */
static bool has_levelled_off(tc_steady *w, const double *parameters, const double *x)
{
    int n = w->model->states;
    int insensitive = -1;
    double *sensitivity = w->trial;
    tc_vector_zero(n, sensitivity);
    for (int e = 0; e < w->model->entries; e++) {
        tc_entry at = w->model->entry_list[e];
        sensitivity[at.row] += fabs(w->registers[w->model->jacobian.outputs[n + e]]) *
                               (x[at.column] == 0 ? w->state_scale[at.column] : fabs(x[at.column]));
    }
    for (int i = 0; i < n; i++)
        if (sensitivity[i] < INSENSITIVE * w->row_scale[i])
            insensitive = i;
    bool moved = false;
    for (int j = 0; j < n; j++) {
        w->trial[j] = 2 * x[j];
        moved |= x[j] != 0;
    }
    if (insensitive < 0 || !moved)
        return false;
    tc_steady_evaluate(w, parameters, w->trial);
    return !(fabs(w->f[insensitive]) > TC_SOLVED * w->row_scale[insensitive]);
}

/* The largest relative difference between components. */
static double difference(int n, const double *a, const double *b)
{
    double largest = 0;
    for (int j = 0; j < n; j++)
        if (a[j] != b[j])
            largest = tc_max(largest, fabs(a[j] - b[j]) / tc_max(fabs(a[j]), fabs(b[j])));
    return largest;
}

/* A multiple root is found only roughly; then f vanishes between two finds of it. */
static bool vanishes_between(tc_steady *w, const double *parameters, const double *a,
                             const double *b)
{
    for (int j = 0; j < w->model->states; j++)
        w->trial[j] = a[j] + 0.381966 * (b[j] - a[j]);
    return tc_steady_evaluate(w, parameters, w->trial) <= 50 * DBL_EPSILON;
}

static bool same_zeros(int n, const double *a, const double *b)
{
    for (int j = 0; j < n; j++)
        if ((a[j] == 0) != (b[j] == 0))
            return false;
    return true;
}

static bool is_known(tc_steady *w, const double *parameters, tc_equilibrium candidate,
                     tc_equilibria *found)
{
    int n = w->model->states;
    int alike = 0;
    for (int k = 0; k < found->count; k++) {
        tc_equilibrium *known = &found->items[k];
        double apart = difference(n, known->state, candidate.state);
        if (apart <= SAME)
            return true;
        if (apart <= NEARBY && vanishes_between(w, parameters, known->state, candidate.state))
            return known->singular = true;
        alike += known->singular && same_zeros(n, known->state, candidate.state);
    }
    bool enough =
        found->count == MOST_LISTED || (candidate.singular && alike >= MOST_SINGULAR_ALIKE);
    found->partial |= enough;
    return enough;
}

static bool comes_before(int n, const double *a, const double *b)
{
    for (int j = 0; j < n; j++)
        if (difference(1, a + j, b + j) > SAME)
            return a[j] < b[j];
    return false;
}

static bool is_inside(int n, tc_box box, const double *x)
{
    for (int j = 0; j < n; j++) {
        double slack = 1e-12 * fabs(x[j]);
        if (x[j] + slack < box.lower[j] || x[j] - slack > box.upper[j])
            return false;
    }
    return true;
}

void tc_equilibria_collect(tc_steady *w, const double *parameters, tc_box box, double *x,
                           tc_equilibria *found, tc_arena *arena)
{
    int n = w->model->states;
    drop_negligible(w, parameters, x);
    tc_steady_factor_at(w, parameters, x);
    tc_equilibrium candidate = {x, w->singular, tc_steady_is_saddle(w), -1, -1};
    if (!is_inside(n, box, x) || has_underflowed(w, x) || has_levelled_off(w, parameters, x) ||
        is_known(w, parameters, candidate, found))
        return;
    candidate.state = TC_COPY(arena, double, x, n);
    if (!candidate.state || !TC_RESERVE(arena, found->items, found->capacity, found->count + 1))
        return;
    int k = found->count++;
    for (; k > 0 && comes_before(n, x, found->items[k - 1].state); k--)
        found->items[k] = found->items[k - 1];
    found->items[k] = candidate;
}
