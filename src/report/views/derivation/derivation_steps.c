/* The derivation for a reader. */
#include "report/prose.h"
#include "report/text.h"
#include "report/views/derivation/derivation.h"

enum { CROSSINGS_SHOWN = 8, PARTS_SHOWN = 40 };

typedef struct writer {
    tc_prose *prose;
    const tc_derivation *d;
    const char *name; /* of the scanned parameter */
    const char *const *delays;
} writer;

/* Writes prose; see tc_prose_say. */
#define SAY(...) tc_prose_say(p->prose, __VA_ARGS__)
/* The same at the start of a new row of displayed mathematics. */
#define ROW(...) (tc_prose_row(p->prose), SAY(__VA_ARGS__))

static const char *compared_with_zero(int sign)
{
    return sign > 0 ? "> 0" : sign < 0 ? "< 0" : "= 0";
}

/* sum powers[k] d_k, in brackets unless it is a single name or number. */
static void say_delay(const writer *p, const int *powers)
{
    const tc_model *model = p->d->model;
    int count = 0;
    for (int k = 0; k < model->terms; k++)
        count += powers[k];
    SAY(count > 1 ? "(" : "");
    for (int k = 0, written = 0; k < model->terms; k++) {
        if (powers[k] == 0)
            continue;
        SAY(written++ ? " + " : "");
        if (powers[k] > 1)
            SAY("%d` |\\cdot `", powers[k]);
        SAY(strpbrk(p->delays[k], "*/^") ? "(%m)" : "%m", p->delays[k]);
    }
    SAY(count > 1 ? ")" : "");
}

/* The symbol for critical delay number j. A delay that is a mere number cannot take a subscript. */
static void say_critical_delay(const writer *p)
{
    bool named = false;
    for (int k = 1; k < p->d->model->terms; k++)
        named |= p->d->powers[k] > 0 && p->delays[k][strspn(p->delays[k], "0123456789.")];
    if (named)
        say_delay(p, p->d->powers);
    SAY(named ? "_j" : "d_j");
}

static void write_equilibrium(const writer *p)
{
    const tc_derivation *d = p->d;
    tc_prose_heading(p->prose, "Equilibrium");
    if (!d->fixed)
        SAY("The equations change with $%m$. The steps are taken at $%m = %g$%s.\n", p->name,
            p->name, d->parameters[d->scan.parameter],
            !d->selected                 ? ""
            : d->crossings.critical >= 0 ? ",\nthe critical value"
                                         : ",\nthe first crossing");
    for (int i = 0; i < d->model->states; i++)
        ROW("%m`*|^*` &= %g", d->model->state_names[i], d->state[i]);
    tc_prose_close(p->prose);
}

static void write_linearization(const writer *p, double *matrix)
{
    const tc_model *model = p->d->model;
    tc_prose_heading(p->prose, "Linearization");
    SAY("A small deviation $u$ from it obeys $u'(t) = M_1\\,u(t)");
    for (int k = 1; k < model->terms; k++)
        SAY(" +%sM`|_`{%d}\\,u(t - %m)", k % 3 == 0 ? "\n    " : " ", k + 1, p->delays[k]);
    SAY("$, with\n");
    for (int k = 1; k < model->terms; k++)
        if (!strstr(model->term_list[k].text, p->delays[k]))
            SAY("$%m$ the delay in $%m$, and\n", p->delays[k], model->term_list[k].text);
    for (int k = 0; k < model->terms; k++) {
        tc_linearization_matrix(p->d->system, k, matrix);
        tc_prose_matrix(p->prose, k + 1, model->states, matrix);
    }
}

static void say_part(const writer *p, int k)
{
    if (p->d->algebra.term_count <= 2)
        SAY("%s(\\lambda)", k ? "Q" : "P");
    else
        SAY("P`|_`{%d}(\\lambda)", k);
}

