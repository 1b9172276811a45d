/* The kernel is fitted once by polynomials of degree 7, on panels that are as wide as the tolerance
 * allows. The past is a quartic on each step. Their product is integrated by Gauss's rule
 * wherever a panel and a step overlap. So a corner in the past costs no accuracy. */
#include "simulation/equations/kernel.h"

#include "operator/general_kernel.h"

enum { MOST_POINTS = 6 };

typedef struct gauss_rule {
    int points;
    double nodes[MOST_POINTS], weights[MOST_POINTS];
} gauss_rule;

static const gauss_rule EXACT_RULE = {
    6,
    {-0.93246951420315203, -0.66120938646626451, -0.23861918608319691, 0.23861918608319691,
     0.66120938646626451, 0.93246951420315203},
    {0.17132449237917035, 0.36076157304813861, 0.46791393457269105, 0.46791393457269105,
     0.36076157304813861, 0.17132449237917035}};

/* On this share of a panel the kernel is so nearly straight that three points err by far less than
 * the step's own piece does. */
static const double SHORT_SHARE = 1.0 / 8;
static const gauss_rule SHORT_RULE = {
    3, {-0.7745966692414834, 0, 0.7745966692414834}, {5.0 / 9, 8.0 / 9, 5.0 / 9}};

/* The error of a panel is this fraction of the tolerance, but for rounding. It is relative to the
 * panel's own mass, or to LIGHT_PANEL times the whole if that is more. */
static const double SHARE_OF_TOLERANCE = 0.1, ROUNDING = 1e-13, LIGHT_PANEL = 1e-3;

/* The widths of a panel, as fractions of the range. The narrowest lies at a singular end. */
static const double WIDEST = 1.0 / 16, NARROWEST = 1e-12;

/* Estrin's scheme, whose products do not wait for each other. */
static inline double panel_value(const tc_panel_fit *panel, double v)
{
    const double *c = panel->c;
    double square = v * v;
    double low = c[0] + c[1] * v + square * (c[2] + c[3] * v);
    double high = c[4] + c[5] * v + square * (c[6] + c[7] * v);
    return low + square * square * high;
}

/* Adds to moments[k] the integral of K(s) u^k over the lags from a to b, where u = (far - s) scale.
 */
static void add_moments(const tc_panel_fit *panel, double a, double b, double far, double scale,
                        double *moments)
{
    double half = (b - a) / 2;
    double stretch = 2 / (panel->to - panel->from);
    const gauss_rule *rule = half * stretch < SHORT_SHARE ? &SHORT_RULE : &EXACT_RULE;
    double sums[TC_PIECE_TERMS] = {0};
    for (int j = 0; j < rule->points; j++) {
        double beyond = half * (1 + rule->nodes[j]);
        double term =
            half * rule->weights[j] * panel_value(panel, (a - panel->from + beyond) * stretch - 1);
        double u = (far - a - beyond) * scale;
#pragma GCC unroll 5
        for (int k = 0; k < TC_PIECE_TERMS; k++) {
            sums[k] += term;
            term *= u;
        }
    }
    for (int k = 0; k < TC_PIECE_TERMS; k++)
        moments[k] += sums[k];
}

/* Interpolates at Chebyshev's points, and returns the largest misfit at the extrema between them.
 */
static double fit_panel(tc_panel_fit *panel, const tc_operator *op, const double *operands)
{
    double nodes[TC_PANEL_TERMS];
    double half = (panel->to - panel->from) / 2;
    double misfit = 0;
    for (int k = 0; k < TC_PANEL_TERMS; k++) {
        nodes[k] = -cos(TC_PI * (k + 0.5) / TC_PANEL_TERMS);
        panel->c[k] = op->density(operands, panel->from + half * (1 + nodes[k]));
    }
    tc_polynomial_through(TC_PANEL_TERMS, nodes, panel->c);
    for (int k = 0; k <= TC_PANEL_TERMS; k++) {
        double v = -cos(TC_PI * k / TC_PANEL_TERMS);
        double exact = op->density(operands, panel->from + half * (1 + v));
        misfit = tc_max(fabs(exact - panel_value(panel, v)), misfit);
    }
    return misfit;
}

