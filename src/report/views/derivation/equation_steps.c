/* The first steps of the derivation for a reader: the linear equation, its characteristic equation,
 * and its stability without delay. */
#include "report/views/derivation/writer.h"

enum { PARTS_SHOWN = 40 };

static bool is_delay(const tc_model *model, int term)
{
    return model->term_list[term].op == &tc_discrete_delay;
}

static int count_delays(const tc_model *model, const int *powers)
{
    int count = 0;
    for (int k = 0; k < model->terms; k++)
        count += is_delay(model, k) ? powers[k] : 0;
    return count;
}

static void say_name(const tc_step_writer *p, int term)
{
    SAY(strpbrk(p->delays[term], "*/^") ? "(%m)" : "%m", p->delays[term]);
}

void tc_say_delay(const tc_step_writer *p, const int *powers)
{
    const tc_model *model = p->d->model;
    int count = count_delays(model, powers);
    SAY(count > 1 ? "(" : "");
    for (int k = 0, written = 0; k < model->terms; k++) {
        if (powers[k] == 0 || !is_delay(model, k))
            continue;
        SAY(written++ ? " + " : "");
        if (powers[k] > 1)
            SAY("%d` |\\cdot `", powers[k]);
        say_name(p, k);
    }
    SAY(count > 1 ? ")" : "");
}

/* The factor of a term's own operator in Delta. */
static void say_factor(const tc_step_writer *p, int term)
{
    const tc_operator *op = p->d->model->term_list[term].op;
    const double *operands = tc_term_operands(p->d->system, term);
    int unknown = p->d->algebra.factors[term].unknown;
    if (op == &tc_discrete_delay) {
        SAY("`exp(|e^{`-\\lambda\\,");
        say_name(p, unknown);
        SAY("`)|}`");
    } else if (op->growth) {
        SAY(op->growth(operands) == 1 ? "\\lambda" : "\\lambda^{%g}", op->growth(operands));
    } else if (op->spatial) {
        SAY(op == &tc_laplacian ? "(-k_n^2)" : "\\delta_n");
    } else {
        SAY("G`|_`{%d}(\\lambda)", unknown + 1);
    }
}

static void define_kernel(const tc_step_writer *p, int term)
{
    const tc_term *t = &p->d->model->term_list[term];
    const double *operands = tc_term_operands(p->d->system, term);
    SAY("$G`|_`{%d}(\\lambda) = ", term + 1);
    if (t->op == &tc_gamma_kernel)
        SAY("(1 + %g\\,\\lambda)^{-%g}$", operands[0] / operands[1], operands[1]);
    else if (t->op == &tc_uniform_kernel && operands[0] < operands[1])
        SAY("(\\exp(-%g\\,\\lambda) - \\exp(-%g\\,\\lambda))/(%g\\,\\lambda)$", operands[0],
            operands[1], operands[1] - operands[0]);
    else if (t->op == &tc_uniform_kernel)
        SAY("\\exp(-%g\\,\\lambda)$", operands[0]);
    else
        SAY("`the integral of |\\int `K(s)\\,\\exp(-\\lambda s)\\,ds$ over the lags from $%g$ to "
            "$%g$,\nwhere $K$ is the kernel, of mass $%g$,",
            operands[0], operands[1], creal(tc_own_transfer(p->d->system, term, 0, 0).value));
    SAY(" for %t.\n", t->text);
}

static void define_factor(const tc_step_writer *p, int term)
{
    const tc_term *t = &p->d->model->term_list[term];
    double operand = t->op->operands > 0 ? *tc_term_operands(p->d->system, term) : 0;
    if (t->op == &tc_laplacian)
        SAY("In mode $n$ the wave number is $k_n = %g\\,n$.\n", operand);
    else if (t->op == &tc_space_mean)
        SAY("The mean in space gives $\\delta_n$, which is 1 in mode 0, and 0 in the others.\n");
    else if (t->op != &tc_discrete_delay && t->op->lags)
        define_kernel(p, term);
    else if (t->op == &tc_discrete_delay && !strstr(t->text, p->delays[term]))
        SAY("$%m = %g$ is the delay in %t%s.\n", p->delays[term], operand, t->text,
            t->state_dependent ? ", at the equilibrium" : "");
}

static void define_factors(const tc_step_writer *p)
{
    for (int k = 1; k < p->d->model->terms; k++)
        if (p->d->algebra.factors[k].unknown == k)
            define_factor(p, k);
}

