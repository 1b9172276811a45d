/* An equation is written once, in natural units, with marks that stand for the states:
 * $0 is state 0 now, @0 the same tau ago, #0 a fixed second delay ago, and T the delay itself. */
#include "support/realistic.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/arena.h"
#include "base/random.h"

typedef struct builder {
    realistic_model *model;
    tc_random random;
    double tau, sigma;
    int states;
    char equations[REALISTIC_TEXT_SIZE];
} builder;

/* Uniform in the logarithm, to three digits. */
static double draw(builder *b, double low, double high)
{
    double value = exp(tc_random_uniform(&b->random, log(low), log(high)));
    double unit = pow(10, floor(log10(value)) - 2);
    return round(value / unit) * unit;
}

static bool toss(builder *b)
{
    return tc_random_uniform(&b->random, 0, 1) < 0.5;
}

TC_PRINTF(2, 3) static void append(char *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(text + strlen(text), REALISTIC_TEXT_SIZE - strlen(text), format, values);
    va_end(values);
}

static void append_state(builder *b, char mark, int state)
{
    append(b->equations, "(x%d", state);
    if (mark == '@')
        append(b->equations, "(t-tau)");
    if (mark == '#')
        append(b->equations, "(t-%.12g)", b->sigma * b->model->time_unit);
    append(b->equations, "/%g)", b->model->units[state]);
}

