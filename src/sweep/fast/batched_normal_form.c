/* The vector form of tc_normal_form_at (hopf/normal_form.c), which has the formulas, and takes over
 * any point that is in doubt here. tests/sweep/test_sweep_cells.c compares the two in every cell.
 *
 * The lanes hold real numbers. So a complex system is solved as a real one of twice the order, and
 * B and C, being multilinear, are summed over the real and imaginary parts of their arguments. The
 * null vectors come from inverse iteration. Nothing is balanced; instead every solution must hold
 * to rounding in each of its rows, which is a test that no choice of units can change. */
#include "sweep/fast/batched_normal_form.h"

#include "model/terms.h"

enum { MOST_STATES = 12, LONGEST_TAPE = 4000 }; /* past these the lanes gain little */

static const double SHIFT = 0x1p-48;    /* of Delta, over omega, so that no pivot is exactly zero */
static const double LEAST_GROWTH = 1e6; /* of a component of a null vector in a step, times omega */
static const double RESIDUAL = 1e-12;   /* of a row, as a part of its terms */
static const double LARGEST_CONDITION =
    1e6;                               /* of Delta at 0 and 2 i omega: more is near resonance */
static const double CLEAR_SIGN = 1e-9; /* Re c1 against the terms that were summed */

/* The history s -> vector exp(i harmonic omega s), or its conjugate. */
typedef struct wave {
    const tc_complex_lanes *vector;
    int harmonic;
    bool conjugate;
} wave;

struct tc_batched_normal_form {
    const tc_model *model;
    tc_lanes *inputs;
    tc_lanes omega;
    tc_lanes doubt; /* not 0 where a check has failed */
    tc_lane_tape delays, jacobian, forms[2];
    tc_complex_lanes *transfers;  /* [harmonic * terms + term]: exp(-i harmonic omega d) */
    tc_complex_lanes *delta;      /* by rows */
    tc_lanes *sizes;              /* of its entries */
    tc_lanes *rows;               /* the real system */
    tc_complex_lanes *directions; /* [wave * arguments + argument] */
    tc_complex_lanes *q, *p, *h20, *h11, *form;
};

static tc_complex_lanes *new_complex(int count, tc_arena *arena)
{
    return (tc_complex_lanes *)tc_lanes_new(2 * count, arena);
}

tc_batched_normal_form *tc_batched_normal_form_new(const tc_model *model, tc_arena *arena)
{
    int n = model->states;
    if (!model->discrete || model->has_corners || !tc_model_has_normal_form(model) ||
        n > MOST_STATES || model->third.length > LONGEST_TAPE)
        return NULL;
    tc_batched_normal_form made = {
        .model = model,
        .inputs = tc_lanes_new(4 * model->block, arena),
        .delays = tc_lane_tape_new(tc_discrete_delay_tape(model), arena),
        .jacobian = tc_lane_tape_new(&model->jacobian, arena),
        .forms = {tc_lane_tape_new(&model->second, arena), tc_lane_tape_new(&model->third, arena)},
        .transfers = new_complex(3 * model->terms, arena),
        .delta = new_complex(n * n, arena),
        .sizes = tc_lanes_new(n * n, arena),
        .rows = tc_lanes_new(2 * n * (3 * n + 1), arena),
        .directions = new_complex(3 * model->arguments, arena),
        .q = new_complex(n, arena),
        .p = new_complex(n, arena),
        .h20 = new_complex(n, arena),
        .h11 = new_complex(n, arena),
        .form = new_complex(n, arena)};
    return arena->failed ? NULL : TC_COPY(arena, tc_batched_normal_form, &made, 1);
}

void tc_batched_normal_form_set(tc_batched_normal_form *w, int lane, const double *parameters,
                                const double *x, double omega)
{
    const tc_model *model = w->model;
    for (int k = 0; k < model->parameters; k++)
        w->inputs[k].at[lane] = parameters[k];
    for (int k = 0; k < model->arguments; k++)
        w->inputs[model->first_argument + k].at[lane] = x[model->argument_list[k].state];
    w->omega.at[lane] = omega;
}

static inline void fill(tc_complex_lanes *z, double re, double im)
{
    TC_EACH_LANE (l) {
        z->re.at[l] = re;
        z->im.at[l] = im;
    }
}

static inline double size_at(const tc_complex_lanes *z, int l)
{
    return fabs(z->re.at[l]) + fabs(z->im.at[l]);
}

/* sum += factor a b */
static inline void add_product(tc_complex_lanes *sum, double factor, const tc_complex_lanes *a,
                               const tc_complex_lanes *b)
{
    TC_EACH_LANE (l) {
        sum->re.at[l] += factor * (a->re.at[l] * b->re.at[l] - a->im.at[l] * b->im.at[l]);
        sum->im.at[l] += factor * (a->re.at[l] * b->im.at[l] + a->im.at[l] * b->re.at[l]);
    }
}