static void write_characteristic(const writer *p)
{
    const tc_algebra *a = &p->d->algebra;
    tc_prose_heading(p->prose, "Characteristic equation");
    if (a->term_count == 0 || a->term_count > PARTS_SHOWN) {
        SAY("$\\det(\\lambda I - \\sum M_k\\,\\exp(-\\lambda d_k)) = 0$, with $d_k$ the delay of "
            "$M_k$. It has too many terms,\nor numbers too extreme, to write out.\n");
        return;
    }
    for (int k = 1; k < p->d->model->terms; k++)
        if (p->d->undelayed[k])
            SAY("The delay $%m$ is zero, so $M`|_`{%d}$ joins $M_1$.\n", p->delays[k], k + 1);
    ROW("0 &= ");
    for (int k = 0; k < a->term_count; k++) {
        if (k > 0 && k % 2 == 0)
            ROW("`   |&\\quad{}`");
        SAY(k ? " + " : "");
        say_part(p, k);
        if (k > 0) {
            SAY("\\,`exp(|e^{`-\\lambda\\,");
            say_delay(p, a->terms[k].powers);
            SAY("`)|}`");
        }
    }
    for (int k = 0; k < a->term_count; k++) {
        tc_prose_row(p->prose);
        say_part(p, k);
        SAY(" &= ");
        tc_prose_polynomial(p->prose, "\\lambda", a->degree, a->terms[k].coefficients);
    }
    tc_prose_close(p->prose);
}

static void write_hurwitz(const writer *p)
{
    const tc_derivation *d = p->d;
    const tc_hurwitz *test = &d->hurwitz;
    if (!test->coefficients)
        return;
    tc_prose_heading(p->prose, "Routh-Hurwitz test without delay");
    if (!d->fixed)
        SAY("Take the matrices at $%m = %g$, where the scan starts.\n", p->name, d->scan.from);
    SAY("With every delay zero, the characteristic polynomial and its Hurwitz determinants are\n");
    ROW("p(\\lambda) &= ");
    tc_prose_polynomial(p->prose, "\\lambda", d->model->states, test->coefficients);
    for (int k = 0; k < test->count; k++) {
        ROW("D`|_`{%d} &", k + 1);
        if (isnormal(test->minors[k]))
            SAY("= %g ", test->minors[k]);
        SAY("%s", compared_with_zero(test->signs[k]));
    }
    tc_prose_close(p->prose);
    if (test->stable)
        SAY("All are positive, so without delay the equilibrium is stable.\n");
    else
        SAY("$D`|_`{%d}$ is not positive, so without delay the equilibrium is %s.\n", test->count,
            test->signs[test->count - 1] < 0 ? "unstable" : "not asymptotically stable");
}

static void write_h(const writer *p)
{
    const tc_algebra *a = &p->d->algebra;
    SAY("A root $\\lambda = i\\,\\omega$ needs $|P(i\\,\\omega)| = |Q(i\\,\\omega)|$. "
        "With $z = \\omega^2$ that is $h(z) = 0$:\n");
    ROW("h(z) &= ");
    tc_prose_polynomial(p->prose, "z", a->degree, a->h);
    tc_prose_close(p->prose);
    if (a->root_count == 0) {
        SAY("It has no positive root, so with these matrices no delay puts a pair of roots on the "
            "axis.\n");
        return;
    }
    SAY(a->root_count == 1 ? "It has one positive root:\n" : "It has %d positive roots:\n",
        a->root_count);
    for (int k = 0; k < a->root_count; k++) {
        const tc_axis_root *root = &a->roots[k];
        ROW("z`|_`{%d} &= %g,`  |\\quad` \\omega`|_`{%d} = %g,`  |\\quad` h'(z`|_`{%d}) ", k,
            root->omega * root->omega, k, root->omega, k);
        if (isnormal(root->slope))
            SAY("= %g ", root->slope);
        SAY("%s", compared_with_zero(root->direction));
    }
    tc_prose_close(p->prose);
}

static void write_frequencies(const writer *p)
{
    const tc_derivation *d = p->d;
    tc_prose_heading(p->prose, "Frequencies");
    if (d->algebra.h)
        write_h(p);
    else if (d->algebra.term_count == 1)
        SAY("No delay acts on the roots, so there is no $h(z)$.\n");
    else if (d->algebra.term_count > 2)
        SAY("There are several exponentials, so no polynomial $h(z)$ of the usual kind gives "
            "the frequencies.\n");
    else
        SAY("$h(z)$ is too large to write out.\n");
    if (!d->algebra.h && d->powers)
        SAY("With one delay they are the imaginary eigenvalues of a matrix built from Kronecker "
            "products.\nIt gives %d.\n",
            d->root_count);
    else if (!d->algebra.h && d->crossings.count > 0)
        SAY("The crossings below were found by following the roots.\n");
}

