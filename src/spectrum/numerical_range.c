/* Where the roots of a retarded equation can lie. If Delta(lambda) x = 0 and |x| = 1, then
 *
 *     lambda = x* M0 x + sum gk(lambda) x* Mk x.
 *
 * The real part of the first term is at most the largest eigenvalue of the symmetric part of M0,
 * and its imaginary part at most the norm of the skew part. Diffusion is symmetric and negative, so
 * unlike a bound by norms, neither grows with its stiffness. */
#include "spectrum/characteristic.h"

tc_root_box tc_numerical_range(tc_characteristic *delta, double line)
{
    const tc_pattern *pattern = &delta->system->model->pattern;
    int n = delta->states;
    double *undelayed = delta->sums;
    double *symmetric = undelayed + pattern->count;
    double *skew = symmetric + n;
    double lagged = tc_characteristic_size(delta, line, 1);
    tc_vector_zero(pattern->count + 2 * n, undelayed);
    for (const tc_coefficient *c = delta->coefficients;
         c < delta->coefficients + delta->count && c->term == 0; c++)
        undelayed[c->slot] = c->value;
    for (int slot = 0; slot < pattern->count; slot++) {
        int i = pattern->rows[slot];
        int j = pattern->columns[slot];
        int mirror = tc_pattern_slot(pattern, j, i);
        double across = mirror < 0 ? 0 : undelayed[mirror];
        for (int side = 0; side < (mirror < 0 ? 2 : 1); side++) {
            symmetric[side ? j : i] +=
                i == j ? undelayed[slot] : fabs(undelayed[slot] + across) / 2;
            skew[side ? j : i] += fabs(undelayed[slot] - across) / 2;
        }
    }
    double right = -INFINITY;
    for (int i = 0; i < n; i++)
        right = tc_max(right, symmetric[i]);
    return (tc_root_box){right + lagged, tc_vector_largest(n, skew) + lagged};
}
