/* Each unknown is measured in units of its state's error. Pivoting then keeps the rounding of large
 * states out of small ones, and a state that is zero stays so. */
#include "simulation/integrator/newton_matrix.h"

#include "base/dense.h"

/* Sparse factors are the cheaper from this size on, if at most this share of the places is used. */
enum { SMALLEST_SPARSE = 48 };
static const double SPARSE_SHARE = 0.25;

/* Units stay within the range in which the ratio of two is finite. */
static const double SMALLEST_SCALE = 1e-140, LARGEST_SCALE = 1e140;

static tc_status make_sparse(tc_newton_matrix *m, int count, const int *rows, const int *columns,
                             tc_arena *arena)
{
    TC_TRY(tc_pattern_make(&m->pattern, m->size, count, rows, columns, arena));
    for (int k = 0; k < count; k++)
        m->slots[k] = tc_pattern_slot(&m->pattern, rows[k], columns[k]);
    m->values = TC_NEW(arena, double, m->pattern.count);
    m->sparse = tc_sparse_lu_new(&m->pattern, arena);
    return m->sparse ? tc_arena_status(arena) : TC_NO_MEMORY;
}

tc_status tc_newton_matrix_init(tc_newton_matrix *m, const tc_model *model, int stages,
                                tc_arena *arena)
{
    int size = stages * model->states;
    int count = model->entries * stages * stages;
    int *rows = TC_NEW(arena, int, count);
    int *columns = TC_NEW(arena, int, count);
    *m = (tc_newton_matrix){.states = model->states,
                            .stages = stages,
                            .size = size,
                            .slots = TC_NEW(arena, int, count),
                            .scales = TC_NEW(arena, double, size)};
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < count; k++) {
        tc_entry entry = model->entry_list[k / stages / stages];
        rows[k] = k / stages % stages * model->states + entry.row;
        columns[k] = k % stages * model->states + entry.column;
    }
    if (size >= SMALLEST_SPARSE && count <= SPARSE_SHARE * size * size)
        return make_sparse(m, count, rows, columns, arena);
    for (int k = 0; k < count; k++)
        m->slots[k] = rows[k] + size * columns[k];
    m->values = TC_NEW(arena, double, size *size);
    m->pivots = TC_NEW(arena, int, size);
    return tc_arena_status(arena);
}

void tc_newton_matrix_clear(tc_newton_matrix *m)
{
    tc_vector_zero(m->sparse ? m->pattern.count : m->size * m->size, m->values);
}

bool tc_newton_matrix_factor(tc_newton_matrix *m, const double *sizes)
{
    for (int k = 0; k < m->size; k++)
        m->scales[k] = tc_min(tc_max(sizes[k % m->states], SMALLEST_SCALE), LARGEST_SCALE);
    if (m->sparse) {
        for (int slot = 0; slot < m->pattern.count; slot++)
            m->values[slot] *=
                m->scales[m->pattern.columns[slot]] / m->scales[m->pattern.rows[slot]];
        return tc_sparse_lu_factor_real(m->sparse, m->values) > 0;
    }
    for (int j = 0; j < m->size; j++)
        for (int i = 0; i < m->size; i++)
            m->values[i + m->size * j] *= m->scales[j] / m->scales[i];
    return tc_lu_factor(m->size, m->values, m->pivots) > 0;
}

void tc_newton_matrix_solve(tc_newton_matrix *m, double *b)
{
    for (int k = 0; k < m->size; k++)
        b[k] /= m->scales[k];
    if (m->sparse)
        tc_sparse_lu_solve_real(m->sparse, b);
    else
        tc_lu_solve(m->size, m->values, m->pivots, b);
    for (int k = 0; k < m->size; k++)
        b[k] *= m->scales[k];
}