/* A large number to a negative power may vanish, though the term that it is part of does not. */
static inline void doubt_underflow(tc_batched_normal_form *w, const tc_lane_tape *run)
{
    for (int k = 1; k < run->tape->length; k++) {
        const tc_node *step = &run->tape->steps[k];
        for (int l = 0; step->op == TC_OP_POWER && l < TC_LANES; l++)
            w->doubt.at[l] +=
                fabs(run->registers[k].at[l]) < DBL_MIN && fabs(run->registers[step->a].at[l]) > 1;
    }
}

static inline void linearize(tc_batched_normal_form *w)
{
    int terms = w->model->terms;
    tc_lane_tape_run(&w->delays, 1, w->inputs);
    tc_lane_tape_run(&w->jacobian, 1, w->inputs);
    tc_lane_tape_measure(&w->jacobian, w->model->states + w->model->entries);
    for (int k = 0; k < 2; k++) {
        tc_lane_tape_run(&w->forms[k], 1, w->inputs);
        doubt_underflow(w, &w->forms[k]);
    }
    for (int k = 0; k < 3 * terms; k++) {
        tc_lanes angle;
        int harmonic = k % terms ? k / terms : 0;
        TC_EACH_LANE (l)
            angle.at[l] = -harmonic * w->omega.at[l] * tc_lane_output(&w->delays, k % terms)->at[l];
        if (harmonic > 0)
            tc_lanes_rotation(&angle, &w->transfers[k]);
        else
            fill(&w->transfers[k], 1, 0);
    }
}

/* Delta(i harmonic omega), or its transpose. */
static inline void assemble(tc_batched_normal_form *w, int harmonic, bool transposed)
{
    const tc_model *model = w->model;
    int n = model->states;
    for (int k = 0; k < n * n; k++) {
        double diagonal = k % (n + 1) == 0;
        double shift = harmonic == 1 ? SHIFT * diagonal : 0;
        TC_EACH_LANE (l) {
            w->delta[k].re.at[l] = shift * w->omega.at[l];
            w->delta[k].im.at[l] = w->sizes[k].at[l] = diagonal * harmonic * w->omega.at[l];
        }
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        int k = transposed ? at.column * n + at.row : at.row * n + at.column;
        const tc_complex_lanes *g = &w->transfers[harmonic * model->terms + at.term];
        const double *value = tc_lane_output(&w->jacobian, n + e)->at;
        const double *size = tc_lane_size(&w->jacobian, n + e)->at;
        TC_EACH_LANE (l) {
            w->delta[k].re.at[l] -= value[l] * g->re.at[l];
            w->delta[k].im.at[l] -= value[l] * g->im.at[l];
            w->sizes[k].at[l] += size[l];
        }
    }
}

/* x = Delta^-1 b. The first `columns` of the inverse are left in the rows, after x. */
static inline void solve(tc_batched_normal_form *w, const tc_complex_lanes *b, int columns,
                         tc_complex_lanes *x)
{
    int n = w->model->states;
    int width = 2 * n + 1 + columns;
    for (int i = 0; i < n; i++) {
        tc_lanes *re = w->rows + 2 * i * width;
        tc_lanes *im = re + width;
        for (int j = 0; j < n; j++) {
            const tc_complex_lanes *a = &w->delta[i * n + j];
            TC_EACH_LANE (l) {
                re[2 * j].at[l] = im[2 * j + 1].at[l] = a->re.at[l];
                re[2 * j + 1].at[l] = -a->im.at[l];
                im[2 * j].at[l] = a->im.at[l];
            }
        }
        re[2 * n] = b[i].re;
        im[2 * n] = b[i].im;
        for (int j = 0; j < columns; j++) {
            TC_EACH_LANE (l) {
                re[2 * n + 1 + j].at[l] = i == j;
                im[2 * n + 1 + j].at[l] = 0;
            }
        }
    }
    tc_lanes_solve(2 * n, width, w->rows);
    for (int i = 0; i < n; i++) {
        x[i].re = w->rows[2 * i * width + 2 * n];
        x[i].im = w->rows[(2 * i + 1) * width + 2 * n];
    }
}

