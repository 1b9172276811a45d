/* A bound on the modes that can have a root right of a line. In mode n, the diagonal entry of row i
 * of Delta, without its lagged terms, is lambda^q + a + d n^2. Right of the line its modulus is at
 * least line^q + a + d n^2. Divide the moduli of the row's other entries by that. If the matrix of
 * these ratios has a spectral radius below 1, Delta is regular there.
 *
 * Each ratio has the form (b + c n^2) / (a + d n^2), which is monotone in n. So the larger of its
 * value and its limit serves for all later modes too. */
#include "spectrum/characteristic.h"

enum { BISECTIONS = 40 };
static const double DEEPEST = 30; /* the search for the limit starts so many spacings to the left */

/* Sets a and d for each row. A constraint may have been written with either sign. */
static void find_diagonals(const tc_characteristic *delta, double *a, double *d)
{
    tc_vector_zero(delta->states, a);
    tc_vector_zero(delta->states, d);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->row == c->column && !delta->has_lag[c->term] && delta->growths[c->term] == 0)
            (c->term == 0 ? a : d)[c->row] -=
                c->value * creal(tc_term_transfer(delta->system, c->term, 1, 1).value);
    for (int i = 0; i < delta->states; i++) {
        if (delta->system->model->left_sides[i] == TC_CONSTRAINT && (d[i] != 0 ? d[i] : a[i]) < 0) {
            a[i] = -a[i];
            d[i] = -d[i];
        }
    }
}

/* The least Re lambda^q right of the line, for the order q of a row. */
static double least_power(const tc_characteristic *delta, int row, double line)
{
    int left_side = delta->system->model->left_sides[row];
    if (left_side <= 0)
        return left_side == TC_CONSTRAINT ? 0 : line;
    return copysign(pow(fabs(line), delta->growths[left_side]), line);
}

/* One entry over its row's diagonal, whose parts are a and `diffusion` = d n^2. A neutral entry has
 * the factor lambda, and |lambda| <= |lambda + c| right of -c / 2. */
static double ratio_of(const tc_characteristic *delta, const tc_coefficient *c, double line,
                       double a, double d, double square, bool and_later)
{
    double size =
        fabs(c->value) * tc_term_bounds(delta->system, c->term, (tc_region){line, 0, 1}, 1).value;
    double decay = a + (d == 0 ? 0 : d * square);
    double diagonal = least_power(delta, c->row, line) + decay;
    if (delta->growths[c->term] > 0)
        return decay >= tc_max(-2 * line, 0) ? size : INFINITY;
    if (tc_term_count(delta->system->model, c->term, &tc_laplacian) == 0)
        return size / diagonal;
    return and_later ? tc_max(size * square / diagonal, size / d) : size * square / diagonal;
}

bool tc_mode_is_free_of_roots(tc_characteristic *delta, double line, double mode, bool and_later)
{
    const tc_model *model = delta->system->model;
    int n = delta->states;
    double *ratios = delta->sums;
    double *a = ratios + n * n;
    double *d = a + n;
    double square = mode * mode;
    find_diagonals(delta, a, d);
    for (int i = 0; i < n; i++)
        if (!(least_power(delta, i, line) + a[i] + (d[i] == 0 ? 0 : d[i] * square) > 0) || d[i] < 0)
            return false;
    tc_vector_zero(n * n, ratios);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        bool on_diagonal = c->row == c->column && !delta->has_lag[c->term] &&
                           (delta->growths[c->term] == 0 || c->term == model->left_sides[c->row]);
        if (c->value != 0 && !on_diagonal)
            ratios[c->row + n * c->column] +=
                ratio_of(delta, c, line, a[c->row], d[c->row], square, and_later);
    }
    return mode > 0 && tc_is_contraction(n, ratios);
}

double tc_modes_abscissa(tc_characteristic *delta, double spacing)
{
    double low = tc_max(-DEEPEST * spacing, nextafter(delta->essential, INFINITY));
    double high = DEEPEST * spacing;
    if (tc_mode_is_free_of_roots(delta, low, INFINITY, true))
        return -INFINITY;
    if (!tc_mode_is_free_of_roots(delta, high, INFINITY, true))
        return INFINITY;
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = (low + high) / 2;
        *(tc_mode_is_free_of_roots(delta, middle, INFINITY, true) ? &high : &low) = middle;
    }
    return high;
}