TC_PRINTF(2, 3) static void equation(builder *b, const char *format, ...)
{
    char plain[REALISTIC_TEXT_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(plain, sizeof plain, format, values);
    va_end(values);
    append(b->equations, "x%d = \"%g*(", b->states,
           b->model->units[b->states] / b->model->time_unit);
    for (const char *c = plain; *c; c++) {
        if (strchr("$@#", *c)) {
            append_state(b, c[0], c[1] - '0');
            c++;
        } else if (*c == 'T') {
            append(b->equations, "(tau/%g)", b->model->time_unit);
        } else {
            append(b->equations, "%c", *c);
        }
    }
    append(b->equations, ")\";\n");
    b->states++;
}

/* `ratio` is the invader's reproduction number. */
static void expect(builder *b, int invader, double ratio)
{
    b->model->invader = fabs(ratio - 1) > 1e-6 ? invader : -1;
    b->model->invades = ratio > 1;
}

static void predator_and_prey(builder *b)
{
    double r = draw(b, 0.1, 3);
    double capacity = draw(b, 0.3, 5);
    double attack = draw(b, 0.3, 3);
    double gain = draw(b, 0.2, 2);
    double death = gain * draw(b, 0.05, 1);
    int power = 1 + toss(b);
    b->tau = draw(b, 0.05, 3);
    b->sigma = draw(b, 0.05, 1) / r;
    equation(b, "%g*$0*(1 - %c0/%g) - %g*$0^%d*$1/(1 + $0^%d)", r, toss(b) ? '$' : '#', capacity,
             attack, power, power);
    equation(b, "g*%g*@0^%d*%c1/(1 + @0^%d) - %g*$1", gain, power, toss(b) ? '$' : '@', power,
             death);
    expect(b, 1, gain / death / (1 + pow(capacity, -power)));
}

static void stage_structure(builder *b)
{
    double death = draw(b, 0.05, 1);
    double birth = death * draw(b, 0.8, 100);
    double loss = death * draw(b, 0.005, 0.5);
    b->tau = draw(b, 0.1, 10) / death;
    double ratio = birth * exp(-loss * b->tau) / death;
    if (toss(b)) {
        equation(b, "g*%g*exp(-%g*T)*@0*exp(-@0) - %g*$0", birth, loss, death);
        if (toss(b))
            equation(b, "g*%g*($0*exp(-$0) - exp(-%g*T)*@0*exp(-@0)) - %g*$1", birth, loss, loss);
        expect(b, 0, ratio);
        return;
    }
    double handling = draw(b, 0.01, 3);
    equation(b, "%g*($0*(1 - $0) - $0*$1/(1 + %g*$0))", draw(b, 0.2, 3), handling);
    equation(b, "g*%g*exp(-%g*T)*@0*@1/(1 + %g*@0) - %g*$1", birth, loss, handling, death);
    expect(b, 1, ratio / (1 + handling));
}

static void epidemic(builder *b)
{
    double mu = draw(b, 3e-5, 0.05);
    double recovery = draw(b, 0.05, 0.5);
    double beta = (mu + recovery) * draw(b, 0.3, 8);
    b->tau = draw(b, 0.5, 50);
    if (toss(b)) {
        double saturation = draw(b, 0.01, 10);
        equation(b, "%g*(1 - $0) - g*%g*$0*$1/(1 + %g*$1)", mu, beta, saturation);
        equation(b, "g*%g*exp(-%g*T)*@0*@1/(1 + %g*@1) - (%g + %g)*$1", beta, mu, saturation, mu,
                 recovery);
        expect(b, 1, beta * exp(-mu * b->tau) / (mu + recovery));
        return;
    }
    equation(b, "%g*(1 - $0) - g*%g*$0*$1 + %g*exp(-%g*T)*@1", mu, beta, recovery, mu);
    equation(b, "g*%g*$0*$1 - (%g + %g)*$1", beta, mu, recovery);
    if (toss(b))
        equation(b, "%g*($1 - exp(-%g*T)*@1) - %g*$2", recovery, mu, mu);
    expect(b, 1, beta / (mu + recovery));
}

static void hill_circuit(builder *b)
{
    double n = toss(b) ? round(draw(b, 1, 20)) : draw(b, 1, 20);
    double decay = draw(b, 0.02, 2);
    double drive = decay * draw(b, 0.5, 20);
    double kind = tc_random_uniform(&b->random, 0, 4);
    b->tau = draw(b, 0.1, 5) / decay;
    if (kind < 1) {
        equation(b, "g*%g/(1 + @1^%g) - %g*$0", drive, n, decay);
        equation(b, "%g*($0 - $1)", decay * draw(b, 0.1, 10));
    } else if (kind < 2) {
        equation(b, "exp(-%g*T)*(%g + g*%g/(1 + @0^%g)) - %g*$0", decay * draw(b, 0.02, 0.5),
                 decay * draw(b, 0.1, 10), drive, n, decay);
    } else if (kind < 3) {
        double loss = decay * draw(b, 0.05, 4);
        equation(b, "-(%g + g*%g/(1 + $0^%g))*$0 + 2*exp(-%g*T)*g*%g*@0/(1 + @0^%g)", decay, drive,
                 n, loss, drive, n);
        expect(b, 0, drive * (2 * exp(-loss * b->tau) - 1) / decay);
    } else {
        equation(b, "%g + g*%g*$0^%g/(1 + $0^%g + @1^%g) - %g*$0", decay * draw(b, 0.01, 0.5),
                 drive, n, n, n, decay);
        equation(b, "%g*($0 - %g*$1)", decay * draw(b, 0.3, 3), draw(b, 0.5, 2));
    }
}

static void symmetric_network(builder *b)
{
    int n = (int)tc_random_uniform(&b->random, 2, 5);
    double self = draw(b, 0.1, 2) * (toss(b) ? 1 : -1);
    double coupling = draw(b, 0.1, 2) * (toss(b) ? 1 : -1);
    char mark = toss(b) ? '$' : '#';
    bool both_ways = toss(b);
    b->tau = draw(b, 0.1, 3);
    b->sigma = draw(b, 0.05, 1);
    b->model->populations = false;
    for (int i = 0; i < n; i++)
        equation(b, "-$%d + %g*tanh(%c%d) + g*%g*(tanh(@%d) + %d*tanh(@%d))", i, self, mark, i,
                 coupling, (i + 1) % n, both_ways, (i + n - 1) % n);
}

static void controlled_oscillator(builder *b)
{
    double damping = draw(b, 0.01, 1);
    double stiffness = draw(b, 0.5, 20);
    b->tau = draw(b, 0.02, 2) / sqrt(stiffness);
    b->sigma = draw(b, 0.02, 0.5) / sqrt(stiffness);
    b->model->populations = false;
    equation(b, "$1");
    if (toss(b))
        equation(b, "%g*sin($0) - %g*$1 - g*%g*@0 - %g*%c1", stiffness, damping,
                 stiffness * draw(b, 0.5, 4), sqrt(stiffness) * draw(b, 0.2, 3),
                 toss(b) ? '@' : '#');
    else
        equation(b, "%g*$0 - $0^3 - %g*$1 - g*%g*($0 - @0)", toss(b) ? stiffness : -stiffness,
                 damping, stiffness * draw(b, 0.02, 1));
}

realistic_model realistic_model_of(uint64_t seed, bool rescaled)
{
    static const struct {
        const char *name;
        void (*build)(builder *);
    } families[] = {{"predator and prey", predator_and_prey},
                    {"stage structure", stage_structure},
                    {"epidemic", epidemic},
                    {"Hill circuit", hill_circuit},
                    {"symmetric network", symmetric_network},
                    {"controlled oscillator", controlled_oscillator}};
    size_t family = seed % (sizeof families / sizeof *families);
    realistic_model model = {.family = families[family].name, .populations = true, .invader = -1};
    builder b = {.model = &model, .random = {seed}};
    tc_random scales = {~seed};
    model.time_unit = rescaled ? pow(10, round(tc_random_uniform(&scales, -6, 6))) : 1;
    for (int j = 0; j < REALISTIC_MOST_STATES; j++)
        model.units[j] = rescaled ? pow(10, round(tc_random_uniform(&scales, -6, 6))) : 1;
    families[family].build(&b);
    append(model.text, "parameters = { tau = %.12g; g = 1; };\nequations = {\n%s};\n",
           b.tau * model.time_unit, b.equations);
    return model;
}
