/* On a box of frequencies and values, let w and c be the middles of the two sides, and let zk be
 * the centre of a disc that holds gk(i omega). Then
 *
 *     Delta = [i w I - sum Mk(c) zk] + i (omega - w) I - sum Mk(c) (gk - zk)
 *             - sum (Mk(p) - Mk(c)) gk.
 *
 * The test of proof/regularity.h takes Y near the inverse of the bracket, and each of the other
 * three summands adds to its majorant E. Every gk comes from the ball entry of its operator. */
#include "proof/ball_characteristic.h"

enum {
    POWER_STEPS = 6,    /* of the power method, whose result is only advice */
    TRANSFER_WORK = 40, /* the cost of one g, in multiplications */
    TABLE_WORK = 1000   /* and what a table adds to it */
};

tc_ball_delta tc_ball_delta_new(tc_segment *segment)
{
    tc_balls *balls = segment->balls;
    int n = segment->model->states;
    return (tc_ball_delta){
        .segment = segment,
        .regularity = &segment->regularity,
        .transfers = tc_balls_complex(balls, segment->model->terms),
        .radii = tc_balls_magnitudes(balls, segment->model->terms),
        .band_shares = TC_NEW(&balls->arena, double, segment->model->terms),
        .summand = tc_balls_complex(balls, n * n),
        .factor = tc_balls_complex(balls, 1),
        .band = tc_balls_real(balls, 1),
        .frequency = tc_balls_real(balls, 1),
        .quotient = tc_balls_real(balls, 1),
        .product = tc_balls_magnitudes(balls, n * n),
        .by_frequency = TC_NEW(&balls->arena, double, n *n),
        .by_parameter = TC_NEW(&balls->arena, double, n *n),
        .vectors = TC_NEW(&balls->arena, double, 3 * n),
    };
}

/* i omega I - sum Mk transfers[k] */
static void assemble(tc_ball_delta *delta, const tc_ball_system *linear, const arb_t omega,
                     slong precision)
{
    const tc_model *model = delta->segment->model;
    int n = model->states;
    acb_ptr matrix = delta->regularity->matrix;
    delta->segment->balls->work_left -= TRANSFER_WORK * model->terms + 2 * model->entries;
    _acb_vec_zero(matrix, n * n);
    for (int i = 0; i < n; i++)
        arb_set(acb_imagref(matrix + i + n * i), omega);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        acb_submul_arb(matrix + entry.row + n * entry.column, delta->transfers + entry.term,
                       linear->entries + e, precision);
    }
}

void tc_ball_delta_evaluate(tc_ball_delta *delta, const tc_ball_system *linear, const arb_t omega)
{
    const tc_model *model = delta->segment->model;
    for (int k = 0; k < model->terms; k++)
        tc_ball_term_value(delta->transfers + k, model, linear, k, omega);
    assemble(delta, linear, omega, TC_PRECISION);
}

/* E += weight bounds, of which the band's width causes the given share. */
static void add_to_majorant(tc_ball_delta *delta, mag_srcptr bounds, const mag_t weight,
                            double share)
{
    tc_regularity *m = delta->regularity;
    double factor = mag_get_d(weight);
    for (int k = 0; k < m->n * m->n; k++) {
        if (mag_is_zero(bounds + k))
            continue;
        mag_addmul(m->majorant + k, bounds + k, weight);
        double amount = factor * mag_get_d(bounds + k);
        delta->by_frequency[k] += share * amount;
        delta->by_parameter[k] += (1 - share) * amount;
    }
}

/* The variation of one term's g: |Y Mk(c)| times the radius of its disc. */
static void add_transfer_variation(tc_ball_delta *delta, int term)
{
    const tc_segment *s = delta->segment;
    int n = s->model->states;
    _acb_vec_zero(delta->summand, n * n);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        if (entry.term == term)
            acb_set_arb(delta->summand + entry.row + n * entry.column, s->central.entries + e);
    }
    tc_regularity_product(delta->regularity, delta->summand, delta->product);
    add_to_majorant(delta, delta->product, delta->radii + term, delta->band_shares[term]);
}

/* The variation of the matrices: |Y sum Mk' gk| times the radius of the range. */
static void add_matrix_variation(tc_ball_delta *delta)
{
    const tc_segment *s = delta->segment;
    int n = s->model->states;
    _acb_vec_zero(delta->summand, n * n);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        acb_set(delta->factor, delta->transfers + entry.term);
        acb_add_error_mag(delta->factor, delta->radii + entry.term);
        acb_addmul_arb(delta->summand + entry.row + n * entry.column, delta->factor,
                       s->rates.entries + e, TC_LOW_PRECISION);
    }
    tc_regularity_product(delta->regularity, delta->summand, delta->product);
    add_to_majorant(delta, delta->product, arb_radref(s->range), 0);
}

static double free_disc(tc_ball_delta *delta, int term)
{
    const tc_free_phase *phase = delta->phase;
    arb_ptr angle = acb_realref(delta->factor);
    arb_mul(angle, phase->offsets + term, delta->band, TC_LOW_PRECISION);
    double by_band = mag_get_d(arb_radref(angle));
    arb_addmul(angle, phase->multiples + term, phase->angle, TC_LOW_PRECISION);
    arb_one(delta->quotient);
    tc_discrete_delay.ball->disc(delta->transfers + term, delta->radii + term, delta->quotient,
                                 angle, TC_LOW_PRECISION);
    return by_band / mag_get_d(arb_radref(angle));
}

