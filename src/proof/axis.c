#include "proof/axis.h"

enum { POWER_STEPS = 6, PHASE_WORK = 40 };

tc_axis tc_axis_new(tc_stretch *stretch)
{
    tc_balls *balls = stretch->balls;
    int n = stretch->model->states;
    return (tc_axis){
        .stretch = stretch,
        .majorant = &stretch->majorant,
        .phases = tc_balls_complex(balls, stretch->model->terms),
        .spreads = tc_balls_magnitudes(balls, stretch->model->terms),
        .part = tc_balls_complex(balls, n * n),
        .factor = tc_balls_complex(balls, 1),
        .band = tc_balls_real(balls, 1),
        .frequency = tc_balls_real(balls, 1),
        .angle = tc_balls_real(balls, 1),
        .product = tc_balls_magnitudes(balls, n * n),
        .by_frequency = TC_NEW(&balls->arena, double, n *n),
        .by_parameter = TC_NEW(&balls->arena, double, n *n),
        .vectors = TC_NEW(&balls->arena, double, 3 * n),
    };
}

static void set_phase(acb_t phase, const arb_t angle, slong precision)
{
    arb_sin_cos(acb_imagref(phase), acb_realref(phase), angle, precision);
    acb_conj(phase, phase);
}

/* i omega I - sum Mk phases[k] */
static void assemble(tc_axis *axis, const tc_ball_system *system, const arb_t omega,
                     slong precision)
{
    const tc_model *model = axis->stretch->model;
    int n = model->states;
    acb_ptr matrix = axis->majorant->matrix;
    axis->stretch->balls->work_left -= PHASE_WORK * model->terms + 2 * model->entries;
    _acb_vec_zero(matrix, n * n);
    for (int i = 0; i < n; i++)
        arb_set(acb_imagref(matrix + i + n * i), omega);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        acb_submul_arb(matrix + entry.row + n * entry.column, axis->phases + entry.term,
                       system->entries + e, precision);
    }
}

void tc_axis_evaluate(tc_axis *axis, const tc_ball_system *system, const arb_t omega)
{
    for (int k = 0; k < axis->stretch->model->terms; k++) {
        arb_mul(axis->angle, omega, system->delays + k, TC_PRECISION);
        set_phase(axis->phases + k, axis->angle, TC_PRECISION);
    }
    assemble(axis, system, omega, TC_PRECISION);
}

/* The smallest disc that holds exp(-i omega d) over the band and the stretch. An arc of half angle
 * a < pi/2 lies within sin a of the middle of its chord; a longer one needs the unit disc. So a
 * delayed term that is too weak to matter is dismissed at once, however fast it turns. */
static void enclose_phase(tc_axis *axis, int term)
{
    acb_ptr phase = axis->phases + term;
    arb_ptr angle = axis->angle;
    arb_mul(angle, axis->band, axis->stretch->whole.delays + term, TC_LOW_PRECISION);
    if (!(mag_get_d(arb_radref(angle)) < 1.57)) {
        acb_zero(phase);
        mag_one(axis->spreads + term);
        return;
    }
    arb_ptr sine = acb_imagref(axis->factor);
    arb_ptr cosine = acb_realref(axis->factor);
    arb_get_rad_arb(sine, angle);
    arb_sin_cos(sine, cosine, sine, TC_LOW_PRECISION);
    arb_get_mag(axis->spreads + term, sine);
    arb_get_mid_arb(angle, angle);
    set_phase(phase, angle, TC_LOW_PRECISION);
    acb_mul_arb(phase, phase, cosine, TC_LOW_PRECISION);
}

/* E += weight bounds, of which the band's width causes the given share. */
static void add_excess(tc_axis *axis, mag_srcptr bounds, const mag_t weight, double share)
{
    tc_majorant *m = axis->majorant;
    double factor = mag_get_d(weight);
    for (int k = 0; k < m->n * m->n; k++) {
        if (mag_is_zero(bounds + k))
            continue;
        mag_addmul(m->excess + k, bounds + k, weight);
        double amount = factor * mag_get_d(bounds + k);
        axis->by_frequency[k] += share * amount;
        axis->by_parameter[k] += (1 - share) * amount;
    }
}

static double size_of(const arb_t ball)
{
    return fabs(arf_get_d(arb_midref(ball), ARF_RND_DOWN));
}

/* The turning of one term's phase: |Y Mk| times its spread. */
static void add_turning(tc_axis *axis, int term)
{
    const tc_stretch *s = axis->stretch;
    int n = s->model->states;
    _acb_vec_zero(axis->part, n * n);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        if (entry.term == term)
            acb_set_arb(axis->part + entry.row + n * entry.column, s->central.entries + e);
    }
    tc_majorant_product(axis->majorant, axis->part, axis->product);
    double by_band = mag_get_d(arb_radref(axis->band)) * size_of(s->whole.delays + term);
    double by_delay = mag_get_d(arb_radref(s->whole.delays + term)) * size_of(axis->band);
    add_excess(axis, axis->product, axis->spreads + term,
               by_delay > 0 ? by_band / (by_band + by_delay) : 1);
}

