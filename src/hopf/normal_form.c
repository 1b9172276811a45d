/* With phi(s) = q exp(i w s), and B and C the second and third derivatives of f:
 *
 *     h20 = Delta(2 i w)^-1 B(phi, phi)          h11 = Delta(0)^-1 B(phi, conj phi)
 *     c1  = p [ B(conj phi, h20 exp(2 i w s)) + 2 B(phi, h11) + C(phi, phi, conj phi) ] / 2
 *
 * An argument under an operator g sees exp(i v s) as g(i v). With diffusion, phi has the shape
 * cos(n x), or sin(n x) for a Dirichlet boundary, and there are an h20 and an h11 in each mode that
 * its square drives: 0 and 2 n for the cosine, and every odd mode for the sine.
 * proof/ball_normal_form.c is the rigorous copy of this file, and
 * continuation/curves/second_lyapunov.c takes it to fifth order; their tests hold both to it. */
#include "hopf/normal_form.h"

#include <stdlib.h>

#include "model/expression/corners.h"

static const double LOST_IN_ROUNDING = 1e-11; /* Re c1 against the terms that were summed */

static const double NEGLIGIBLE_MODES = 1e-11; /* the rest of the series over the modes, likewise */
enum { LAST_DRIVEN_MODE = 40001 };

const char *tc_criticality_name(tc_criticality criticality)
{
    static const char *const names[] = {"degenerate", "supercritical", "subcritical"};
    return names[criticality];
}

tc_normal_form tc_normal_form_none(void)
{
    return (tc_normal_form){tc_complex_of(NAN, NAN), NAN, NAN, NAN, NAN, TC_DEGENERATE};
}

tc_normal_work *tc_normal_work_new(tc_solver *solver)
{
    const tc_model *model = solver->model;
    tc_arena *arena = solver->arena;
    tc_normal_work made = {
        .solver = solver,
        .inputs = TC_NEW(arena, tc_complex, 4 * model->block),
        .registers = TC_NEW(arena, tc_complex, model->longest_tape),
        .sizes = TC_NEW(arena, double, model->longest_tape),
        .multipliers = TC_NEW(arena, tc_complex, TC_DIRECTION_SETS * model->terms),
        .form_sizes = TC_NEW(arena, double, model->states),
    };
    tc_complex **vectors[] = {&made.q,    &made.p,           &made.h20,  &made.h11,
                              &made.form, &made.conjugate_q, &made.limit};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = TC_NEW(arena, tc_complex, model->states);
    return arena->failed ? NULL : TC_COPY(arena, tc_normal_work, &made, 1);
}

static int largest_entry(int n, const tc_complex *x)
{
    int largest = 0;
    for (int i = 1; i < n; i++)
        largest = tc_abs1(x[i]) > tc_abs1(x[largest]) ? i : largest;
    return largest;
}

/* One column of Delta^-1, or one row. */
static void read_inverse(tc_characteristic *delta, bool row, int index, tc_complex *x)
{
    for (int i = 0; i < delta->states; i++)
        x[i] = i == index;
    tc_characteristic_solve(delta, row, 1, x);
}

/* At a simple root Delta^-1 is a huge multiple of q p. So any of its columns is a multiple of q,
 * and the largest gives it best; likewise its rows for p. False if Delta cannot be evaluated. */
bool tc_normal_null_vectors(tc_normal_work *w, double omega)
{
    tc_characteristic *delta = w->solver->spectrum->delta;
    int n = delta->states;
    tc_evaluation at = tc_characteristic_evaluate(delta, tc_complex_of(0, omega));
    if (isnan(at.rounding_error))
        return false;
    for (int i = 0; i < n; i++)
        w->q[i] =
            tc_exp(tc_complex_of(0, (double)i * i)); /* no symmetry makes it orthogonal to p */
    tc_characteristic_solve(delta, false, 1, w->q);
    int row = largest_entry(n, w->q);
    read_inverse(delta, true, row, w->p);
    read_inverse(delta, false, largest_entry(n, w->p), w->q);
    tc_complex largest = w->q[row];
    double length = 0;
    for (int i = 0; i < n; i++) {
        w->q[i] = w->q[i] / largest * delta->scale[i];
        length = hypot(length, cabs(w->q[i]));
    }
    for (int i = 0; i < n; i++) {
        w->q[i] /= length;
        w->conjugate_q[i] = conj(w->q[i]);
        w->p[i] = w->p[i] / at.log_slope * (length / delta->scale[i]);
    }
    return true;
}