/* Doubts the lanes in which Delta x is not w->form. */
static inline void check_solution(tc_batched_normal_form *w, const tc_complex_lanes *x)
{
    int n = w->model->states;
    for (int i = 0; i < n; i++) {
        tc_complex_lanes residual = w->form[i];
        tc_lanes size;
        TC_EACH_LANE (l)
            size.at[l] = size_at(&residual, l);
        for (int j = 0; j < n; j++) {
            add_product(&residual, -1, &w->delta[i * n + j], &x[j]);
            TC_EACH_LANE (l)
                size.at[l] += w->sizes[i * n + j].at[l] * size_at(&x[j], l);
        }
        TC_EACH_LANE (l)
            w->doubt.at[l] += size_at(&residual, l) <= RESIDUAL * size.at[l] ? 0 : 1;
    }
}

/* Two steps of inverse iteration. A component that the second does not magnify is that of a state
 * which the oscillation does not reach or, for the transpose, which does not act on it. */
static inline void find_null_vector(tc_batched_normal_form *w, bool transposed, tc_complex_lanes *x)
{
    int n = w->model->states;
    assemble(w, 1, transposed);
    for (int i = 0; i < n; i++) /* no symmetry makes this orthogonal to a null vector */
        fill(&w->form[i], 1 / (i + 1.37), 1 / (i * i + 0.71));
    solve(w, w->form, 0, w->form);
    solve(w, w->form, 0, x);
    for (int i = 0; i < n; i++) {
        TC_EACH_LANE (l) {
            bool grown =
                size_at(&x[i], l) * w->omega.at[l] > LEAST_GROWTH * size_at(&w->form[i], l);
            double factor = SHIFT * w->omega.at[l] * SHIFT * w->omega.at[l];
            x[i].re.at[l] *= grown ? factor : 0;
            x[i].im.at[l] *= grown ? factor : 0;
        }
        fill(&w->form[i], 0, 0);
    }
    check_solution(w, x);
}

/* What each argument of f sees of each wave. */
static inline void set_directions(tc_batched_normal_form *w, const wave *waves, int count)
{
    const tc_model *model = w->model;
    for (int m = 0; m < count; m++) {
        for (int k = 0; k < model->arguments; k++) {
            tc_argument argument = model->argument_list[k];
            tc_complex_lanes *z = &w->directions[m * model->arguments + k];
            fill(z, 0, 0);
            add_product(z, 1, &waves[m].vector[argument.state],
                        &w->transfers[waves[m].harmonic * model->terms + argument.term]);
        }
    }
}

static inline tc_lanes *direction_input(const tc_batched_normal_form *w, int wave_number, int k)
{
    return &w->inputs[(wave_number + 1) * w->model->block + w->model->first_argument + k];
}

/* The weight in B or C of each choice of real and imaginary parts, where a bit picks the imaginary
 * part of a wave. The forms are symmetric, so choices that differ only in the order of the parts of
 * one vector are gathered into one. A constant wave is real. */
static inline void weigh_parts(const wave *waves, int count, tc_complex *weights)
{
    for (int parts = 0; parts < 1 << count; parts++) {
        tc_complex weight = 1;
        int gathered = 0;
        for (int m = 0; m < count; m++) {
            if (!(parts >> m & 1))
                continue;
            int first = 0;
            while (waves[first].vector != waves[m].vector || gathered >> first & 1)
                first++;
            gathered |= 1 << first;
            double sign = waves[m].conjugate ? -1 : 1;
            weight = tc_times(weight, tc_complex_of(0, waves[m].harmonic > 0 ? sign : 0));
        }
        weights[gathered] += weight;
    }
}

/* B or C on two or three waves, into w->form. */
static inline void apply_form(tc_batched_normal_form *w, const wave *waves, int count)
{
    const tc_model *model = w->model;
    tc_lane_tape *run = &w->forms[count - 2];
    tc_complex weights[TC_DIRECTION_SETS] = {0};
    weigh_parts(waves, count, weights);
    set_directions(w, waves, count);
    for (int i = 0; i < model->states; i++)
        fill(&w->form[i], 0, 0);
    for (int parts = 0; parts < 1 << count; parts++) {
        if (weights[parts] == 0)
            continue;
        for (int m = 0; m < count; m++) {
            for (int k = 0; k < model->arguments; k++) {
                const tc_complex_lanes *z = &w->directions[m * model->arguments + k];
                *direction_input(w, m, k) = *(parts >> m & 1 ? &z->im : &z->re);
            }
        }
        tc_lane_tape_redirect(run, w->inputs);
        bool imaginary = creal(weights[parts]) == 0; /* if not, it is real */
        double weight = creal(weights[parts]) + cimag(weights[parts]);
        for (int i = 0; i < model->states; i++) {
            double *sum = imaginary ? w->form[i].im.at : w->form[i].re.at;
            const double *part = tc_lane_output(run, i)->at;
            TC_EACH_LANE (l)
                sum[l] += weight * part[l];
        }
    }
}

