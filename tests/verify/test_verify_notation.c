/* True and false claims in each notation, on random models of each kind and in each case of a
 * paper. All have the characteristic equation
 *
 *     lambda^2 + a lambda + b + (p lambda^2 + c) exp(-lambda tau) = 0,
 *
 * whose two frequencies and critical delays are known in closed form. */
#include "base/scalar.h"
#include "support/verdicts.h"

enum { MODELS = 72, PLUS = 0, MINUS = 1 };

typedef struct truth {
    double a, b, c, p;
    double omega[2], first[2]; /* to the right and to the left */
} truth;

static double delay(const truth *t, int side, int j)
{
    return t->first[side] + 2 * TC_PI * j / t->omega[side];
}

static truth draw(tc_random *random, bool neutral)
{
    for (;;) {
        truth t = {.a = round(tc_random_uniform(random, 5, 60)) / 100,
                   .b = round(tc_random_uniform(random, 100, 400)) / 100};
        t.c = round(t.b * tc_random_uniform(random, 20, 90)) / 100;
        t.p = neutral ? round(tc_random_uniform(random, -30, 30)) / 100 : 0;
        double h[] = {1 - t.p * t.p, t.a * t.a - 2 * t.b + 2 * t.p * t.c, t.b * t.b - t.c * t.c};
        double root = sqrt(h[1] * h[1] - 4 * h[0] * h[2]);
        for (int side = PLUS; side <= MINUS; side++) {
            double z = (-h[1] + (side == PLUS ? root : -root)) / (2 * h[0]);
            double angle = carg((t.p * z - t.c) / tc_complex_of(t.b - z, t.a * sqrt(z)));
            t.omega[side] = sqrt(z);
            t.first[side] = (angle + (angle < 0 ? 2 * TC_PI : 0)) / sqrt(z);
        }
        if (t.omega[PLUS] > 1.2 * t.omega[MINUS])
            return t;
    }
}

static int count_switches(const truth *t)
{
    int count = 1;
    while (delay(t, MINUS, count / 2) < delay(t, PLUS, count / 2 + 1))
        count += 2;
    return count;
}

/* `setting` goes into the brackets of each claim, and `number` is that of the scanned delay. */
typedef struct form {
    const char *equations, *setting, *number;
    bool neutral;
} form;

static const form forms[] = {
    {"x'' = -a*x' - b*x - c*x(t-tau) - x^3\ntau = 1", NULL, "", false},
    {"x'' = -a*x' - b*x - c*x(t-tau) - p*x''(t-tau)\ntau = 1", NULL, "", true},
    {"x'' = -a*x' - b*x - c*x(t - tau*(1 + x^2))\ntau = 1", NULL, "", false},
    {"x'' = -a*x' - b*x - y\n0 = y - c*x(t-tau) + x^3\ntau = 1", NULL, "", false},
    {"lambda^2 + a*lambda + b + (p*lambda^2 + c)*exp(-lambda*tau) = 0\ntau = 1", NULL, "", true},
    {"x'' = -a*x' - b*x(t-tau2) - c*x(t-tau1)\ntau1 = 1, tau2 = 2", "tau2=0,scan=tau1", "1", false},
    {"x'' = -a*x' - b*x(t-tau1) - c*x(t-tau2)\ntau1 = 2, tau2 = 1", "tau1=0,tau2=0:1", "2", false},
    {"x'' = -a*x' - b*x - c*(x(t-tau1) + x(t-tau2))/2\ntau1 = 1, tau2 = 2", "tau2=tau1", "1",
     false}};

/* A symbol, its value, and a value that a careless reading of the symbol would give. */
typedef struct symbol {
    const char *text;
    double value, confusion;
} symbol;

typedef struct trial {
    tc_arena arena;
    const char *claims;
    bool holds[120];
    int count;
} trial;

static void add(trial *s, const char *quantity, const char *setting, const char *value, bool holds)
{
    s->claims =
        tc_arena_printf(&s->arena, "%s --claim %s[%s]=%s", s->claims, quantity, setting, value);
    s->holds[s->count++] = holds;
}

