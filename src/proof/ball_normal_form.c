/* The first Lyapunov coefficient in balls. With phi(s) = q exp(i w s), and B and C the second and
 * third derivatives of f:
 *
 *     h20 = Delta(2 i w)^-1 B(phi, phi)          h11 = Delta(0)^-1 B(phi, conj phi)
 *     c1  = p [ B(conj phi, h20 exp(2 i w s)) + 2 B(phi, h11) + C(phi, phi, conj phi) ] / 2
 *
 * and l1 = Re c1 / w. This is the rigorous copy of hopf/normal_form.c, and
 * tests/proof/test_prover.c holds the two together. */
#include "proof/crossing_proof.h"

/* The history s -> vector exp(i harmonic omega s). */
typedef struct mode {
    acb_srcptr vector;
    int harmonic;
} mode;

typedef struct normal_work {
    const tc_crossing_proof *crossing;
    tc_segment *segment;
    tc_ball_tape second, third;
    acb_ptr conjugate, h20, h11, form, sum, term, multipliers;
    arb_ptr real;
} normal_work;

/* An argument of f under the operator g sees the mode as g(i harmonic omega) vector. */
static void load_mode(normal_work *w, mode m, int block)
{
    const tc_model *model = w->segment->model;
    acb_ptr arguments = w->segment->inputs + block * model->block + model->first_argument;
    arb_mul_si(w->real, w->crossing->omega, m.harmonic, TC_PRECISION);
    for (int k = 0; k < model->typed_arguments; k++) {
        tc_argument argument = model->argument_list[k];
        tc_ball_term_value(w->term, model, &w->segment->whole, argument.term, w->real);
        acb_mul(arguments + k, m.vector + argument.state, w->term, TC_PRECISION);
    }
}

/* An operator on a formula sees the sum of the harmonics of the modes in it. */
static void load_multipliers(normal_work *w, const mode *modes, int count)
{
    const tc_model *model = w->segment->model;
    for (int set = 0; !model->discrete && set < 1 << count; set++) {
        int harmonic = 0;
        for (int m = 0; m < count; m++)
            harmonic += set >> m & 1 ? modes[m].harmonic : 0;
        arb_mul_si(w->real, w->crossing->omega, harmonic, TC_PRECISION);
        for (int k = 1; k < model->terms; k++)
            tc_ball_term_value(w->multipliers + k * TC_DIRECTION_SETS + set, model,
                               &w->segment->whole, k, w->real);
    }
}

/* B or C, on two or three modes, into w->form. */
static bool apply_form(normal_work *w, const mode *modes, int count)
{
    assert(count == 2 || count == 3);
    tc_ball_tape *run = count == 2 ? &w->second : &w->third;
    for (int m = 0; m < count; m++)
        load_mode(w, modes[m], m + 1);
    load_multipliers(w, modes, count);
    run->multipliers = w->multipliers;
    if (!tc_ball_tape_run(run, w->segment->inputs))
        return false;
    for (int i = 0; i < w->segment->model->states; i++)
        acb_set(w->form + i, tc_ball_tape_output(run, i));
    return true;
}

/* h = Delta(i harmonic omega)^-1 B(a, b), for the harmonic of their product. */
static bool solve_second_order(normal_work *w, mode a, mode b, acb_ptr h)
{
    tc_ball_delta *delta = w->crossing->delta;
    if (!apply_form(w, (mode[]){a, b}, 2))
        return false;
    arb_mul_si(w->real, w->crossing->omega, a.harmonic + b.harmonic, TC_PRECISION);
    tc_ball_delta_evaluate(delta, &w->segment->whole, w->real);
    if (!tc_regularity_prepare(delta->regularity))
        return false;
    tc_regularity_solve(delta->regularity, w->form, h);
    return true;
}

/* sum += times left . form */
static bool project(normal_work *w, const mode *modes, int count, int times)
{
    if (!apply_form(w, modes, count))
        return false;
    acb_dot(w->term, NULL, 0, w->crossing->left, 1, w->form, 1, w->segment->model->states,
            TC_PRECISION);
    acb_addmul_si(w->sum, w->term, times, TC_PRECISION);
    return true;
}

/* The null vectors are not normalised, so c1 = sum / (2 slope |right|^2). */
static bool enclose_c1(normal_work *w, acb_t c1, arb_ptr squares)
{
    const tc_crossing_proof *c = w->crossing;
    int n = w->segment->model->states;
    for (int i = 0; i < n; i++)
        acb_conj(w->conjugate + i, c->right + i);
    const mode phi = {c->right, 1};
    const mode conjugate = {w->conjugate, -1};
    if (!tc_segment_load(w->segment, w->segment->range, w->segment->tube) ||
        !solve_second_order(w, phi, phi, w->h20) ||
        !solve_second_order(w, phi, conjugate, w->h11) ||
        !project(w, (mode[]){conjugate, {w->h20, 2}}, 2, 1) ||
        !project(w, (mode[]){phi, {w->h11, 0}}, 2, 2) ||
        !project(w, (mode[]){phi, phi, conjugate}, 3, 1))
        return false;
    acb_div(w->sum, w->sum, c->slope, TC_PRECISION);
    acb_dot(w->term, NULL, 0, c->right, 1, w->conjugate, 1, n, TC_PRECISION);
    acb_div_arb(c1, w->sum, acb_realref(w->term), TC_PRECISION);
    acb_mul_2exp_si(c1, c1, -1);
    for (int i = 0; i < n; i++) {
        acb_mul(w->sum, c->right + i, w->conjugate + i, TC_PRECISION);
        arb_div(squares + i, acb_realref(w->sum), acb_realref(w->term), TC_PRECISION);
    }
    return acb_is_finite(c1);
}

bool tc_ball_normal_form(const tc_crossing_proof *crossing, acb_t c1, arb_ptr squares)
{
    tc_segment *segment = crossing->delta->segment;
    tc_balls *balls = segment->balls;
    int n = segment->model->states;
    normal_work w = {
        .crossing = crossing,
        .segment = segment,
        .second = tc_ball_tape_new(&segment->model->second, balls),
        .third = tc_ball_tape_new(&segment->model->third, balls),
        .conjugate = tc_balls_complex(balls, n),
        .h20 = tc_balls_complex(balls, n),
        .h11 = tc_balls_complex(balls, n),
        .form = tc_balls_complex(balls, n),
        .sum = tc_balls_complex(balls, 1),
        .term = tc_balls_complex(balls, 1),
        .multipliers = tc_balls_complex(balls, TC_DIRECTION_SETS * segment->model->terms),
        .real = tc_balls_real(balls, 1),
    };
    return !balls->arena.failed && enclose_c1(&w, c1, squares);
}