/* h = Delta(i harmonic omega)^-1 B(first, second). */
static inline void find_response(tc_batched_normal_form *w, wave first, wave second, int harmonic,
                                 tc_complex_lanes *h)
{
    int n = w->model->states;
    int width = 3 * n + 1;
    tc_lanes condition = {{0}};
    apply_form(w, (wave[]){first, second}, 2);
    assemble(w, harmonic, false);
    solve(w, w->form, n, h);
    check_solution(w, h);
    for (int k = 0; k < 2 * n * n; k++) {
        const tc_lanes *inverse = &w->rows[k / n * width + 2 * n + 1 + k % n];
        TC_EACH_LANE (l)
            condition.at[l] += fabs(inverse->at[l]) * w->sizes[k % n * n + k / n / 2].at[l];
    }
    TC_EACH_LANE (l)
        w->doubt.at[l] += condition.at[l] < LARGEST_CONDITION ? 0 : 1;
}

/* Adds factor * p . (the form on the waves) to the sum, and the size of its terms to *size. */
static inline void project(tc_batched_normal_form *w, const wave *waves, int count, double factor,
                           tc_complex_lanes *sum, tc_lanes *size)
{
    const tc_model *model = w->model;
    tc_lane_tape *run = &w->forms[count - 2];
    apply_form(w, waves, count);
    for (int k = 0; k < count * model->arguments; k++) {
        tc_lanes *input = direction_input(w, k / model->arguments, k % model->arguments);
        TC_EACH_LANE (l)
            input->at[l] = size_at(&w->directions[k], l);
    }
    tc_lane_tape_redirect(run, w->inputs);
    tc_lane_tape_measure(run, model->states);
    for (int i = 0; i < model->states; i++) {
        add_product(sum, factor, &w->p[i], &w->form[i]);
        TC_EACH_LANE (l)
            size->at[l] += factor * size_at(&w->p[i], l) * tc_lane_size(run, i)->at[l];
    }
}

/* p Delta'(i omega) q, where Delta' = I + sum d M exp(-i omega d). */
static inline void find_pairing(tc_batched_normal_form *w, tc_complex_lanes *pairing)
{
    const tc_model *model = w->model;
    set_directions(w, &(wave){w->q, 1, false}, 1);
    memcpy(w->form, w->q, (size_t)model->states * sizeof *w->q);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        if (at.term == 0)
            continue;
        TC_EACH_LANE (l) {
            double factor = tc_lane_output(&w->delays, at.term)->at[l] *
                            tc_lane_output(&w->jacobian, model->states + e)->at[l];
            w->form[at.row].re.at[l] += factor * w->directions[at.argument].re.at[l];
            w->form[at.row].im.at[l] += factor * w->directions[at.argument].im.at[l];
        }
    }
    fill(pairing, 0, 0);
    for (int i = 0; i < model->states; i++)
        add_product(pairing, 1, &w->p[i], &w->form[i]);
}

/* The vectors are not normalized, so c1 = sum / (pairing |q|^2). */
TC_WIDE static tc_lanes find_l1(tc_batched_normal_form *w)
{
    const wave phi = {w->q, 1, false};
    const wave conjugate = {w->q, 1, true};
    tc_complex_lanes sum;
    tc_complex_lanes pairing;
    tc_lanes size = {{0}};
    tc_lanes l1;
    w->doubt = size;
    linearize(w);
    find_null_vector(w, false, w->q);
    find_null_vector(w, true, w->p);
    find_response(w, phi, phi, 2, w->h20);
    find_response(w, phi, conjugate, 0, w->h11);
    fill(&sum, 0, 0);
    project(w, (wave[]){conjugate, {w->h20, 2, false}}, 2, 0.5, &sum, &size);
    project(w, (wave[]){phi, {w->h11, 0, false}}, 2, 1, &sum, &size);
    project(w, (wave[]){phi, phi, conjugate}, 3, 0.5, &sum, &size);
    find_pairing(w, &pairing);
    for (int l = 0; l < TC_LANES; l++) {
        tc_complex divisor = tc_lane_get(&pairing, l);
        double square = 0;
        for (int i = 0; i < w->model->states; i++)
            square += tc_abs_squared(tc_lane_get(&w->q[i], l));
        double re = creal(tc_times(tc_lane_get(&sum, l), conj(divisor)));
        double scale = tc_abs_squared(divisor) * square * w->omega.at[l];
        bool clear = fabs(re) > CLEAR_SIGN * size.at[l] * tc_abs1(divisor) && isnormal(re) &&
                     isnormal(scale) && isnormal(re / scale);
        l1.at[l] = clear && w->doubt.at[l] == 0 ? re / scale : NAN;
    }
    return l1;
}

tc_lanes tc_batched_l1(tc_batched_normal_form *w)
{
    return find_l1(w);
}
