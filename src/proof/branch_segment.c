/* Validated continuation of f(x, p) = 0. With J = df/dx and m the middle of a box X, the interval
 * Newton operator
 *
 *     N(X) = m - J(X)^-1 f(m)
 *
 * holds every zero in X, and there is exactly one if N(X) lies in X. From such a zero at p = c, the
 * branch solves x' = -J^-1 df/dp. If Picard's operator x(c) + x'(X, P) (P - c) maps a box X, the
 * tube, into itself, then the branch exists for all p in P and stays in X. Boxes are found by
 * epsilon-inflation. */
#include "proof/branch_segment.h"

enum {
    MOST_INFLATIONS = 8,    /* of a box, before the caller must try a shorter segment */
    MOST_NEWTON_STEPS = 12, /* each about doubles the bits */
    SEGMENT_BITS = 60       /* the accuracy of the state at the centre of a wide segment */
};

/* The relative and absolute radius of the box in which a zero state is seen to stay at zero. */
static const double PROBE_RADIUS = 1e-9, PROBE_RADIUS_AT_ZERO = 1e-100;

static tc_ball_system new_system(const tc_model *model, tc_balls *balls)
{
    return (tc_ball_system){tc_balls_real(balls, model->entries),
                            tc_balls_real(balls, model->operand_count)};
}

tc_segment tc_segment_new(const tc_proof_request *request, tc_balls *balls)
{
    const tc_model *model = request->model;
    assert(request->scan.parameter >= 0 && request->scan.parameter < model->parameters);
    tc_segment s = {
        .model = model,
        .parameter = request->scan.parameter,
        .balls = balls,
        .range = tc_balls_real(balls, 1),
        .centre = tc_balls_real(balls, 1),
        .next_centre = tc_balls_real(balls, 1),
        .offset = tc_balls_real(balls, 1),
        .whole = new_system(model, balls),
        .rates = new_system(model, balls),
        .central = new_system(model, balls),
        .at_end = new_system(model, balls),
        .margin = tc_balls_real(balls, 1),
        .margin_rate = tc_balls_real(balls, 1),
        .held = TC_NEW(&balls->arena, bool, model->states),
        .inputs = tc_balls_complex(balls, 4 * model->block),
        .jacobian = tc_ball_tape_new(&model->jacobian, balls),
        .variation = tc_ball_tape_new(&model->variation, balls),
        .regularity = tc_regularity_new(model->states, balls),
        .right_side = tc_balls_complex(balls, model->states),
        .solution = tc_balls_complex(balls, model->states),
    };
    arb_ptr *vectors[] = {&s.tube, &s.tangent, &s.point, &s.step, &s.trial, &s.middle};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = tc_balls_real(balls, model->states);
    if (!s.inputs)
        return s;
    for (int k = 0; k < model->parameters; k++)
        if (k != s.parameter)
            tc_ball_from_text(acb_realref(s.inputs + k), request->parameter_texts[k], balls);
    acb_one(s.inputs + model->block + s.parameter);
    return s;
}

/* Gives each argument in a block its state's number in x, or zero if there is no x. */
static void load_arguments(tc_segment *s, int block, arb_srcptr x)
{
    const tc_model *model = s->model;
    acb_ptr arguments = s->inputs + block * model->block + model->first_argument;
    _acb_vec_zero(arguments, model->arguments);
    for (int k = 0; x && k < model->arguments; k++)
        acb_set_arb(arguments + k, x + model->argument_list[k].state);
}

void tc_segment_load(tc_segment *s, const arb_t value, arb_srcptr x)
{
    acb_set_arb(s->inputs + s->parameter, value);
    load_arguments(s, 0, x);
}

static bool stays_held(const tc_segment *s, int state)
{
    return !s->held[state] || acb_is_zero(tc_ball_tape_output(&s->jacobian, state));
}

static bool evaluate(tc_segment *s, const arb_t value, arb_srcptr x)
{
    tc_segment_load(s, value, x);
    bool valid = tc_ball_tape_run(&s->jacobian, s->inputs);
    for (int i = 0; i < s->model->states; i++)
        valid &= stays_held(s, i);
    return valid;
}

/* Proves that the Jacobian J of the free states is regular all over these balls. */
static bool prepare_jacobian(tc_segment *s, const arb_t value, arb_srcptr x)
{
    if (!evaluate(s, value, x))
        return false;
    int n = s->model->states;
    acb_ptr matrix = s->regularity.matrix;
    _acb_vec_zero(matrix, n * n);
    for (int i = 0; i < n; i++)
        acb_set_si(matrix + i + n * i, s->held[i]);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        acb_ptr sum = matrix + entry.row + n * entry.column;
        if (!s->held[entry.row] && !s->held[entry.column])
            acb_add(sum, sum, tc_ball_tape_output(&s->jacobian, n + e), TC_PRECISION);
    }
    return tc_regularity_prepare(&s->regularity);
}