static void write_frequency(const writer *p, int k)
{
    static const char *const moves[] = {"cross to the left as the delay grows",
                                        "reach the axis at zero speed",
                                        "cross to the right as the delay grows"};
    const tc_axis_root *root = &p->d->roots[k];
    SAY("\n`|\\noindent `For $\\omega`|_`{%d} = %g$", k, root->omega);
    if (isnan(root->phase)) {
        SAY(", $P$ and $Q$ both vanish: it is a root at every delay.\n");
        return;
    }
    SAY(", $\\cos\\,\\theta = %g$ and $\\sin\\,\\theta = %g$,\nso $\\theta = %g$:\n",
        fabs(cos(root->phase)) < 1e-15 ? 0 : cos(root->phase),
        fabs(sin(root->phase)) < 1e-15 ? 0 : sin(root->phase), root->phase);
    tc_prose_row(p->prose);
    say_critical_delay(p);
    SAY(" &= ");
    for (int j = 0; j < TC_DELAYS_SHOWN; j++)
        SAY("%g,` |\\;`", tc_axis_root_delay(root, j));
    SAY("`...|\\ldots`");
    tc_prose_close(p->prose);
    if (p->d->algebra.h)
        SAY("Since $h'(z`|_`{%d}) %s$, the roots %s.\n", k, compared_with_zero(root->direction),
            moves[root->direction + 1]);
    else
        SAY("The roots %s.\n", moves[root->direction + 1]);
}

static void write_critical_delays(const writer *p)
{
    const tc_derivation *d = p->d;
    if (d->root_count == 0)
        return;
    tc_prose_heading(p->prose, "Critical delays");
    SAY("$i\\,\\omega$ is a root at the delays $");
    say_critical_delay(p);
    SAY(" = (\\theta + 2\\,\\pi\\,j)/\\omega$, for $j = 0, 1, `...|\\ldots`$");
    SAY(d->algebra.h ? ", where\n$\\exp(-i\\,\\theta) = -P(i\\,\\omega)/Q(i\\,\\omega)$.\n" : "\n");
    if (!d->fixed)
        SAY("This holds with the matrices frozen. They move with $%m$, so the true crossings and "
            "their\ndirections are those of the next step.\n",
            p->name);
    for (int k = 0; k < d->root_count; k++)
        write_frequency(p, k);
}

static void write_conclusion(const writer *p)
{
    const tc_crossings *list = &p->d->crossings;
    const char *state = list->unstable_at_start > 0 ? "unstable"
                        : list->marginal            ? "marginally stable"
                                                    : "stable";
    if (list->every_delay)
        SAY("The equilibrium is %s for every delay $%m$.\n", state, p->name);
    else if (list->critical >= 0)
        SAY("Stability is lost at $%m_{`crit|\\mathrm{crit}`} = %g$.\n", p->name,
            p->d->selected->value);
    else if (list->reached > list->scan.from)
        SAY("The equilibrium is %s at the start, and %s up to $%m = %g$%s.\n", state,
            list->unstable_at_start > 0 || tc_scan_first(list) ? "there is no loss of stability"
                                                               : "no root crosses",
            p->name, list->reached,
            tc_scan_excluded(list, -INFINITY, INFINITY) ? " while it is feasible" : "");
    if (p->d->doubt)
        SAY("This is in doubt: %t.\n", p->d->doubt);
}

static void write_crossings(const writer *p)
{
    const tc_crossings *list = &p->d->crossings;
    tc_prose_heading(p->prose, "Crossings");
    SAY("From $%m = %g$ to $%g$ there %s %d.", p->name, list->scan.from, list->reached,
        list->count == 1 ? "is" : "are", list->count);
    SAY(list->count ? " After each, $N$ roots are to the right of the axis:\n" : "\n");
    for (int k = 0; k < list->count && k < CROSSINGS_SHOWN; k++) {
        const tc_crossing *c = &list->items[k];
        ROW("%m &= %g,`  |&` \\omega &= %g,`  |&` `Re |\\operatorname{Re}`\\lambda' &= %g,`  |&` N "
            "&= %d",
            p->name, c->value, c->omega, creal(c->dlambda), c->unstable_after);
    }
    tc_prose_close(p->prose);
    if (list->count > CROSSINGS_SHOWN)
        SAY("These are the first %d.\n", CROSSINGS_SHOWN);
    for (int k = 0; k < list->infeasible_count; k++)
        SAY("From $%m = %g$ to $%g$ the equilibrium is infeasible%s.\n", p->name,
            list->infeasible[k].from, list->infeasible[k].to,
            tc_crossings_all_infeasible(list)
                ? ""
                : ",\nso crossings there do not count, and some may be left out");
    write_conclusion(p);
}