/* The product of two discs has the radius |c1| r2 + (|c2| + r2) r1. */
static void multiply_discs(tc_ball_delta *delta, int term, int inner)
{
    mag_ptr radius = delta->radii + term;
    double own = mag_get_d(radius);
    double other = mag_get_d(delta->radii + inner);
    if (other > 0)
        delta->band_shares[term] =
            (own * delta->band_shares[term] + other * delta->band_shares[inner]) / (own + other);
    acb_get_mag(delta->product, delta->transfers + inner);
    mag_add(delta->product, delta->product, delta->radii + inner);
    mag_mul(radius, radius, delta->product);
    acb_get_mag(delta->product, delta->transfers + term);
    mag_addmul(radius, delta->product, delta->radii + inner);
    acb_mul(delta->transfers + term, delta->transfers + term, delta->transfers + inner,
            TC_LOW_PRECISION);
}

/* An inner term comes before its user. One whose operator has no disc is in no entry of Delta. */
static void enclose_in_discs(tc_ball_delta *delta)
{
    const tc_segment *s = delta->segment;
    for (int k = 0; k < s->model->terms; k++) {
        const tc_term *term = &s->model->term_list[k];
        assert(term->inner < k || k == 0);
        if (delta->phase && !arb_is_zero(delta->phase->multiples + k))
            delta->band_shares[k] = free_disc(delta, k);
        else if (term->op->ball->disc)
            delta->band_shares[k] =
                term->op->ball->disc(delta->transfers + k, delta->radii + k, s->whole.operands[k],
                                     delta->band, TC_LOW_PRECISION);
        if (term->inner)
            multiply_discs(delta, k, term->inner);
        s->balls->work_left -= term->op->gain == TC_GAIN_OF_KERNEL ? TABLE_WORK : 0;
    }
}

bool tc_ball_delta_is_regular(tc_ball_delta *delta, tc_interval band)
{
    assert(band.lower <= band.upper);
    const tc_segment *s = delta->segment;
    tc_regularity *m = delta->regularity;
    tc_ball_from_interval(delta->band, band);
    arb_get_mid_arb(delta->frequency, delta->band);
    enclose_in_discs(delta);
    assemble(delta, &s->central, delta->frequency, TC_LOW_PRECISION);
    tc_vector_zero(m->n * m->n, delta->by_frequency);
    tc_vector_zero(m->n * m->n, delta->by_parameter);
    if (!tc_regularity_start(m, TC_LOW_PRECISION))
        return false;
    add_to_majorant(delta, m->moduli, arb_radref(delta->band), 1);
    for (int k = 0; k < s->model->terms; k++)
        if (!mag_is_zero(delta->radii + k))
            add_transfer_variation(delta, k);
    if (!_arb_vec_is_zero(s->rates.entries, s->model->entries))
        add_matrix_variation(delta);
    return tc_regularity_factor(m);
}

/* Moves v towards a Perron vector of E: the right one for strides (1, n), the left for (n, 1). */
static void iterate_power(const tc_ball_delta *delta, int row_stride, int column_stride, double *v)
{
    int n = delta->regularity->n;
    double *next = delta->vectors + 2 * n;
    for (int round = 0; round < POWER_STEPS; round++) {
        double total = 0;
        for (int i = 0; i < n; i++) {
            next[i] = 0;
            for (int j = 0, k = i * row_stride; j < n; j++, k += column_stride)
                next[i] += (delta->by_frequency[k] + delta->by_parameter[k]) * v[j];
            total += next[i];
        }
        for (int i = 0; i < n; i++)
            v[i] = next[i] / total;
    }
}

/* With u and v the left and right Perron vectors of E, u E v is proportional to its spectral
 * radius. So u E1 v measures how much of that radius a summand E1 causes. */
bool tc_ball_delta_band_dominates(tc_ball_delta *delta)
{
    int n = delta->regularity->n;
    double *right = delta->vectors;
    double *left = right + n;
    for (int i = 0; i < n; i++) {
        right[i] = delta->regularity->scale[i];
        left[i] = 1 / right[i];
    }
    iterate_power(delta, 1, n, right);
    iterate_power(delta, n, 1, left);
    double balance = 0;
    for (int k = 0; k < n * n; k++)
        balance += left[k % n] * (delta->by_frequency[k] - delta->by_parameter[k]) * right[k / n];
    return balance > 0;
}

/* Take Y = I / lambda. Then E = sum |Mk gk| / radius, with the bound on gk in the right half plane.
 */
bool tc_ball_delta_is_regular_beyond(tc_ball_delta *delta, double radius)
{
    assert(radius > 0);
    const tc_segment *s = delta->segment;
    tc_regularity *m = delta->regularity;
    s->balls->work_left -= (1 + m->n / 8.0) * m->n * m->n;
    for (int k = 0; k < m->n * m->n; k++)
        mag_zero(m->majorant + k);
    arb_set_d(delta->frequency, radius);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        mag_ptr sum = m->majorant + entry.row + m->n * entry.column;
        arb_div(delta->quotient, s->whole.entries + e, delta->frequency, TC_LOW_PRECISION);
        arb_get_mag(delta->product, delta->quotient);
        tc_ball_term_bound(delta->product, s->model, &s->whole, entry.term);
        mag_add(sum, sum, delta->product);
    }
    return tc_regularity_factor(m);
}