/* result = -J^-1 (the first outputs of a tape) */
static void backsolve(tc_segment *s, const tc_ball_tape *run, arb_ptr result)
{
    for (int i = 0; i < s->model->states; i++)
        acb_mul_si(s->right_side + i, tc_ball_tape_output(run, i), s->held[i] ? 0 : -1,
                   TC_PRECISION);
    tc_regularity_solve(&s->regularity, s->right_side, s->solution);
    for (int i = 0; i < s->model->states; i++)
        arb_mul_si(result + i, acb_realref(s->solution + i), !s->held[i], TC_PRECISION);
}

/* trial = N(x) */
static bool newton_image(tc_segment *s, const arb_t value, arb_srcptr x)
{
    int n = s->model->states;
    for (int i = 0; i < n; i++)
        arb_get_mid_arb(s->middle + i, x + i);
    if (!prepare_jacobian(s, value, x) || !evaluate(s, value, s->middle))
        return false;
    backsolve(s, &s->jacobian, s->step);
    _arb_vec_add(s->trial, s->middle, s->step, n, TC_PRECISION);
    return true;
}

/* x' = -J^-1 df/dp, over the range and the tube. */
static bool enclose_tangent(tc_segment *s)
{
    load_arguments(s, 1, NULL);
    if (!prepare_jacobian(s, s->range, s->tube) || !tc_ball_tape_run(&s->variation, s->inputs))
        return false;
    backsolve(s, &s->variation, s->tangent);
    return true;
}

/* x = point + tangent (values - centre), by the mean value theorem. */
static void predict(tc_segment *s, const arb_t values, arb_ptr x)
{
    arb_sub(s->offset, values, s->centre, TC_PRECISION);
    _arb_vec_set(x, s->point, s->model->states);
    _arb_vec_scalar_addmul(x, s->tangent, s->model->states, s->offset, TC_PRECISION);
}

/* Whether the trial lies inside the tube. If not, the tube becomes a little more than the trial. */
static bool fits_or_inflate(tc_segment *s)
{
    bool fits = true;
    for (int i = 0; i < s->model->states; i++)
        fits &= arb_is_finite(s->trial + i) && arb_contains(s->tube + i, s->trial + i);
    for (int i = 0; !fits && i < s->model->states; i++) {
        arb_set(s->tube + i, s->trial + i);
        mag_mul_2exp_si(arb_radref(s->trial + i), arb_radref(s->trial + i), -1);
        arb_add_error_mag(s->tube + i, arb_radref(s->trial + i));
    }
    return fits;
}

/* Newton's method on balls, from x that holds an equilibrium. */
static bool contract(tc_segment *s, const arb_t value, int bits, arb_ptr x)
{
    bool gaining = true;
    for (int round = 0; gaining && round < MOST_NEWTON_STEPS; round++) {
        bool accurate = true;
        for (int i = 0; i < s->model->states; i++)
            accurate &= arb_rel_accuracy_bits(x + i) >= bits;
        if (accurate)
            break;
        if (!newton_image(s, value, x))
            return false;
        gaining = false;
        for (int i = 0; i < s->model->states; i++) {
            if (!arb_is_finite(s->trial + i) ||
                mag_cmp(arb_radref(s->trial + i), arb_radref(x + i)) >= 0)
                continue;
            arb_swap(x + i, s->trial + i);
            mag_div(arb_radref(s->trial + i), arb_radref(s->trial + i), arb_radref(x + i));
            gaining |= mag_cmp_2exp_si(arb_radref(s->trial + i), 1) > 0;
        }
    }
    return true;
}

/* Guesses which states are held at zero. `evaluate` proves it on every box that is used. */
static void choose_held(tc_segment *s, double value, const double *guess)
{
    int n = s->model->states;
    for (int i = 0; i < n; i++)
        s->held[i] = guess[i] == 0;
    arb_set_d(s->range, value);
    mag_set_d(arb_radref(s->range), PROBE_RADIUS * fabs(value) + PROBE_RADIUS_AT_ZERO);
    for (bool changed = true; changed;) {
        for (int i = 0; i < n; i++) {
            arb_set_d(s->tube + i, guess[i]);
            mag_set_d(arb_radref(s->tube + i),
                      s->held[i] ? 0 : PROBE_RADIUS * fabs(guess[i]) + PROBE_RADIUS_AT_ZERO);
        }
        evaluate(s, s->range, s->tube);
        changed = false;
        for (int i = 0; i < n; i++)
            if (!stays_held(s, i))
                s->held[i] = false, changed = true;
    }
}

