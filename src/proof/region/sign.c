/* Branch and bound. A part X of the box, with middle m, is done if the natural extension F(X) or
 * the mean value form F(m) + F'(X) (X - m) is positive. Neither can be so at a zero c of F. There,
 * let H be the smallest box that holds X and c. If F grows away from c along each state in which it
 * is not flat at c, and its Hessian in the other states is positive definite all over H, then F > 0
 * on H but at c, by Taylor's theorem. */
#include "proof/region/sign.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/random.h"
#include "proof/steady_system.h"

enum { BISECTIONS_PER_STATE = 40, SAMPLES = 4000 };
static const double WORK = 2e7;     /* multiplications, for one proof */
static const double WIDE_RATIO = 4; /* a side whose ends differ by more is cut geometrically */
static const double INSIDE = 1e-12; /* relative: a witness keeps so far from the box's faces */
static const double NEAREST_SAMPLE = 1e-6; /* to the equilibrium, as a part of the box's side */

typedef struct prover {
    const tc_domain *domain;
    bool only_defined;
    const bool *flat;
    tc_tape tapes[3]; /* the value; that and the gradient; and those and the Hessian, by rows */
    tc_ball_tape runs[3];
    acb_ptr inputs;
    arb_ptr sum, offset;
    tc_interval *part;
    int *free; /* the states in which it is flat */
} prover;

static bool set_up(prover *p, int formula, int order)
{
    const tc_domain *d = p->domain;
    tc_balls *balls = d->balls;
    int n = d->n;
    int *outputs = TC_NEW(&balls->arena, int, 1 + n + n * n);
    p->inputs = tc_balls_complex(balls, 2 * n);
    p->sum = tc_balls_real(balls, 1);
    p->offset = tc_balls_real(balls, 1);
    p->part = TC_COPY(&balls->arena, tc_interval, d->box, n);
    p->free = TC_NEW(&balls->arena, int, n);
    if (balls->arena.failed)
        return false;
    outputs[0] = formula;
    for (int k = 0; k < (order == 2 ? 1 + n : order); k++)
        tc_graph_partials(d->graph, outputs[k], 0, n, outputs + 1 + n * k);
    for (int k = 0, count = 1; k <= order; k++, count = 1 + n * count) {
        if (tc_tape_compile(&p->tapes[k], d->graph, outputs, count, &balls->arena) != TC_OK)
            return false;
        p->runs[k] = tc_ball_tape_new(&p->tapes[k], balls);
    }
    for (int i = 0; i < n; i++)
        acb_set_arb(p->inputs + n + i, d->equilibrium + i);
    balls->work_left = WORK;
    return !balls->arena.failed;
}

static arb_srcptr output(const prover *p, int order, int index)
{
    return acb_realref(tc_ball_tape_output(&p->runs[order], index));
}

static void load_part(prover *p, bool middle)
{
    for (int i = 0; i < p->domain->n; i++) {
        double m = tc_interval_middle(p->part[i]);
        tc_ball_from_interval(acb_realref(p->inputs + i),
                              middle ? (tc_interval){m, m} : p->part[i]);
    }
}

/* After a run of the value at the middle, and of the gradient on the part. */
static bool has_positive_mean_value_form(prover *p)
{
    arb_set(p->sum, output(p, 0, 0));
    for (int i = 0; i < p->domain->n; i++) {
        arb_set_d(p->offset, tc_interval_middle(p->part[i]));
        arb_sub(p->offset, acb_realref(p->inputs + i), p->offset, TC_PRECISION);
        arb_addmul(p->sum, output(p, 1, 1 + i), p->offset, TC_PRECISION);
    }
    return arb_is_positive(p->sum);
}

static bool grows_away(prover *p, int i)
{
    arb_srcptr slope = output(p, 2, 1 + i);
    bool rising = arb_is_positive(slope);
    arb_set_d(p->offset, rising ? p->part[i].lower : p->part[i].upper);
    return rising ? arb_ge(p->offset, p->domain->equilibrium + i)
                  : arb_is_negative(slope) && arb_le(p->offset, p->domain->equilibrium + i);
}

/* Cholesky's method in balls succeeds only if every symmetric matrix in them is positive definite.
 */
static bool has_strict_minimum(prover *p)
{
    int n = p->domain->n;
    int count = 0;
    for (int i = 0; i < n; i++)
        arb_union(acb_realref(p->inputs + i), acb_realref(p->inputs + i),
                  p->domain->equilibrium + i, TC_PRECISION);
    if (!tc_ball_tape_run(&p->runs[2], p->inputs))
        return false;
    for (int i = 0; i < n; i++) {
        if (p->flat[i])
            p->free[count++] = i;
        else if (!grows_away(p, i))
            return false;
    }
    arb_mat_t hessian;
    arb_mat_init(hessian, count, count);
    for (int k = 0; k < count * count; k++)
        arb_set(arb_mat_entry(hessian, k / count, k % count),
                output(p, 2, 1 + n + n * p->free[k / count] + p->free[k % count]));
    bool definite = arb_mat_cho(hessian, hessian, TC_PRECISION);
    arb_mat_clear(hessian);
    return definite;
}

