/* The unit in which the benchmarks state their speeds. */
#include <lapacke.h>

#include "spectrum/solver.h"
#include "support/timing.h"

enum { NODES = 20, STATES = 3, ORDER = STATES * (NODES + 1) };

/* The Chebyshev discretization of the model's generator, with a history for every state. */
static void discretize(const tc_linearization *system, double *a)
{
    for (int e = 0; e < system->model->entries; e++) {
        tc_entry at = system->model->entry_list[e];
        a[at.row + ORDER * (at.column + at.term * STATES * NODES)] += system->values[e];
    }
    for (int row = STATES; row < ORDER; row++) {
        int i = row / STATES;
        for (int j = 0; j <= NODES; j++) {
            double weight = (i == NODES ? 2.0 : 1.0) / (j % NODES == 0 ? 2 : 1) * pow(-1, i + j);
            double gap = tc_discrete_delays(system)[1] / 2 *
                         (cos(TC_PI * i / NODES) - cos(TC_PI * j / NODES));
            if (j == i)
                continue;
            a[row + ORDER * (STATES * j + row % STATES)] = weight / gap;
            a[row + ORDER * row] -= weight / gap;
        }
    }
}

double time_baseline(void)
{
    static double matrix[ORDER * ORDER];
    static double copy[ORDER * ORDER];
    tc_arena arena = {0};
    tc_model *model = load_model("configs/aly-elettreby.cfg");
    tc_solver *solver = tc_solver_new(model, &arena);
    double *x = TC_COPY(&arena, double, model->guess, STATES);
    assert_int_equal(tc_steady_solve(solver->steady, model->defaults, x), TC_OK);
    assert_int_equal(tc_solver_load(solver, model->defaults, x), TC_OK);
    discretize(solver->system, matrix);
    double best = INFINITY;
    for (int k = 0; k < 200; k++) {
        double re[ORDER];
        double im[ORDER];
        memcpy(copy, matrix, sizeof copy);
        double start = seconds_now();
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', ORDER, copy, ORDER, re, im, NULL, 1, NULL, 1);
        best = tc_min(best, seconds_now() - start);
    }
    tc_arena_release(&arena);
    tc_model_free(model);
    return best;
}