static void say_left_sides(const tc_step_writer *p)
{
    const tc_model *model = p->d->model;
    bool plain = true;
    for (int i = 0; i < model->states; i++)
        plain &= model->left_sides[i] == TC_FIRST_DERIVATIVE;
    SAY(plain ? "\\lambda I" : "`diag|\\operatorname{diag}`(");
    for (int i = 0; !plain && i < model->states; i++) {
        if (model->left_sides[i] > 0)
            say_factor(p, model->left_sides[i]);
        else
            SAY(model->left_sides[i] == TC_CONSTRAINT ? "0" : "\\lambda");
        SAY(i + 1 < model->states ? ", " : ")");
    }
}

static void say_characteristic_matrix(const tc_step_writer *p)
{
    const tc_model *model = p->d->model;
    SAY("A small deviation $\\exp(\\lambda t)\\,v$ from it needs $\\Delta(\\lambda)\\,v = 0$, "
        "with\n");
    ROW("\\Delta(\\lambda) &= ");
    say_left_sides(p);
    for (int k = 0, written = 0; k < model->terms; k++) {
        if (!tc_term_has_matrix(model, k))
            continue;
        if (++written % 4 == 0)
            ROW("`               |&\\quad{}`");
        SAY(" - M`|_`{%d}", k + 1);
        for (int j = k; j > 0; j = model->term_list[j].inner) {
            SAY("\\,");
            say_factor(p, j);
        }
    }
    tc_prose_close(p->prose);
    define_factors(p);
}

static void say_linear_equation(const tc_step_writer *p)
{
    const tc_model *model = p->d->model;
    SAY("A small deviation $u$ from it obeys $u'(t) = M_1\\,u(t)");
    for (int k = 1; k < model->terms; k++)
        SAY(" +%sM`|_`{%d}\\,u(t - %m)", k % 3 == 0 ? "\n    " : " ", k + 1, p->delays[k]);
    SAY("$, with\n");
    for (int k = 1; k < model->terms; k++)
        if (!strstr(model->term_list[k].text, p->delays[k]))
            SAY("$%m$ the delay in $%m$, and\n", p->delays[k], model->term_list[k].text);
}

void tc_write_linearization(const tc_step_writer *p, double *matrix)
{
    const tc_model *model = p->d->model;
    tc_prose_heading(p->prose, "Linearization");
    (model->discrete ? say_linear_equation : say_characteristic_matrix)(p);
    for (int k = 0; k < model->terms; k++) {
        tc_linearization_matrix(p->d->system, k, matrix);
        if (tc_term_has_matrix(model, k))
            tc_prose_matrix(p->prose, k + 1, model->states, matrix);
    }
}

static void say_part(const tc_step_writer *p, const tc_algebra *a, int k)
{
    if (a->term_count <= 2)
        SAY("%s(\\lambda)", k ? "Q" : "P");
    else
        SAY("P`|_`{%d}(\\lambda)", k);
}

static void say_unknowns(const tc_step_writer *p, const int *powers)
{
    const tc_model *model = p->d->model;
    for (int k = 1; k < model->terms; k++) {
        if (powers[k] > 0 && !is_delay(model, k))
            SAY(powers[k] > 1 ? "\\,G`|_`{%d}(\\lambda)^{%d}" : "\\,G`|_`{%d}(\\lambda)", k + 1,
                powers[k]);
    }
    if (count_delays(model, powers) > 0) {
        SAY("\\,`exp(|e^{`-\\lambda\\,");
        tc_say_delay(p, powers);
        SAY("`)|}`");
    }
}

static void write_equation(const tc_step_writer *p, const tc_algebra *a)
{
    if (a->term_count == 0 || a->term_count > PARTS_SHOWN) {
        SAY(p->d->model->discrete ? "$\\det(\\lambda I - \\sum M_k\\,\\exp(-\\lambda d_k)) = 0$, "
                                    "with $d_k$ the delay of $M_k$."
                                  : "$\\det \\Delta(\\lambda) = 0$.");
        SAY(" It has too many terms,\nor numbers too extreme, to write out.\n");
        return;
    }
    ROW("0 &= ");
    for (int k = 0; k < a->term_count; k++) {
        if (k > 0 && k % 2 == 0)
            ROW("`   |&\\quad{}`");
        SAY(k ? " + " : "");
        say_part(p, a, k);
        say_unknowns(p, a->terms[k].powers);
    }
    for (int k = 0; k < a->term_count; k++) {
        tc_prose_row(p->prose);
        say_part(p, a, k);
        SAY(" &= ");
        tc_prose_power_sum(p->prose, "\\lambda", a->degree + 1, a->terms[k].coefficients,
                           a->exponents);
    }
    tc_prose_close(p->prose);
}

