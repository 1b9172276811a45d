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

static tc_ball_kernels new_kernels(const tc_model *model, bool of_rates, tc_balls *balls)
{
    tc_ball_kernels made = {.densities = TC_NEW(&balls->arena, tc_ball_tape, model->terms),
                            .tables = tc_ball_system_new(model, balls),
                            .value = tc_balls_real(balls, 1)};
    for (int k = 0; made.densities && k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        if (term->op->gain == TC_GAIN_OF_KERNEL)
            made.densities[k] =
                tc_ball_tape_new(of_rates ? &term->density_rate : &term->density, balls);
    }
    return made;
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
        .whole = tc_ball_system_new(model, balls),
        .rates = tc_ball_system_new(model, balls),
        .central = tc_ball_system_new(model, balls),
        .at_end = tc_ball_system_new(model, balls),
        .gain = tc_balls_complex(balls, 1),
        .system = TC_NEW(&balls->arena, tc_steady_system, 1),
        .kernels = {new_kernels(model, false, balls), new_kernels(model, true, balls)},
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

/* Expands the kernels, or for block 1 their rates, and puts their masses into that block. */
static bool load_kernels(tc_segment *s, int block)
{
    const tc_model *model = s->model;
    tc_ball_kernels *kernels = &s->kernels[block];
    arb_srcptr value = acb_realref(s->inputs + s->parameter);
    if (kernels->known && kernels->fine == s->fine && arb_equal(kernels->value, value))
        return kernels->valid;
    arb_set(kernels->value, value);
    kernels->fine = s->fine;
    kernels->known = kernels->valid = true;
    acb_zero(s->gain);
    for (int k = 0; kernels->valid && k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        if (term->op->gain != TC_GAIN_OF_KERNEL)
            continue;
        arb_ptr table = kernels->tables.operands[k];
        acb_ptr mass = s->inputs + block * model->block + term->mass_input;
        kernels->valid = tc_ball_density_expand(&kernels->densities[k], s->inputs,
                                                model->parameters, s->fine, table);
        if (kernels->valid)
            term->op->ball->value(mass, table, acb_realref(s->gain), TC_PRECISION);
        arb_zero(acb_imagref(mass));
    }
    return kernels->valid;
}

/* Gives each argument the value of its state in x, times the gain g(0) of its term. In block 1, x
 * is the tangent, and the product rule applies. */
static void load_arguments(tc_segment *s, int block, arb_srcptr x)
{
    const tc_model *model = s->model;
    acb_ptr arguments = s->inputs + block * model->block + model->first_argument;
    for (int a = 0; a < model->arguments; a++) {
        tc_argument argument = model->argument_list[a];
        acb_set_arb(arguments + a, x + argument.state);
        if (model->discrete)
            continue;
        acb_set(s->gain, s->inputs + model->first_argument + argument.state);
        for (int k = argument.term; k > 0; k = model->term_list[k].inner) {
            const tc_term *term = &model->term_list[k];
            acb_srcptr mass = s->inputs + term->mass_input;
            assert(term->op->gain != TC_GAIN_ZERO);
            if (term->op->gain != TC_GAIN_OF_KERNEL)
                continue;
            acb_mul(arguments + a, arguments + a, mass, TC_PRECISION);
            if (block == 1)
                acb_addmul(arguments + a, s->gain, mass + model->block, TC_PRECISION);
            acb_mul(s->gain, s->gain, mass, TC_PRECISION);
        }
    }
}

bool tc_segment_load(tc_segment *s, const arb_t value, arb_srcptr x)
{
    acb_set_arb(s->inputs + s->parameter, value);
    bool valid = load_kernels(s, 0);
    load_arguments(s, 0, x);
    return valid;
}

/* `present` is that of tc_steady_system_compile. */
static bool choose_system(tc_segment *s, const bool *present)
{
    tc_status status = tc_steady_system_compile(s->model, present, s->system, &s->balls->arena);
    s->balls->arena.failed |= status == TC_NO_MEMORY;
    if (status != TC_OK)
        return false;
    s->steady = tc_ball_tape_new(&s->system->jacobian, s->balls);
    s->steady_rate = tc_ball_tape_new(&s->system->rate, s->balls);
    return !s->balls->arena.failed;
}

static bool stays_held(const tc_segment *s, int state)
{
    return !s->held[state] || acb_is_zero(tc_ball_tape_output(&s->steady, state));
}

static bool evaluate(tc_segment *s, const arb_t value, arb_srcptr x)
{
    bool valid = tc_segment_load(s, value, x) && tc_ball_tape_run(&s->steady, s->inputs);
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
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            acb_ptr entry = s->regularity.matrix + i + n * j;
            if (s->held[i] || s->held[j])
                acb_set_si(entry, i == j);
            else
                acb_set(entry, tc_ball_tape_output(&s->steady, n + n * i + j));
        }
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
    backsolve(s, &s->steady, s->step);
    _arb_vec_add(s->trial, s->middle, s->step, n, TC_PRECISION);
    return true;
}

