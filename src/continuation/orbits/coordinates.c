/* Which states have a floor that they cannot reach, and are kept as logarithms of their height
 * above it. That is a guess from samples of the equations. A wrong one cannot spoil an orbit, only
 * end the branch where the state reaches the floor. */
#include "base/random.h"
#include "continuation/orbits/family.h"

enum { SAMPLES = 200, SECANT_STEPS = 30 };

typedef struct sampler {
    tc_family *family;
    tc_coordinates coordinates;
    const double *state;
    double omega;
    tc_scan range; /* of the parameter */
    tc_random random;
} sampler;

/* Puts the parameter and the arguments of f anywhere that they may be. */
static void scatter(sampler *s)
{
    tc_family *f = s->family;
    const tc_model *model = f->stepper.model;
    f->orbit.inputs[s->range.parameter] = tc_random_uniform(&s->random, s->range.from, s->range.to);
    for (int a = 0; a < model->arguments; a++) {
        int j = model->argument_list[a].state;
        double floor = s->coordinates.floor[j];
        f->orbit.inputs[model->first_argument + a] =
            s->coordinates.logarithmic[j]
                ? floor + (s->state[j] - floor) * exp(tc_random_uniform(&s->random, -8, 3))
                : s->state[j] + f->first_scale[j] * tc_random_uniform(&s->random, -9, 9);
    }
}

/* The rate of state i when it has the value x. */
static double rate_at(sampler *s, int i, double x)
{
    tc_collocation *c = &s->family->orbit;
    c->inputs[c->model->first_argument + i] = x;
    tc_tape_run(&c->model->rhs, c->inputs, c->registers);
    return c->registers[c->model->rhs.outputs[i]];
}

static bool stays_positive(sampler *s, int i)
{
    for (int sample = 0; sample < SAMPLES; sample++) {
        scatter(s);
        if (rate_at(s, i, 1e-30 * s->state[i]) < -1e-20 * s->omega * s->state[i])
            return false;
    }
    return true;
}

/* A value below the equilibrium at which state i rests, wherever the others are: -1 in Wright's
 * equation. NaN if the secant method finds none. */
static double find_floor(sampler *s, int i)
{
    double swing = s->family->first_scale[i];
    double old = s->state[i] - swing;
    double x = old - swing;
    scatter(s);
    for (int k = 0; k < SECANT_STEPS; k++) {
        double rate = rate_at(s, i, x);
        double step = rate * (x - old) / (rate - rate_at(s, i, old));
        if (!isfinite(step))
            break;
        old = x;
        x -= step;
    }
    for (int sample = 0; sample < SAMPLES; sample++) {
        scatter(s);
        if (rate_at(s, i, x) != 0)
            return NAN;
    }
    double height = s->state[i] - x;
    return height > 1e-3 * swing && height < 1e3 * swing ? x : NAN;
}

/* The part of the scan within one scale of this value. Samples from all of a very wide scan would
 * say nothing of where the orbits are. */
static tc_scan range_near(const tc_window *window, double value)
{
    tc_scan scan = window->ranges[0];
    double scale = tc_window_scale(window, 0, value);
    return (tc_scan){scan.parameter, tc_max(scan.from, value - scale),
                     tc_min(scan.to, value + scale)};
}

void tc_family_choose_coordinates(tc_family *f, double value, const double *state, double omega)
{
    sampler s = {f, f->orbit.coordinates, state, omega, range_near(&f->stepper.window, value), {1}};
    bool *logarithmic = s.coordinates.logarithmic;
    double *floor = s.coordinates.floor;
    int n = f->stepper.model->states;
    for (int j = 0; j < n; j++) {
        logarithmic[j] = state[j] > 1e-9 * f->first_scale[j];
        floor[j] = 0;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int j = 0; j < n; j++) {
            if (logarithmic[j] && !stays_positive(&s, j)) {
                logarithmic[j] = false;
                changed = true;
            }
        }
    }
    for (int j = 0; j < n; j++) {
        double found = logarithmic[j] ? NAN : find_floor(&s, j);
        if (!isnan(found)) {
            logarithmic[j] = true;
            floor[j] = found;
        }
    }
    for (int j = 0; j < n; j++) {
        f->first_level[j] = logarithmic[j] ? log(state[j] - floor[j]) : state[j];
        if (logarithmic[j])
            f->first_scale[j] = tc_min(f->first_scale[j] / (state[j] - floor[j]), 2);
    }
}