static void write_form(const writer *p, const tc_scaled_form *f)
{
    ROW("\\omega &= %g", f->omega);
    for (int i = 0; i < p->d->model->states; i++)
        ROW("q`|_`{%d} &= %c", i + 1, f->q + i);
    ROW("\\lambda' &= %c", &f->dlambda);
    ROW("C_1(0) &= %c", &f->form.c1);
    ROW("l_1 &= %g", f->form.l1);
    ROW("\\mu_2 &= %g", f->form.mu2);
    ROW("\\beta_2 &= %g", f->form.beta2);
    ROW("T_2 &= %g", f->form.t2);
    tc_prose_close(p->prose);
}

static void write_meaning(const writer *p, const tc_crossing *c)
{
    const tc_normal_form *f = &c->form;
    if (f->criticality == TC_DEGENERATE || !isfinite(f->mu2)) {
        SAY("The point is degenerate: these numbers do not decide what is born there.\n");
        return;
    }
    bool stable = f->l1 < 0 && (c->unstable_before == 0 || c->unstable_after == 0);
    SAY("The bifurcation is %s ($l_1 %s$). The orbits lie %s $%m = %g$\n($\\mu_2 %s$), and are %s. "
        "Their period starts at $%g$",
        tc_criticality_name(f->criticality), compared_with_zero(tc_sign(f->l1)),
        f->mu2 > 0 ? "above" : "below", p->name, c->value, compared_with_zero(tc_sign(f->mu2)),
        stable ? "stable" : "unstable", 2 * TC_PI / c->omega);
    SAY(f->t2 != 0 ? ", and %s as they grow.\n" : ".\n", f->t2 > 0 ? "rises" : "falls");
    if (f->t2 * p->d->paper.form.t2 < 0)
        SAY("The two $T_2$ differ in sign because the second describes the period divided by the "
            "delay.\n");
}

static void write_normal_form(const writer *p)
{
    const tc_crossing *c = p->d->selected;
    const tc_scaled_form *paper = &p->d->paper;
    tc_prose_heading(p->prose, "Normal form");
    if (!paper->q) {
        SAY("There is none at $%m = %g$: %s.\n", p->name, c->value,
            c->omega == 0         ? "a real root crosses, and no oscillation is born"
            : c->multiplicity > 1 ? "several pairs of roots cross at once"
                                  : "the frequency is in resonance with another root");
        return;
    }
    SAY("At $%m = %g$, with $q$ the eigenvector and $\\lambda' = d\\lambda/d%m$:\n", p->name,
        c->value, p->name);
    ROW("l_1 &= `Re|\\operatorname{Re}` C_1(0)/\\omega,`  |&` \\mu_2 &= -`Re|\\operatorname{Re}` "
        "C_1(0)/`Re |\\operatorname{Re}`\\lambda',");
    ROW("\\beta_2 &= 2\\,`Re|\\operatorname{Re}` C_1(0),`  |&` T_2 &= -(`Im|\\operatorname{Im}` "
        "C_1(0) + \\mu_2\\,`Im |\\operatorname{Im}`\\lambda')/\\omega.");
    tc_prose_close(p->prose);
    SAY("In the model's own time, with $|q| = 1$:\n");
    write_form(p, &p->d->own);
    SAY("As papers usually have it, with ");
    if (paper->term)
        SAY("time in units of the delay $%m$ and ", p->delays[paper->term]);
    SAY("$q`|_`{%d} = 1$:\n", paper->state + 1);
    write_form(p, paper);
    write_meaning(p, c);
}

void tc_derivation_write(const tc_derivation_report *report, bool latex, FILE *out)
{
    const tc_derivation *d = &report->derivation;
    tc_prose prose = {.out = out, .latex = latex};
    writer whole = {.prose = &prose, .d = d, .delays = report->delays};
    if (d->scan.parameter >= 0)
        whole.name = d->model->parameter_names[d->scan.parameter];
    writer *p = &whole;
    if (latex)
        fputs("% Needs \\usepackage{amsmath}.\n\\begingroup\\allowdisplaybreaks\n", out);
    SAY("`|\\subsection*{`%t`|}`\n", tc_model_title(d->model));
    write_equilibrium(p);
    write_linearization(p, report->matrix);
    write_characteristic(p);
    write_hurwitz(p);
    write_frequencies(p);
    write_critical_delays(p);
    if (d->scan.parameter >= 0)
        write_crossings(p);
    if (d->selected)
        write_normal_form(p);
    SAY("`|\\endgroup\n`");
}