/* At a corner such as that of x |x|, f has a first derivative and no third. */
static bool is_on_corner(const tc_steady *steady)
{
    return steady->model->has_corners &&
           tc_tape_corner_at(&steady->model->jacobian, steady->registers, steady->sizes, false,
                             steady->marks);
}

/* A large number to a negative power may vanish, though the term that it is part of does not. */
static bool has_underflowed(const tc_tape *tape, const tc_complex *registers)
{
    for (int k = 0; k < tape->length; k++)
        if (tape->steps[k].op == TC_OP_POWER && tc_abs1(registers[k]) < DBL_MIN &&
            tc_abs1(registers[tape->steps[k].a]) > 1)
            return true;
    return false;
}

/* The wave number of a product of exponentials: the sum of the modes of the waves in `set`, each
 * with a minus sign if it is in `negative`. */
static int sum_of_modes(const tc_wave *waves, int count, int set, int negative)
{
    int sum = 0;
    for (int m = 0; m < count; m++)
        sum += set >> m & 1 ? (negative >> m & 1 ? -waves[m].mode : waves[m].mode) : 0;
    return sum;
}

/* The share of exp(i j x) in a mode. For cosines the parts in sin(j x) cancel, and are left out. */
static tc_complex share_in_mode(tc_boundary boundary, int j, int mode)
{
    if (boundary != TC_DIRICHLET)
        return abs(j) == mode;
    if (abs(j) == mode)
        return tc_complex_of(0, tc_sign(j));
    return (j + mode) % 2 ? 4 / TC_PI * mode / ((double)mode * mode - (double)j * j) : 0;
}

/* Each cosine or sine is a sum of two exponentials. Returns the weight, in a mode, of the product
 * that takes exp(-i n x) from the waves in `negative`. */
static tc_complex weight_of(tc_boundary boundary, const tc_wave *waves, int count, int negative,
                            int mode)
{
    tc_complex weight = share_in_mode(boundary, sum_of_modes(waves, count, ~0, negative), mode);
    for (int m = 0; m < count; m++) {
        bool is_negative = negative >> m & 1;
        if (boundary == TC_DIRICHLET)
            weight *= tc_complex_of(0, is_negative ? 0.5 : -0.5);
        else
            weight *= waves[m].mode == 0 ? !is_negative : 0.5;
    }
    return weight;
}

/* An operator on a formula sees the sum of the frequencies, and of the wave numbers, of its
 * factors.
 */
static void set_multipliers(tc_normal_work *w, const tc_wave *waves, int count, int negative)
{
    const tc_model *model = w->solver->model;
    for (int set = 0; !model->discrete && set < 1 << count; set++) {
        double frequency = 0;
        for (int m = 0; m < count; m++)
            frequency += set >> m & 1 ? waves[m].frequency : 0;
        int mode = abs(sum_of_modes(waves, count, set, negative));
        for (int k = 1; k < model->terms; k++)
            if (model->term_list[k].op != &tc_discrete_delay && model->term_list[k].inner == 0)
                w->multipliers[k * TC_DIRECTION_SETS + set] =
                    tc_term_transfer(w->solver->system, k, tc_complex_of(0, frequency), mode).value;
    }
}

static void set_direction(tc_normal_work *w, tc_wave along, tc_complex *block)
{
    const tc_model *model = w->solver->model;
    tc_complex lambda = tc_complex_of(0, along.frequency);
    for (int k = 0; k < model->typed_arguments; k++) {
        tc_argument argument = model->argument_list[k];
        block[k] = along.vector[argument.state];
        if (argument.term > 0)
            block[k] = tc_times(
                block[k], tc_term_transfer(w->solver->system, argument.term, lambda, 0).value);
    }
}

