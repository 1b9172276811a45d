/* Elimination against LAPACK, at orders on both sides of the one where LAPACK takes over. */
#include "base/dense.h"
#include "support/support.h"

#include <lapacke.h>

enum { LARGEST = 20, ENTRIES = LARGEST * LARGEST };

TEST(a_real_system_has_the_solution_that_lapack_gives)
{
    tc_random random = {1};
    for (int n = 1; n <= LARGEST; n++) {
        double a[2][ENTRIES];
        double b[2][LARGEST];
        int pivots[LARGEST];
        for (int k = 0; k < n * n; k++)
            a[0][k] = a[1][k] = tc_random_uniform(&random, -1, 1);
        for (int k = 0; k < n; k++)
            b[0][k] = b[1][k] = tc_random_uniform(&random, -1, 1);
        assert_true(tc_lu_factor(n, a[0], pivots) > 0);
        tc_lu_solve(n, a[0], pivots, b[0]);
        assert_int_equal(LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, a[1], n, pivots, b[1], n), 0);
        for (int k = 0; k < n; k++)
            assert_close(b[0][k], b[1][k], 1e-10, 1e-12);
    }
}

TEST(a_complex_matrix_has_the_inverse_and_the_phase_that_lapack_gives)
{
    tc_random random = {2};
    for (int n = 1; n <= LARGEST; n++) {
        tc_complex a[2][ENTRIES];
        tc_complex inverse[ENTRIES] = {0};
        tc_complex scratch[LARGEST];
        int pivots[LARGEST];
        for (int k = 0; k < n * n; k++) {
            double re = tc_random_uniform(&random, -1, 1);
            a[0][k] = a[1][k] = tc_complex_of(re, tc_random_uniform(&random, -1, 1));
            inverse[k] = k % (n + 1) == 0;
        }
        tc_complex ratio = tc_complex_invert(n, a[0], DBL_EPSILON, pivots, scratch);
        assert_int_equal(LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, n, a[1], n, pivots, inverse, n),
                         0);
        for (int k = 0; k < n; k++)
            ratio /= pivots[k] == k + 1 ? a[1][k + n * k] : -a[1][k + n * k];
        assert_close(carg(ratio), 0, 0, 1e-11);
        for (int k = 0; k < n * n; k++)
            assert_close(cabs(a[0][k] - inverse[k]), 0, 0, 1e-11);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_real_system_has_the_solution_that_lapack_gives),
        cmocka_unit_test(a_complex_matrix_has_the_inverse_and_the_phase_that_lapack_gives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