static void write_modes(const tc_step_writer *p)
{
    const tc_derivation *d = p->d;
    int last = d->modes[d->mode_count - 1].mode;
    for (const tc_algebra *a = d->modes; a < d->modes + d->mode_count; a++) {
        if (tc_mode_is_shown(d, a->mode)) {
            SAY("In mode %d:\n", a->mode);
            write_equation(p, a);
        }
    }
    if (!tc_mode_is_shown(d, last) || (last > 0 && !tc_mode_is_shown(d, last - 1)))
        SAY("The JSON has every mode up to %d.\n", last);
    if (d->all_modes)
        SAY("Past mode %d diffusion outweighs the other terms, so no root there is unstable.\n",
            last);
}

void tc_write_characteristic(const tc_step_writer *p)
{
    const tc_derivation *d = p->d;
    bool given = d->model->source.characteristic.text;
    tc_prose_heading(p->prose, "Characteristic equation");
    if (given && !d->fixed)
        SAY("Its coefficients change with $%m$, and are taken at $%m = %g$.\n", p->name, p->name,
            d->parameters[d->scan.parameter]);
    if (given)
        define_factors(p);
    for (int k = 1; k < d->model->terms; k++) {
        tc_factor factor = d->algebra.factors[k];
        if (d->undelayed[k] && factor.unknown == k)
            SAY(d->model->discrete && !given
                    ? "The delay $%m$ is zero, so $M`|_`{%d}$ joins $M_1$.\n"
                    : "The delay $%m$ is zero.\n",
                p->delays[k], k + 1);
        if (factor.kind == TC_RATIONAL && factor.unknown == k)
            SAY("$G`|_`{%d}$ is rational, so the equation is multiplied through by its "
                "denominator.\n",
                k + 1);
    }
    if (d->model->boundary == TC_NO_DOMAIN)
        write_equation(p, &d->algebra);
    else
        write_modes(p);
}

static void begin_test(const tc_step_writer *p, const char *heading)
{
    tc_prose_heading(p->prose, heading);
    if (!p->d->fixed)
        SAY("Take the matrices at $%m = %g$, where the scan starts.\n", p->name, p->d->scan.from);
    for (int k = 1; k < p->d->model->terms; k++) {
        tc_factor factor = p->d->algebra.factors[k];
        if (factor.kind == TC_TRANSFORM && factor.unknown == k)
            SAY("Put $G`|_`{%d}(0)$ in the place of $G`|_`{%d}(\\lambda)$.\n", k + 1, k + 1);
    }
}

static void write_hurwitz(const tc_step_writer *p)
{
    const tc_hurwitz *test = &p->d->hurwitz;
    bool diffusive = p->d->model->boundary != TC_NO_DOMAIN;
    begin_test(p, "Routh-Hurwitz test without delay");
    if (diffusive)
        SAY("Take mode %d.\n", test->mode);
    SAY("With every %sdelay zero, the characteristic polynomial and its Hurwitz determinants are\n",
        p->d->model->discrete ? "" : "discrete ");
    ROW("p(\\lambda) &= ");
    tc_prose_polynomial(p->prose, "\\lambda", test->degree, test->coefficients);
    for (int k = 0; k < test->count; k++) {
        ROW("D`|_`{%d} &", k + 1);
        if (isnormal(test->minors[k]))
            SAY("= %g ", test->minors[k]);
        SAY("%s", tc_compared_with_zero(test->signs[k]));
    }
    tc_prose_close(p->prose);
    if (test->stable && diffusive)
        SAY("All are positive, so without delay this mode is stable. No later mode fails the "
            "test.\n");
    else if (test->stable)
        SAY("All are positive, so without delay the equilibrium is stable.\n");
    else
        SAY("$D`|_`{%d}$ is not positive, so without delay the equilibrium is %s.\n", test->count,
            test->signs[test->count - 1] < 0 ? "unstable" : "not asymptotically stable");
}

static void write_matignon(const tc_step_writer *p)
{
    const tc_matignon *test = &p->d->matignon;
    begin_test(p, "Matignon's test without delay");
    SAY("The sum of the matrices has the eigenvalues\n");
    for (int i = 0; i < p->d->model->states; i++)
        ROW("\\mu`|_`{%d} &= %c", i + 1, test->eigenvalues + i);
    tc_prose_close(p->prose);
    SAY("The least $|\\arg \\mu|$ is $%g$. That is %s $q\\,\\pi/2 = %g$,\nso without delay the "
        "equilibrium is %s.\n",
        test->least_angle, test->stable ? "above" : "not above", test->order * TC_PI / 2,
        test->stable ? "stable" : "not asymptotically stable");
}

void tc_write_test_without_delay(const tc_step_writer *p)
{
    if (p->d->hurwitz.coefficients)
        write_hurwitz(p);
    else if (p->d->matignon.eigenvalues)
        write_matignon(p);
}