/* The drift of the matrices: |Y sum Mk' exp(-i omega dk)| times the radius of the range. */
static void add_drift(tc_axis *axis)
{
    const tc_stretch *s = axis->stretch;
    int n = s->model->states;
    _acb_vec_zero(axis->part, n * n);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        acb_set(axis->factor, axis->phases + entry.term);
        acb_add_error_mag(axis->factor, axis->spreads + entry.term);
        acb_addmul_arb(axis->part + entry.row + n * entry.column, axis->factor,
                       s->rates.entries + e, TC_LOW_PRECISION);
    }
    tc_majorant_product(axis->majorant, axis->part, axis->product);
    add_excess(axis, axis->product, arb_radref(s->range), 0);
}

/* With w and c the middles of the band and the range, and zk that of the disc of ek, the phase,
 *
 *     Delta = [i w I - sum Mk(c) zk] + i (omega - w) I - sum Mk(c) (ek - zk)
 *             - sum (Mk(p) - Mk(c)) ek.
 *
 * Y inverts the first part, and each of the others adds to E. */
bool tc_axis_is_clear(tc_axis *axis, tc_interval band)
{
    const tc_stretch *s = axis->stretch;
    tc_majorant *m = axis->majorant;
    tc_ball_from_interval(axis->band, band);
    arb_get_mid_arb(axis->frequency, axis->band);
    for (int k = 0; k < s->model->terms; k++)
        enclose_phase(axis, k);
    assemble(axis, &s->central, axis->frequency, TC_LOW_PRECISION);
    tc_vector_zero(m->n * m->n, axis->by_frequency);
    tc_vector_zero(m->n * m->n, axis->by_parameter);
    if (!tc_majorant_start(m, TC_LOW_PRECISION))
        return false;
    add_excess(axis, m->moduli, arb_radref(axis->band), 1);
    for (int k = 0; k < s->model->terms; k++)
        if (!mag_is_zero(axis->spreads + k))
            add_turning(axis, k);
    if (!_arb_vec_is_zero(s->rates.entries, s->model->entries))
        add_drift(axis);
    return tc_majorant_factor(m);
}

/* Moves v towards a Perron vector of E: the right one for strides (1, n), the left for (n, 1). */
static void iterate_power(const tc_axis *axis, int row_stride, int column_stride, double *v)
{
    int n = axis->majorant->n;
    double *next = axis->vectors + 2 * n;
    for (int round = 0; round < POWER_STEPS; round++) {
        double total = 0;
        for (int i = 0; i < n; i++) {
            next[i] = 0;
            for (int j = 0, k = i * row_stride; j < n; j++, k += column_stride)
                next[i] += (axis->by_frequency[k] + axis->by_parameter[k]) * v[j];
            total += next[i];
        }
        for (int i = 0; i < n; i++)
            v[i] = next[i] / total;
    }
}

/* Between the Perron vectors, the two parts of E are their shares of its spectral radius. */
bool tc_axis_blames_band(tc_axis *axis)
{
    int n = axis->majorant->n;
    double *right = axis->vectors;
    double *left = right + n;
    for (int i = 0; i < n; i++) {
        right[i] = axis->majorant->scale[i];
        left[i] = 1 / right[i];
    }
    iterate_power(axis, 1, n, right);
    iterate_power(axis, n, 1, left);
    double balance = 0;
    for (int k = 0; k < n * n; k++)
        balance += left[k % n] * (axis->by_frequency[k] - axis->by_parameter[k]) * right[k / n];
    return balance > 0;
}

/* Y = I / lambda, and |exp(-lambda d)| <= 1, so E = sum |Mk| / radius will do. */
bool tc_axis_is_clear_beyond(tc_axis *axis, double radius)
{
    const tc_stretch *s = axis->stretch;
    tc_majorant *m = axis->majorant;
    s->balls->work_left -= (1 + m->n / 8.0) * m->n * m->n;
    for (int k = 0; k < m->n * m->n; k++)
        mag_zero(m->excess + k);
    arb_set_d(axis->frequency, radius);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        mag_ptr sum = m->excess + entry.row + m->n * entry.column;
        arb_div(axis->angle, s->whole.entries + e, axis->frequency, TC_LOW_PRECISION);
        arb_get_mag(axis->product, axis->angle);
        mag_add(sum, sum, axis->product);
    }
    return tc_majorant_factor(m);
}