static tc_status fit_panels(tc_kernel *k, const tc_operator *op, const double *operands,
                            double tolerance, tc_arena *arena)
{
    double range = k->to - k->from;
    double narrowest = tc_max(NARROWEST * range, 64 * DBL_EPSILON * k->from);
    double width = tc_max(WIDEST * range, narrowest);
    for (double lag = k->from; k->to - lag > narrowest;) {
        tc_panel_fit panel = {.from = lag, .to = k->to - lag < 1.5 * width ? k->to : lag + width};
        double error = fit_panel(&panel, op, operands) * width;
        double mass = tc_max(fabs(panel.c[0]) * width, LIGHT_PANEL * k->modulus);
        if (!(error <= tolerance * mass) && width > narrowest) {
            width /= 2;
            continue;
        }
        if (!TC_RESERVE(arena, k->panels, k->panel_capacity, k->panel_count + 1))
            return TC_NO_MEMORY;
        double moments[TC_PIECE_TERMS] = {0};
        add_moments(&panel, panel.from, panel.to, 0, 0, moments);
        k->panels[k->panel_count++] = panel;
        k->lump -= moments[0];
        lag = panel.to;
        width = tc_max(tc_min(2 * width, WIDEST * range), narrowest);
    }
    return TC_OK;
}

tc_status tc_kernel_init(tc_kernel *k, const tc_operator *op, const double *operands,
                         double tolerance, tc_arena *arena)
{
    const double *no_rates = TC_NEW(arena, double, TC_KERNEL_TABLE_LENGTH);
    for (int r = 0; r < TC_KERNEL_READINGS; r++)
        k->readings[r].sums = TC_NEW(arena, double, k->input_count);
    TC_TRY(tc_arena_status(arena));
    op->range(operands, &k->from, &k->to);
    k->lump = creal(op->transfer(operands, no_rates, 0).value);
    k->modulus = op->bounds(operands, (tc_region){0, 0, 1}).value;
    return fit_panels(k, op, operands, tc_max(SHARE_OF_TOLERANCE * tolerance, ROUNDING), arena);
}

/* A walk along the lags. */
typedef struct walk {
    const tc_panel_fit *panel, *end;
    double lag;
} walk;

static void walk_to(walk *w, double limit, double far, double scale, double *moments)
{
    while (w->panel < w->end && w->lag < limit) {
        double next = tc_min(w->panel->to, limit);
        add_moments(w->panel, w->lag, next, far, scale, moments);
        w->lag = next;
        w->panel += next == w->panel->to;
    }
}

static double weighted(const double *weights, const double *c)
{
    double sum = 0;
    for (int k = 0; k < TC_PIECE_TERMS; k++)
        sum += weights[k] * c[k];
    return sum;
}

static void integrate(tc_kernel *k, const tc_past *past, tc_kernel_reading *r)
{
    double time = tc_past_piece(past, past->end)->start;
    walk w = {k->panels, k->panels + k->panel_count, k->from};
    k->cursor = tc_past_find(past, time + (r->offset - k->from), k->cursor, past->end);
    tc_vector_zero(k->input_count, r->sums);
    tc_vector_zero(TC_PIECE_TERMS, r->weights);
    for (long number = k->cursor; number == k->cursor || w.panel < w.end; number--) {
        const tc_piece *piece = tc_past_piece(past, number);
        double far = time - piece->start + r->offset;
        double moments[TC_PIECE_TERMS] = {0};
        if (number == k->cursor) {
            moments[0] = k->lump;
            for (int j = 1; j < TC_PIECE_TERMS; j++)
                moments[j] = moments[j - 1] * tc_max(far - k->from, 0) / piece->length;
        }
        walk_to(&w, far, far, 1 / piece->length, moments);
        if (number == past->first)
            walk_to(&w, INFINITY, 0, 0, moments);
        if (number == past->end)
            tc_vector_copy(TC_PIECE_TERMS, moments, r->weights);
        for (int i = 0; number < past->end && i < k->input_count; i++)
            r->sums[i] += weighted(moments, piece->c[k->inputs[i].component]);
    }
}

double tc_kernel_read(tc_kernel *k, const tc_past *past, double offset)
{
    int held = k->reading_count < TC_KERNEL_READINGS ? k->reading_count : TC_KERNEL_READINGS;
    tc_kernel_reading *r = k->readings;
    while (r < k->readings + held && r->offset != offset)
        r++;
    if (r == k->readings + held) {
        r = &k->readings[k->reading_count++ % TC_KERNEL_READINGS];
        r->offset = offset;
        integrate(k, past, r);
    }
    const tc_piece *trial = tc_past_piece(past, past->end);
    k->share = offset > 0 ? r->weights[1] * trial->length / offset : r->weights[0];
    for (int i = 0; i < k->input_count; i++)
        *k->inputs[i].place = r->sums[i] + weighted(r->weights, trial->c[k->inputs[i].component]);
    return k->modulus > 0 ? fabs(r->weights[0]) / k->modulus : 0;
}
