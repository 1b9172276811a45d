/* Taylor models of the density W of a kernel that the model writes out. Its tape is run on power
 * series in v, where u = centre + h v on a panel of half width h. The series at the centre gives
 * the polynomial, and the next coefficient over the whole panel bounds the remainder, by Lagrange's
 * form of it. Panels are halved until that is small. */
#include "proof/ball_terms.h"

#ifdef TC_ARB_IN_FLINT
#include <flint/arb_poly.h>
#else
#include <arb_poly.h>
#endif

enum { COARSE_TERMS = 14, COARSE_BITS = 36, FINE_BITS = 100 };

typedef struct series_run {
    tc_ball_tape *tape;
    acb_ptr inputs, u;
    arb_poly_struct *registers;
    int terms;
} series_run;

static void apply_function(arb_poly_t y, tc_op op, const arb_poly_t a, int length)
{
    static void (*const functions[])(arb_poly_t, const arb_poly_t, slong, slong) = {
        [TC_OP_EXP] = arb_poly_exp_series,   [TC_OP_LOG] = arb_poly_log_series,
        [TC_OP_SQRT] = arb_poly_sqrt_series, [TC_OP_SIN] = arb_poly_sin_series,
        [TC_OP_COS] = arb_poly_cos_series,   [TC_OP_TAN] = arb_poly_tan_series,
        [TC_OP_SINH] = arb_poly_sinh_series, [TC_OP_COSH] = arb_poly_cosh_series,
        [TC_OP_ASIN] = arb_poly_asin_series, [TC_OP_ACOS] = arb_poly_acos_series,
        [TC_OP_ATAN] = arb_poly_atan_series, [TC_OP_ERF] = arb_hypgeom_erf_series};
    if (op == TC_OP_TANH) {
        arb_poly_t cosine;
        arb_poly_init(cosine);
        arb_poly_sinh_cosh_series(y, cosine, a, length, TC_PRECISION);
        arb_poly_div_series(y, y, cosine, length, TC_PRECISION);
        arb_poly_clear(cosine);
    } else if (op < sizeof functions / sizeof *functions && functions[op]) {
        functions[op](y, a, length, TC_PRECISION);
    } else {
        arb_poly_one(y);
        arb_indeterminate(y->coeffs);
    }
}

static void apply(arb_poly_t y, const tc_node *step, const arb_poly_t a, const arb_poly_t b,
                  int length)
{
    if (step->op == TC_OP_ADD || step->op == TC_OP_SUBTRACT)
        (step->op == TC_OP_ADD ? arb_poly_add : arb_poly_sub)(y, a, b, TC_PRECISION);
    else if (step->op == TC_OP_MULTIPLY || step->op == TC_OP_SCALE)
        arb_poly_mullow(y, a, b, length, TC_PRECISION);
    else if (step->op == TC_OP_DIVIDE)
        arb_poly_div_series(y, a, b, length, TC_PRECISION);
    else if (step->op == TC_OP_POWER)
        arb_poly_pow_series(y, a, b, length, TC_PRECISION);
    else if (step->op == TC_OP_INTEGER_POWER)
        arb_poly_pow_ui_trunc_binexp(y, a, (ulong)step->value, length, TC_PRECISION);
    else if (step->op == TC_OP_NEGATE)
        arb_poly_neg(y, a);
    else
        apply_function(y, step->op, a, length);
}

/* The series about every point of the ball u. A step is constant there, or the tape has failed. */
static const arb_poly_struct *run_series(series_run *r, double half_width)
{
    const tc_tape *tape = r->tape->tape;
    r->tape->balls->work_left -= (double)tape->length * r->terms * r->terms / 4;
    for (int k = 0; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        arb_poly_struct *y = r->registers + k;
        if (step->op == TC_OP_INPUT && step->uses & TC_USES_TIME) {
            arb_poly_set_coeff_si(y, 1, 1);
            arb_set(y->coeffs, acb_realref(r->u));
            arb_set_d(y->coeffs + 1, half_width);
        } else if (!(step->uses & TC_USES_TIME) || step->op == TC_OP_STEP) {
            arb_poly_set_arb(y, acb_realref(r->tape->registers + k));
        } else {
            apply(y, step, r->registers + step->a, r->registers + step->b, r->terms + 1);
        }
    }
    return r->registers + tape->outputs[0];
}

/* Adds bound / divisor to a sum of bounds, which stays exact. */
static void add_bound(arb_t sum, const arb_t bound, int divisor)
{
    mag_t size;
    mag_t total;
    mag_init(size);
    mag_init(total);
    arb_get_mag(size, bound);
    mag_div_ui(size, size, (ulong)divisor);
    arb_get_mag(total, sum);
    mag_add(total, total, size);
    arb_zero(sum);
    arf_set_mag(arb_midref(sum), total);
    mag_clear(size);
    mag_clear(total);
}

/* The integral of |v|^n over a panel, in u, is 1 / (panels (n + 1)). */
static bool expand_panel(series_run *r, int panel, int panels, arb_ptr table)
{
    double half_width = 0.5 / panels;
    arb_ptr coefficients = table + TC_BALL_COEFFICIENTS + panel * r->terms;
    acb_set_d(r->u, (2 * panel + 1) * half_width);
    mag_set_ui_2exp_si(arb_radref(acb_realref(r->u)), 1, ilogb(half_width));
    if (!tc_ball_tape_run(r->tape, r->inputs))
        return false;
    arb_poly_get_coeff_arb(coefficients, run_series(r, half_width), r->terms);
    add_bound(table + TC_BALL_ERROR, coefficients, panels * (r->terms + 1));
    acb_get_mid(r->u, r->u);
    const arb_poly_struct *series = run_series(r, half_width);
    for (int n = 0; n < r->terms; n++) {
        arb_poly_get_coeff_arb(coefficients + n, series, n);
        add_bound(table + TC_BALL_MODULUS, coefficients + n, panels * (n + 1));
    }
    return true;
}

static bool expand_panels(series_run *r, int panels, arb_ptr table)
{
    arb_set_si(table + TC_BALL_PANELS, panels);
    arb_set_si(table + TC_BALL_TERMS, r->terms);
    arb_zero(table + TC_BALL_ERROR);
    arb_zero(table + TC_BALL_MODULUS);
    for (int k = 0; k < panels; k++)
        if (!expand_panel(r, k, panels, table))
            return false;
    add_bound(table + TC_BALL_MODULUS, table + TC_BALL_ERROR, 1);
    return arb_is_finite(table + TC_BALL_MODULUS);
}

bool tc_ball_density_expand(tc_ball_tape *density, acb_ptr inputs, int time, bool fine,
                            arb_ptr table)
{
    int length = density->tape->length;
    series_run r = {density, inputs, inputs + time,
                    flint_malloc((size_t)length * sizeof(arb_poly_struct)),
                    fine ? TC_MOST_BALL_TERMS : COARSE_TERMS};
    for (int k = 0; k < length; k++)
        arb_poly_init(r.registers + k);
    bool finite = false;
    for (int panels = 1; panels <= TC_MOST_BALL_PANELS; panels *= 2) {
        finite = expand_panels(&r, panels, table);
        double allowed = ldexp(tc_ball_interval(table + TC_BALL_MODULUS).upper,
                               fine ? -FINE_BITS : -COARSE_BITS);
        if (finite && tc_ball_interval(table + TC_BALL_ERROR).upper <= allowed)
            break;
    }
    for (int k = 0; k < length; k++)
        arb_poly_clear(r.registers + k);
    flint_free(r.registers);
    acb_zero(r.u);
    return finite;
}