/* The side along which the formula may vary most or, if its slopes are unknown, that is widest for
 * its distance from zero. */
static int choose_side(const prover *p, bool slopes_known)
{
    int best = 0;
    double most = -1;
    for (int i = 0; i < p->domain->n; i++) {
        double width = p->part[i].upper - p->part[i].lower;
        tc_interval slope = tc_ball_interval(output(p, 1, 1 + i));
        double size = slopes_known ? width * tc_max(-slope.lower, slope.upper)
                                   : width / (fabs(p->part[i].lower) + fabs(p->part[i].upper));
        best = size > most ? i : best;
        most = tc_max(most, size);
    }
    return best;
}

static bool prove_on_part(prover *p, int depth)
{
    const tc_domain *d = p->domain;
    for (int i = 0; i < d->n; i++)
        d->stuck[i] = tc_interval_middle(p->part[i]);
    load_part(p, true);
    if (!tc_ball_tape_run(&p->runs[0], p->inputs) ||
        (!p->only_defined && arb_is_negative(output(p, 0, 0))))
        return false;
    load_part(p, false);
    bool smooth = tc_ball_tape_run(&p->runs[1], p->inputs);
    if (smooth && (p->only_defined || arb_is_positive(output(p, 1, 0)) ||
                   has_positive_mean_value_form(p) || (p->flat && has_strict_minimum(p))))
        return true;
    int i = choose_side(p, smooth);
    const tc_interval side = p->part[i];
    if (depth == BISECTIONS_PER_STATE * d->n || !tc_interval_divisible(side) ||
        d->balls->work_left < 0)
        return false;
    double cut = side.lower > 0 && side.upper > WIDE_RATIO * side.lower
                     ? sqrt(side.lower) * sqrt(side.upper)
                     : tc_interval_middle(side);
    p->part[i] = (tc_interval){side.lower, cut};
    bool proved = prove_on_part(p, depth + 1);
    p->part[i] = (tc_interval){cut, side.upper};
    proved = proved && prove_on_part(p, depth + 1);
    p->part[i] = side;
    return proved;
}

bool tc_prove_defined(const tc_domain *domain, int formula)
{
    prover p = {.domain = domain, .only_defined = true};
    return set_up(&p, formula, 1) && prove_on_part(&p, 0);
}

bool tc_prove_positive(const tc_domain *domain, int formula, const bool *flat)
{
    prover p = {.domain = domain, .flat = flat};
    return set_up(&p, formula, flat ? 2 : 1) && prove_on_part(&p, 0);
}

/* Samples take turns: uniform, uniform in the logarithm, and near the equilibrium at every scale.
 */
static void draw(const tc_domain *d, int number, tc_random *random, double *x)
{
    double scale = pow(NEAREST_SAMPLE, tc_random_uniform(random, 0, 1));
    for (int i = 0; i < d->n; i++) {
        tc_interval side = d->box[i];
        double share = tc_random_uniform(random, 0, 1);
        double width = side.upper - side.lower;
        if (number % 3 == 0)
            x[i] = tc_ball_interval(d->equilibrium + i).lower + scale * (2 * share - 1) * width;
        else if (number % 3 == 1 && side.lower > 0)
            x[i] = side.lower * pow(side.upper / side.lower, share);
        else
            x[i] = side.lower + share * width;
    }
}

/* Rounds x to so many digits, and tries that decimal point. */
static bool is_witness(prover *p, const double *x, int digits, double *point)
{
    const tc_domain *d = p->domain;
    for (int i = 0; i < d->n; i++) {
        char text[TC_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*g", digits, x[i]);
        point[i] = strtod(text, NULL);
        double margin = INSIDE * fabs(point[i]);
        if (!(point[i] - margin > d->box[i].lower && point[i] + margin < d->box[i].upper) ||
            arb_set_str(acb_realref(p->inputs + i), text, TC_PRECISION) != 0)
            return false;
    }
    return tc_ball_tape_run(&p->runs[0], p->inputs) && arb_is_positive(output(p, 0, 0));
}

bool tc_find_positive(const tc_domain *d, int formula, double *point, double *value)
{
    prover p = {.domain = d};
    tc_random random = {1};
    double *x = TC_COPY(&d->balls->arena, double, d->stuck, d->n);
    if (!set_up(&p, formula, 0))
        return false;
    for (int k = 1; k <= SAMPLES && d->balls->work_left >= 0; k++) {
        bool found = is_witness(&p, x, DBL_DIG, point);
        for (int digits = 2; found; digits++) {
            if (is_witness(&p, x, digits, point)) {
                *value = tc_interval_middle(tc_ball_interval(output(&p, 0, 0)));
                return true;
            }
        }
        draw(d, k, &random, x);
    }
    return false;
}
