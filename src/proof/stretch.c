#include "proof/stretch.h"

enum { MOST_WIDENINGS = 8, MOST_NEWTON_STEPS = 12, STRETCH_BITS = 60 };

static tc_ball_system new_system(const tc_model *model, tc_balls *balls)
{
    return (tc_ball_system){tc_balls_real(balls, model->entries),
                            tc_balls_real(balls, model->terms)};
}

tc_stretch tc_stretch_new(const tc_proof_request *request, tc_balls *balls)
{
    const tc_model *model = request->model;
    tc_stretch s = {
        .model = model,
        .parameter = request->scan.parameter,
        .balls = balls,
        .range = tc_balls_real(balls, 1),
        .centre = tc_balls_real(balls, 1),
        .offset = tc_balls_real(balls, 1),
        .whole = new_system(model, balls),
        .rates = new_system(model, balls),
        .central = new_system(model, balls),
        .held = TC_NEW(&balls->arena, bool, model->states),
        .inputs = tc_balls_complex(balls, 4 * model->block),
        .jacobian = tc_ball_tape_new(&model->jacobian, balls),
        .variation = tc_ball_tape_new(&model->variation, balls),
        .majorant = tc_majorant_new(model->states, balls),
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
static void load_arguments(tc_stretch *s, int block, arb_srcptr x)
{
    const tc_model *model = s->model;
    acb_ptr arguments = s->inputs + block * model->block + model->first_argument;
    _acb_vec_zero(arguments, model->arguments);
    for (int k = 0; x && k < model->arguments; k++)
        acb_set_arb(arguments + k, x + model->argument_list[k].state);
}

void tc_stretch_load(tc_stretch *s, const arb_t value, arb_srcptr x)
{
    acb_set_arb(s->inputs + s->parameter, value);
    load_arguments(s, 0, x);
}

static bool stays_held(const tc_stretch *s, int state)
{
    return !s->held[state] || acb_is_zero(tc_ball_tape_output(&s->jacobian, state));
}

static bool evaluate(tc_stretch *s, const arb_t value, arb_srcptr x)
{
    tc_stretch_load(s, value, x);
    bool valid = tc_ball_tape_run(&s->jacobian, s->inputs);
    for (int i = 0; i < s->model->states; i++)
        valid &= stays_held(s, i);
    return valid;
}

/* Proves that the Jacobian J of the free states is regular all over these balls. */
static bool prepare_jacobian(tc_stretch *s, const arb_t value, arb_srcptr x)
{
    if (!evaluate(s, value, x))
        return false;
    int n = s->model->states;
    acb_ptr matrix = s->majorant.matrix;
    _acb_vec_zero(matrix, n * n);
    for (int i = 0; i < n; i++)
        acb_set_si(matrix + i + n * i, s->held[i]);
    for (int e = 0; e < s->model->entries; e++) {
        tc_entry entry = s->model->entry_list[e];
        acb_ptr sum = matrix + entry.row + n * entry.column;
        if (!s->held[entry.row] && !s->held[entry.column])
            acb_add(sum, sum, tc_ball_tape_output(&s->jacobian, n + e), TC_PRECISION);
    }
    return tc_majorant_prepare(&s->majorant);
}

/* result = -J^-1 (the first outputs of a tape) */
static void backsolve(tc_stretch *s, const tc_ball_tape *run, arb_ptr result)
{
    for (int i = 0; i < s->model->states; i++)
        acb_mul_si(s->right_side + i, tc_ball_tape_output(run, i), s->held[i] ? 0 : -1,
                   TC_PRECISION);
    tc_majorant_solve(&s->majorant, s->right_side, s->solution);
    for (int i = 0; i < s->model->states; i++)
        arb_mul_si(result + i, acb_realref(s->solution + i), !s->held[i], TC_PRECISION);
}

/* trial = m - J(x)^-1 f(m), with m the middle of x. It holds every equilibrium that x holds; and if
 * it lies inside x, there is one. */
static bool newton_image(tc_stretch *s, const arb_t value, arb_srcptr x)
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
static bool enclose_tangent(tc_stretch *s)
{
    load_arguments(s, 1, NULL);
    if (!prepare_jacobian(s, s->range, s->tube) || !tc_ball_tape_run(&s->variation, s->inputs))
        return false;
    backsolve(s, &s->variation, s->tangent);
    return true;
}

/* x = point + tangent (values - centre), by the mean value theorem. */
static void predict(tc_stretch *s, const arb_t values, arb_ptr x)
{
    arb_sub(s->offset, values, s->centre, TC_PRECISION);
    _arb_vec_set(x, s->point, s->model->states);
    _arb_vec_scalar_addmul(x, s->tangent, s->model->states, s->offset, TC_PRECISION);
}

/* Whether the trial lies inside the tube. If not, the tube becomes a little more than the trial. */
static bool fits_or_widen(tc_stretch *s)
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
static bool contract(tc_stretch *s, const arb_t value, int bits, arb_ptr x)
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

/* A choice, and no proof: `evaluate` checks it wherever it is used. */
static void choose_held(tc_stretch *s, double value, const double *guess)
{
    int n = s->model->states;
    for (int i = 0; i < n; i++)
        s->held[i] = guess[i] == 0;
    arb_set_d(s->range, value);
    mag_set_d(arb_radref(s->range), 1e-9 * fabs(value) + 1e-100);
    for (bool changed = true; changed;) {
        for (int i = 0; i < n; i++) {
            arb_set_d(s->tube + i, guess[i]);
            mag_set_d(arb_radref(s->tube + i), s->held[i] ? 0 : 1e-9 * fabs(guess[i]) + 1e-100);
        }
        evaluate(s, s->range, s->tube);
        changed = false;
        for (int i = 0; i < n; i++)
            if (!stays_held(s, i))
                s->held[i] = false, changed = true;
    }
}

bool tc_stretch_begin(tc_stretch *s, double value, const double *guess, arb_ptr x)
{
    choose_held(s, value, guess);
    arb_set_d(s->centre, value);
    for (int i = 0; i < s->model->states; i++)
        arb_set_d(s->tube + i, guess[i]);
    for (int round = 0; round < MOST_WIDENINGS && newton_image(s, s->centre, s->tube); round++) {
        for (int i = 0; i < s->model->states; i++)
            arb_union(s->trial + i, s->trial + i, s->middle + i, TC_PRECISION);
        if (fits_or_widen(s)) {
            _arb_vec_set(x, s->trial, s->model->states);
            return contract(s, s->centre, TC_PRECISION, x);
        }
    }
    return false;
}

/* The branch solves x' = -J^-1 df/dp. If Picard's operator maps the tube into itself, the solution
 * exists over the whole range and stays in the tube, where a regular J makes it the only one. */
bool tc_stretch_extend(tc_stretch *s, double value, arb_srcptr x, tc_interval interval)
{
    tc_ball_from_interval(s->range, interval);
    arb_set_d(s->centre, value);
    _arb_vec_set(s->point, x, s->model->states);
    _arb_vec_set(s->tube, x, s->model->states);
    for (int round = 0; round < MOST_WIDENINGS && enclose_tangent(s); round++) {
        predict(s, s->range, s->trial);
        if (fits_or_widen(s))
            return tc_stretch_narrow(s, s->range, STRETCH_BITS);
    }
    return false;
}

bool tc_stretch_pin(tc_stretch *s, const arb_t value, int bits, arb_ptr x)
{
    predict(s, value, x);
    return contract(s, value, bits, x);
}

static void read_system(const tc_model *model, const tc_ball_tape *run, tc_ball_system *system)
{
    int output = model->states;
    for (int e = 0; e < model->entries; e++)
        arb_set(system->entries + e, acb_realref(tc_ball_tape_output(run, output++)));
    for (int k = 0; k < model->terms; k++)
        arb_set(system->delays + k, acb_realref(tc_ball_tape_output(run, output++)));
}

static bool enclose_linearization(tc_stretch *s)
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

bool tc_stretch_narrow(tc_stretch *s, const arb_t range, int bits)
{
    arb_set(s->range, range);
    arb_t centre;
    arb_init(centre);
    arb_get_mid_arb(centre, range);
    bool pinned = tc_stretch_pin(s, centre, bits, s->tube);
    arb_swap(s->centre, centre);
    arb_clear(centre);
    _arb_vec_set(s->point, s->tube, s->model->states);
    predict(s, s->range, s->tube);
    return pinned && enclose_linearization(s);
}

/* A ball cannot end at zero, so a delay that does is checked at that end, and shown monotone. */
bool tc_stretch_is_causal(tc_stretch *s, tc_interval interval)
{
    const tc_model *model = s->model;
    for (int k = 0; k < model->terms; k++) {
        if (arb_is_nonnegative(s->whole.delays + k))
            continue;
        bool rising = arb_is_nonnegative(s->rates.delays + k);
        arb_set_d(s->offset, rising ? interval.lower : interval.upper);
        evaluate(s, s->offset, s->tube);
        acb_srcptr least = tc_ball_tape_output(&s->jacobian, model->states + model->entries + k);
        if (!(rising || arb_is_nonpositive(s->rates.delays + k)) || !acb_is_finite(least) ||
            !arb_is_nonnegative(acb_realref(least)))
            return false;
    }
    return true;
}
