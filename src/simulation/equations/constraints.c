/* A system of index 1 is x' = f(x, z), 0 = g(x, z), with dg/dz regular. Newton's method solves for
 * z wherever f is wanted, so the methods of integration see a differential equation for x alone. */
#include "base/dense.h"
#include "model/lowering.h"
#include "simulation/equations/right_hand_side.h"

enum { MOST_ITERATIONS = 30 };

/* After a relative update this small, the error is about its square. A residual is zero within
 * ROUNDING of the terms that cancel in it. */
static const double SMALL_UPDATE = 1e-9, ROUNDING = 8 * DBL_EPSILON;

/* The determinant counts as zero below this fraction of the most that it has been. */
static const double SINGULAR = 1e-4;

static const double DIFFERENCE = 1e-7; /* relative, in a difference quotient */

tc_status tc_constraints_init(tc_constraints *c, const tc_model *model, tc_arena *arena)
{
    *c = (tc_constraints){.log_size = -INFINITY, .largest = -INFINITY};
    if (model->discrete)
        return TC_OK;
    c->states = TC_NEW(arena, int, model->states);
    c->places = TC_NEW(arena, int, model->states);
    c->slope = TC_NEW(arena, double, model->states);
    c->point = TC_NEW(arena, double, model->states);
    TC_TRY(tc_arena_status(arena));
    for (int i = 0; i < model->states; i++) {
        c->places[i] = model->left_sides[i] == TC_CONSTRAINT ? c->unknowns++ : -1;
        if (c->places[i] >= 0)
            c->states[c->count++] = i;
    }
    for (int i = 0; i < model->states; i++)
        if (model->left_sides[i] == TC_DEFINED)
            c->states[c->count++] = i;
    for (const tc_entry *e = model->entry_list; e < model->entry_list + model->entries; e++)
        c->read_kernels |= model->left_sides[e->row] < 0 && model->term_list[e->term].op->density;
    c->matrix = TC_NEW(arena, double, c->unknowns * c->unknowns);
    c->update = TC_NEW(arena, double, c->unknowns);
    c->pivots = TC_NEW(arena, int, c->unknowns);
    return tc_arena_status(arena);
}

static double residual(const tc_rhs *rhs, int unknown)
{
    return rhs->jacobian[rhs->piece.outputs[rhs->constraints.states[unknown]]];
}

/* Leaves the residuals in `update`. */
static bool is_solved(tc_rhs *rhs)
{
    tc_constraints *c = &rhs->constraints;
    bool solved = true;
    tc_rhs_linearize(rhs);
    tc_tape_sizes(&rhs->piece, rhs->jacobian, rhs->sizes);
    for (int k = 0; k < c->unknowns; k++) {
        c->update[k] = residual(rhs, k);
        solved &= isfinite(c->update[k]) &&
                  fabs(c->update[k]) <= ROUNDING * rhs->sizes[rhs->piece.outputs[c->states[k]]];
    }
    return solved;
}

static void differentiate(tc_rhs *rhs)
{
    const tc_model *model = rhs->model;
    tc_constraints *c = &rhs->constraints;
    tc_vector_zero(c->unknowns * c->unknowns, c->matrix);
    for (int e = 0; e < model->entries && model->entry_list[e].term == 0; e++) {
        int row = c->places[model->entry_list[e].row];
        int column = c->places[model->entry_list[e].column];
        if (row >= 0 && column >= 0)
            c->matrix[row + c->unknowns * column] = tc_rhs_entry(rhs, e);
    }
}

/* An unknown may move a delay, which the entries leave out. */
static void take_differences(tc_rhs *rhs, double offset)
{
    tc_constraints *c = &rhs->constraints;
    for (int j = 0; j < c->unknowns; j++) {
        double *z = &c->point[c->states[j]];
        double kept = *z;
        *z += DIFFERENCE * (kept != 0 ? kept : 1);
        tc_lags_read(rhs, offset, c->point);
        tc_rhs_linearize(rhs);
        for (int k = 0; k < c->unknowns; k++)
            c->matrix[k + c->unknowns * j] = (residual(rhs, k) - c->update[k]) / (*z - kept);
        *z = kept;
    }
}

static bool find_update(tc_constraints *c)
{
    if (!(tc_lu_factor(c->unknowns, c->matrix, c->pivots) > 0))
        return false;
    tc_lu_solve(c->unknowns, c->matrix, c->pivots, c->update);
    c->log_size = 0;
    for (int k = 0; k < c->unknowns; k++)
        c->log_size += log(fabs(c->matrix[k + c->unknowns * k]));
    return true;
}

static bool iterate(tc_rhs *rhs, double offset)
{
    tc_constraints *c = &rhs->constraints;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (is_solved(rhs))
            return true;
        if (rhs->varying > 0)
            take_differences(rhs, offset);
        else
            differentiate(rhs);
        if (!find_update(c))
            return false;
        bool small = true;
        for (int k = 0; k < c->unknowns; k++) {
            c->point[c->states[k]] -= c->update[k];
            small &= fabs(c->update[k]) <= SMALL_UPDATE * fabs(c->point[c->states[k]]);
        }
        tc_lags_read(rhs, offset, c->point);
        if (small)
            return true;
    }
    return false;
}

void tc_constraints_solve(tc_rhs *rhs, double offset, const double *y)
{
    tc_constraints *c = &rhs->constraints;
    for (int i = 0; i < rhs->model->states; i++)
        if (c->places[i] < 0 || c->are_given)
            c->point[i] = y[i];
    tc_lags_read(rhs, offset, c->point);
    c->failed = c->unknowns > 0 && !c->are_given && !iterate(rhs, offset);
    for (int k = 0; c->failed && k < c->unknowns; k++)
        c->point[c->states[k]] = NAN;
    if (c->failed)
        tc_lags_read(rhs, offset, c->point);
    else
        c->largest = tc_max(c->log_size, c->largest);
}

bool tc_constraints_are_singular(const tc_constraints *c)
{
    return c->unknowns > 0 && (c->failed || c->log_size < c->largest + log(SINGULAR));
}