/* The part of B or C, on two or three waves, that lies in the present mode; into w->form. */
static void apply_form(tc_normal_work *w, const tc_wave *waves, int count)
{
    const tc_model *model = w->solver->model;
    const tc_tape *tape = count == 2 ? &model->second : &model->third;
    for (int m = 0; m < count; m++)
        set_direction(w, waves[m], w->inputs + (m + 1) * model->block + model->first_argument);
    double start = is_on_corner(w->solver->steady) ? NAN : 0;
    for (int i = 0; i < model->states; i++)
        w->form[i] = w->form_sizes[i] = start;
    for (int negative = 0; negative < (model->boundary ? 1 << count : 1); negative++) {
        tc_complex weight =
            weight_of(model->boundary, waves, count, negative, w->solver->spectrum->delta->mode);
        if (weight == 0)
            continue;
        set_multipliers(w, waves, count, negative);
        tc_tape_run_complex(tape, w->inputs, w->multipliers, w->registers, w->sizes);
        bool lost = has_underflowed(tape, w->registers);
        for (int i = 0; i < model->states; i++) {
            w->form[i] += tc_times(weight, w->registers[tape->outputs[i]]);
            w->form_sizes[i] += lost ? NAN : tc_abs1(weight) * w->sizes[tape->outputs[i]];
        }
    }
}

/* h = Delta(i frequency)^-1 w->form. False at a resonance, unless nothing drives it. */
static bool solve_for_form(tc_normal_work *w, double frequency, tc_complex *h)
{
    tc_characteristic *delta = w->solver->spectrum->delta;
    int n = delta->states;
    tc_evaluation at = tc_characteristic_evaluate(delta, tc_complex_of(0, frequency));
    bool driven = false;
    if (isnan(at.rounding_error))
        return false;
    for (int i = 0; i < n; i++) {
        h[i] = w->form[i] / delta->scale[i];
        driven |= h[i] != 0;
    }
    tc_characteristic_solve(delta, false, 1, h);
    for (int i = 0; i < n; i++)
        h[i] *= delta->scale[i];
    return at.rounding_error < 1e-4 || !driven;
}

/* A linear conservation law makes Delta(0) singular, and no value of B drives that root. Then
 * Delta(i e)^-1 B has a limit, which is the solution that keeps the conserved total. */
static bool solve_in_the_limit(tc_normal_work *w, double omega, tc_complex *h)
{
    const double *scale = w->solver->spectrum->delta->scale;
    double difference = 0;
    double sum = 0;
    if (!solve_for_form(w, 1e-6 * omega, h) || !solve_for_form(w, -1e-6 * omega, w->limit))
        return false;
    for (int i = 0; i < w->solver->model->states; i++) {
        difference += tc_abs1(h[i] - w->limit[i]) / scale[i];
        h[i] = (h[i] + w->limit[i]) / 2;
        sum += tc_abs1(h[i]) / scale[i];
    }
    return difference <= 1e-3 * sum;
}

static bool find_h11(tc_normal_work *w, tc_wave phi, tc_wave conjugate)
{
    apply_form(w, (tc_wave[]){phi, conjugate}, 2);
    if (solve_for_form(w, 0, w->h11))
        return true;
    apply_form(w, (tc_wave[]){phi, phi}, 2);
    if (!solve_in_the_limit(w, phi.frequency, w->h11))
        return false;
    apply_form(w, (tc_wave[]){phi, conjugate}, 2);
    return solve_in_the_limit(w, phi.frequency, w->h11);
}

/* Adds factor * p . form to c1, and the size of its terms to *size. */
static void project(tc_normal_work *w, const tc_wave *waves, int count, double factor,
                    tc_complex *c1, double *size)
{
    apply_form(w, waves, count);
    for (int i = 0; i < w->solver->model->states; i++) {
        *c1 += factor * tc_times(w->p[i], w->form[i]);
        *size += factor * tc_abs1(w->p[i]) * w->form_sizes[i];
    }
}

tc_normal_form tc_normal_form_of(tc_complex c1, double omega, tc_complex dlambda)
{
    double re = creal(c1);
    tc_normal_form form = {c1, re / omega, NAN, 2 * re, NAN, TC_DEGENERATE};
    if (re != 0)
        form.criticality = re < 0 ? TC_SUPERCRITICAL : TC_SUBCRITICAL;
    if (creal(dlambda) != 0) {
        form.mu2 = -re / creal(dlambda);
        form.t2 = -(cimag(c1) + form.mu2 * cimag(dlambda)) / omega;
    }
    return form;
}