/* x' = -J^-1 df/dp, over the range and the tube. */
static bool enclose_tangent(tc_segment *s)
{
    if (!prepare_jacobian(s, s->range, s->tube) || !load_kernels(s, 1) ||
        !tc_ball_tape_run(&s->steady_rate, s->inputs))
        return false;
    backsolve(s, &s->steady_rate, s->tangent);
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

/* A state that is not zero may be divided out of its equation, and the equilibrium stays one. */
static bool divide_out_present(tc_segment *s, arb_srcptr x)
{
    bool *present = TC_NEW(&s->balls->arena, bool, s->model->states);
    for (int i = 0; present && i < s->model->states; i++)
        present[i] = arb_is_nonzero(x + i);
    return present && choose_system(s, present);
}

bool tc_segment_begin(tc_segment *s, double value, const double *guess, arb_ptr x)
{
    s->fine = true;
    if (!choose_system(s, NULL))
        return false;
    choose_held(s, value, guess);
    arb_set_d(s->centre, value);
    for (int i = 0; i < s->model->states; i++)
        arb_set_d(s->tube + i, guess[i]);
    for (int round = 0; round < MOST_INFLATIONS && newton_image(s, s->centre, s->tube); round++) {
        for (int i = 0; i < s->model->states; i++)
            arb_union(s->trial + i, s->trial + i, s->middle + i, TC_PRECISION);
        if (fits_or_inflate(s)) {
            _arb_vec_set(x, s->trial, s->model->states);
            return contract(s, s->centre, TC_PRECISION, x) && divide_out_present(s, x);
        }
    }
    return false;
}

/* J is regular all over the tube, so no other branch meets this one there. */
bool tc_segment_extend(tc_segment *s, double value, arb_srcptr x, tc_interval interval)
{
    assert(interval.lower <= value && value <= interval.upper);
    s->fine = false;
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

/* Encloses the linearization, or for block 1 its rate, from the inputs as they are loaded. */
static bool read_system(tc_segment *s, int block, tc_ball_system *linear)
{
    const tc_model *model = s->model;
    tc_ball_tape *run = block ? &s->variation : &s->jacobian;
    if (!tc_ball_tape_run(run, s->inputs))
        return false;
    for (int e = 0; e < model->entries; e++)
        arb_set(linear->entries + e, acb_realref(tc_ball_tape_output(run, model->states + e)));
    for (int k = 0; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        int first = model->states + model->entries + term->first_operand;
        if (term->op->gain == TC_GAIN_OF_KERNEL)
            _arb_vec_set(linear->operands[k], s->kernels[block].tables.operands[k],
                         TC_BALL_TABLE_LENGTH);
        for (int j = 0; j < term->op->operands; j++)
            arb_set(linear->operands[k] + j, acb_realref(tc_ball_tape_output(run, first + j)));
    }
    return true;
}

static bool enclose_linearization(tc_segment *s)
{
    if (!enclose_tangent(s) || !read_system(s, 0, &s->whole))
        return false;
    load_arguments(s, 1, s->tangent);
    if (!read_system(s, 1, &s->rates) || !tc_segment_load(s, s->centre, s->point) ||
        !read_system(s, 0, &s->central))
        return false;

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
    s->fine = bits > SEGMENT_BITS;
    arb_set(s->range, range);
    arb_get_mid_arb(s->next_centre, range);
    bool enclosed = tc_segment_state_at(s, s->next_centre, bits, s->tube);
    arb_swap(s->centre, s->next_centre);
    _arb_vec_set(s->point, s->tube, s->model->states);
    predict(s, s->range, s->tube);
    return enclosed && enclose_linearization(s);
}

/* A ball around an interval that ends at zero also holds negative numbers. Such an operand is shown
 * to be monotone instead, and is checked at the end where it is least. */
static bool is_never_negative(tc_segment *s, int term, int operand, tc_interval interval)
{
    if (arb_is_nonnegative(s->whole.operands[term] + operand))
        return true;
    bool rising = arb_is_nonnegative(s->rates.operands[term] + operand);
    if (!rising && !arb_is_nonpositive(s->rates.operands[term] + operand))
        return false;
    arb_set_d(s->offset, rising ? interval.lower : interval.upper);
    return tc_segment_load(s, s->offset, s->tube) && read_system(s, 0, &s->at_end) &&
           arb_is_nonnegative(s->at_end.operands[term] + operand);
}

bool tc_segment_has_valid_lags(tc_segment *s, tc_interval interval)
{
    for (int k = 0; k < s->model->terms; k++)
        for (int j = 0; j < s->model->term_list[k].op->operands; j++)
            if (!is_never_negative(s, k, j, interval))
                return false;
    return true;
}