bool tc_segment_begin(tc_segment *s, double value, const double *guess, arb_ptr x)
{
    choose_held(s, value, guess);
    arb_set_d(s->centre, value);
    for (int i = 0; i < s->model->states; i++)
        arb_set_d(s->tube + i, guess[i]);
    for (int round = 0; round < MOST_INFLATIONS && newton_image(s, s->centre, s->tube); round++) {
        for (int i = 0; i < s->model->states; i++)
            arb_union(s->trial + i, s->trial + i, s->middle + i, TC_PRECISION);
        if (fits_or_inflate(s)) {
            _arb_vec_set(x, s->trial, s->model->states);
            return contract(s, s->centre, TC_PRECISION, x);
        }
    }
    return false;
}

/* J is regular all over the tube, so no other branch meets this one there. */
bool tc_segment_extend(tc_segment *s, double value, arb_srcptr x, tc_interval interval)
{
    assert(interval.lower <= value && value <= interval.upper);
    tc_ball_from_interval(s->range, interval);
    arb_set_d(s->centre, value);
    _arb_vec_set(s->point, x, s->model->states);
    _arb_vec_set(s->tube, x, s->model->states);
    for (int round = 0; round < MOST_INFLATIONS && enclose_tangent(s); round++) {
        predict(s, s->range, s->trial);
        if (fits_or_inflate(s))
            return tc_segment_narrow(s, s->range, SEGMENT_BITS);
    }
    return false;
}

bool tc_segment_state_at(tc_segment *s, const arb_t value, int bits, arb_ptr x)
{
    predict(s, value, x);
    return contract(s, value, bits, x);
}

static void read_system(const tc_model *model, const tc_ball_tape *run, tc_ball_system *linear)
{
    int output = model->states;
    for (int e = 0; e < model->entries; e++)
        arb_set(linear->entries + e, acb_realref(tc_ball_tape_output(run, output++)));
    for (int k = 0; k < model->operand_count; k++)
        arb_set(linear->operands + k, acb_realref(tc_ball_tape_output(run, output++)));
}

static bool enclose_linearization(tc_segment *s)
{
    if (!enclose_tangent(s))
        return false;
    read_system(s->model, &s->jacobian, &s->whole);
    load_arguments(s, 1, s->tangent);
    if (!tc_ball_tape_run(&s->variation, s->inputs) || !evaluate(s, s->centre, s->point))
        return false;
    read_system(s->model, &s->variation, &s->rates);
    read_system(s->model, &s->jacobian, &s->central);

    /* The mean value form is the narrower where terms cancel. */
    arb_sub(s->offset, s->range, s->centre, TC_PRECISION);
    for (int e = 0; e < s->model->entries; e++) {
        arb_set(s->trial, s->central.entries + e);
        arb_addmul(s->trial, s->rates.entries + e, s->offset, TC_PRECISION);
        if (mag_cmp(arb_radref(s->trial), arb_radref(s->whole.entries + e)) < 0)
            arb_swap(s->trial, s->whole.entries + e);
    }
    return true;
}

bool tc_segment_narrow(tc_segment *s, const arb_t range, int bits)
{
    arb_set(s->range, range);
    arb_get_mid_arb(s->next_centre, range);
    bool enclosed = tc_segment_state_at(s, s->next_centre, bits, s->tube);
    arb_swap(s->centre, s->next_centre);
    _arb_vec_set(s->point, s->tube, s->model->states);
    predict(s, s->range, s->tube);
    return enclosed && enclose_linearization(s);
}

/* The margin of a term's operator for these operands, and its rate over the segment. */
static bool has_margin(tc_segment *s, const tc_term *term, const tc_ball_system *linear)
{
    term->op->ball->margin(s->margin, s->margin_rate, linear->operands + term->first_operand,
                           s->rates.operands + term->first_operand);
    return arb_is_finite(s->margin) && arb_is_nonnegative(s->margin);
}

/* A ball around an interval that ends at zero also holds negative numbers. Such a margin is shown
 * to be monotone instead, and is checked at the end where it is least. */
bool tc_segment_has_valid_lags(tc_segment *s, tc_interval interval)
{
    const tc_model *model = s->model;
    for (const tc_term *term = model->term_list; term < model->term_list + model->terms; term++) {
        if (has_margin(s, term, &s->whole))
            continue;
        bool rising = arb_is_nonnegative(s->margin_rate);
        if (!rising && !arb_is_nonpositive(s->margin_rate))
            return false;
        arb_set_d(s->offset, rising ? interval.lower : interval.upper);
        evaluate(s, s->offset, s->tube);
        read_system(model, &s->jacobian, &s->at_end);
        if (!has_margin(s, term, &s->at_end))
            return false;
    }
    return true;
}