static void add_symbols(trial *s, const truth *t, const form *f, const char *setting,
                        tc_random *random)
{
    double first = t->first[PLUS];
    const symbol symbols[] = {
        {"\\tau_0^+", first, t->first[MINUS]},
        {"\\tau_{0}^{-}", t->first[MINUS], first},
        {tc_arena_printf(&s->arena, "tau%s_2^-", f->number), delay(t, MINUS, 2),
         delay(t, MINUS, 1)},
        {"tau_j^-", delay(t, MINUS, 1), delay(t, PLUS, 1)},
        {"tau_0^0", first, delay(t, PLUS, 1)},
        {"\\tau_0^{(1)}", delay(t, PLUS, 1), first},
        {"tau_H", first, t->first[MINUS]},
        {"tau_max", first, delay(t, PLUS, 1)},
        {"\\bar{\\tau}", first, t->first[MINUS]},
        {"omega_+", t->omega[PLUS], t->omega[MINUS]},
        {"\u03c9\u208b", t->omega[MINUS], t->omega[PLUS]},
        {"\\omega_{2}", t->omega[MINUS], 2 * t->omega[PLUS]},
        {tc_arena_printf(&s->arena, "\\tau_{%s0}", f->number), first, t->first[MINUS]},
        {tc_arena_printf(&s->arena, "omega_%s0", f->number), t->omega[PLUS], t->omega[MINUS]}};
    for (size_t k = 0; k < sizeof symbols / sizeof *symbols; k++) {
        int digits = (int)tc_random_uniform(random, 5, 10);
        double near = symbols[k].value * (1 + (k % 2 ? 40 : -40) * pow(10, -digits));
        const double values[] = {symbols[k].value, symbols[k].confusion, near};
        for (int j = 0; j < 3; j++)
            add(s, symbols[k].text, setting, tc_arena_printf(&s->arena, "%#.*g", digits, values[j]),
                j == 0);
    }
}

static void add_others(trial *s, const truth *t, const form *f, const char *setting)
{
    const char *at_minus = tc_arena_printf(&s->arena, "\\tau_0^-,%s", setting);
    add(s, "\\lambda'", at_minus, "negative", true);
    add(s, "direction", at_minus, "1", false);
    add(s, "switches", setting, tc_arena_printf(&s->arena, "%d", count_switches(t)), true);
    add(s, "switches", setting, tc_arena_printf(&s->arena, "%d", count_switches(t) + 2), false);
    for (int wrong = 0; wrong < 2; wrong++) {
        const char *equation = tc_arena_printf(
            &s->arena, "lambda^2+%.3f*lambda+%.3f+(%+.3flambda^2+%.3f)e^{-\\lambda\\tau%s}", t->a,
            t->b, t->p, t->c + 0.01 * wrong, f->number);
        add(s, "characteristic", setting, equation, true);
        for (int k = 1; k < 5; k++) /* b, p, c, and the other terms */
            s->holds[s->count++] = !(wrong && k == 3);
    }
}

TEST(no_verdict_is_false)
{
    tc_random random = {16};
    int decided = 0;
    int total = 0;
    for (int round = 0; round < MODELS; round++) {
        const form *f = &forms[round % (int)(sizeof forms / sizeof *forms)];
        truth t = draw(&random, f->neutral);
        trial s = {.claims = ""};
        const char *setting = *f->number ? f->setting : tc_arena_printf(&s.arena, "a=%g", t.a);
        const char *model = tc_arena_printf(&s.arena, "%s\na = %g, b = %g, c = %g, p = %g",
                                            f->equations, t.a, t.b, t.c, t.p);
        add_symbols(&s, &t, f, setting, &random);
        add_others(&s, &t, f, setting);
        outcome run = run_command(model, "verify%s%s", strstr(model, "lambda") ? "" : " --near x=0",
                                  s.claims);
        if (tc_result_length(run.result, "claims") != (size_t)s.count)
            fail_msg("%s\n%s", model, run.error.message);
        for (int k = 0; k < s.count; k++) {
            char verdict = *field(&run, k, "verdict");
            if (verdict != 'c' ? s.holds[k] : !s.holds[k])
                fail_msg("%s\n%s = %s: %s", model, field(&run, k, "quantity"),
                         field(&run, k, "claimed"), field(&run, k, "reason"));
            decided += verdict != 'i';
        }
        total += s.count;
        release(&run);
        tc_arena_release(&s.arena);
    }
    printf("%d of %d claims decided\n", decided, total);
    assert_true(decided > 0.95 * total);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_verdict_is_false),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