/* Adds the terms of c1 that pass through one driven mode. False at a resonance. */
static bool add_driven_mode(tc_normal_work *w, tc_wave phi, tc_wave conjugate, int driven,
                            tc_complex *c1, double *size)
{
    tc_characteristic *delta = w->solver->spectrum->delta;
    delta->mode = driven;
    apply_form(w, (tc_wave[]){phi, phi}, 2);
    if (!solve_for_form(w, 2 * phi.frequency, w->h20) || !find_h11(w, phi, conjugate))
        return false;
    delta->mode = phi.mode;
    project(w, (tc_wave[]){conjugate, {w->h20, 2 * phi.frequency, driven}}, 2, 0.5, c1, size);
    project(w, (tc_wave[]){phi, {w->h11, 0, driven}}, 2, 1, c1, size);
    return true;
}

/* The terms of the series for a sine fall at least as 1 / driven^4, once they are past mode 2 n. */
static bool add_driven_modes(tc_normal_work *w, tc_wave phi, tc_wave conjugate, tc_complex *c1,
                             double *size)
{
    if (w->solver->model->boundary != TC_DIRICHLET)
        return add_driven_mode(w, phi, conjugate, 0, c1, size) &&
               (phi.mode == 0 || add_driven_mode(w, phi, conjugate, 2 * phi.mode, c1, size));
    for (int driven = 1; driven <= LAST_DRIVEN_MODE; driven += 2) {
        double before = *size;
        if (!add_driven_mode(w, phi, conjugate, driven, c1, size))
            return false;
        if (driven > 4 * phi.mode && (*size - before) * driven <= NEGLIGIBLE_MODES * *size)
            return true;
    }
    return false;
}

bool tc_normal_load(tc_normal_work *w, const double *parameters, const double *x)
{
    tc_solver *solver = w->solver;
    if (tc_linearize(solver->steady, parameters, x, solver->system) != TC_OK)
        return false;
    tc_characteristic_load_whole(solver->spectrum->delta, solver->system);
    for (int k = 0; k < solver->model->block; k++)
        w->inputs[k] = solver->steady->inputs[k];
    return true;
}

const tc_complex *tc_normal_apply(tc_normal_work *w, const tc_wave *waves, int count)
{
    apply_form(w, waves, count);
    return w->form;
}

tc_wave tc_normal_respond(tc_normal_work *w, tc_wave a, tc_wave b, int mode)
{
    double frequency = a.frequency + b.frequency;
    w->solver->spectrum->delta->mode = mode;
    if (frequency == 0)
        return (tc_wave){find_h11(w, a, b) ? w->h11 : NULL, 0, mode};
    apply_form(w, (tc_wave[]){a, b}, 2);
    return (tc_wave){solve_for_form(w, frequency, w->h20) ? w->h20 : NULL, frequency, mode};
}

tc_normal_form tc_normal_form_at(tc_normal_work *w, const double *parameters, const double *x,
                                 double omega, int mode, tc_complex dlambda)
{
    tc_solver *solver = w->solver;
    if (!tc_normal_load(w, parameters, x))
        return tc_normal_form_none();
    solver->spectrum->delta->mode = mode;
    if (!tc_normal_null_vectors(w, omega))
        return tc_normal_form_none();

    const tc_wave phi = {w->q, omega, mode};
    const tc_wave conjugate = {w->conjugate_q, -omega, mode};
    tc_complex c1 = 0;
    double size = 0;
    if (!tc_model_has_normal_form(solver->model) ||
        !add_driven_modes(w, phi, conjugate, &c1, &size))
        return tc_normal_form_none();
    project(w, (tc_wave[]){phi, phi, conjugate}, 3, 0.5, &c1, &size);
    if (!isfinite(size))
        return tc_normal_form_none();
    double re = fabs(creal(c1)) > LOST_IN_ROUNDING * size ? creal(c1) : 0;
    return tc_normal_form_of(tc_complex_of(re, cimag(c1)), omega, dlambda);
}
