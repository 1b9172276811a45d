/* The derivation for a reader. */
#include "report/text.h"
#include "report/views/derivation/writer.h"

enum { CROSSINGS_SHOWN = 8 };

/* The symbol for critical delay number j. A delay that is a mere number cannot take a subscript. */
static void say_critical_delay(const tc_step_writer *p)
{
    bool named = false;
    for (int k = 1; k < p->d->model->terms; k++)
        named |= p->d->powers[k] > 0 && p->delays[k][strspn(p->delays[k], "0123456789.")];
    if (named)
        tc_say_delay(p, p->d->powers);
    SAY(named ? "_j" : "d_j");
}

static void write_equilibrium(const tc_step_writer *p)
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

/* Each root has a number, by which later steps name it. */
static void write_roots_of_h(const tc_step_writer *p, const tc_algebra *a, int first)
{
    if (a->root_count == 0) {
        SAY("It has no positive root, so with these matrices no delay puts a pair of roots on the "
            "axis.\n");
        return;
    }
    SAY(a->root_count == 1 ? "It has one positive root:\n" : "It has %d positive roots:\n",
        a->root_count);
    for (int k = first; k < first + a->root_count; k++) {
        const tc_axis_root *root = &a->roots[k - first];
        ROW("z`|_`{%d} &= %g,`  |\\quad` \\omega`|_`{%d} = %g,`  |\\quad` h'(z`|_`{%d}) ", k,
            root->omega * root->omega, k, root->omega, k);
        if (isnormal(root->slope))
            SAY("= %g ", root->slope);
        SAY("%s", tc_compared_with_zero(root->direction));
    }
    tc_prose_close(p->prose);
}

static void write_h(const tc_step_writer *p, const tc_algebra *a, int first)
{
    const tc_power_sum *sum = &a->fractional_h;
    ROW("h(z) &= ");
    if (a->h)
        tc_prose_polynomial(p->prose, "z", a->degree, a->h);
    else
        tc_prose_power_sum(p->prose, "\\omega", sum->count, sum->coefficients, sum->exponents);
    tc_prose_close(p->prose);
    write_roots_of_h(p, a, first);
}

static void write_frequencies(const tc_step_writer *p)
{
    const tc_derivation *d = p->d;
    bool has_h = false;
    tc_prose_heading(p->prose, "Frequencies");
    for (int k = 0; k < d->mode_count; k++)
        has_h |= tc_algebra_has_h(&d->modes[k]);
    if (has_h)
        SAY("A root $\\lambda = i\\,\\omega$ needs $|P(i\\,\\omega)| = |Q(i\\,\\omega)|$. "
            "With $z = \\omega^2$ that is $h(z) = 0$:\n");
    if (has_h && d->algebra.fractional)
        SAY("here $(i\\,\\omega)^a = \\omega^a\\,(\\cos(a\\,\\pi/2) + i\\,\\sin(a\\,\\pi/2))$, "
            "so\n");
    for (int k = 0, first = 0; has_h && k < d->mode_count; first += d->modes[k++].root_count) {
        const tc_algebra *a = &d->modes[k];
        if (!tc_algebra_has_h(a) || !tc_mode_is_shown(d, a->mode))
            continue;
        if (d->model->boundary != TC_NO_DOMAIN)
            SAY("In mode %d:\n", a->mode);
        write_h(p, a, first);
    }
    if (!has_h)
        SAY("There is no $h(z)$: %s.\n", tc_algebra_lack_of_h(&d->algebra));
    if (!has_h && d->powers)
        SAY("With one delay the frequencies are the imaginary eigenvalues of a matrix built from "
            "Kronecker\nproducts. It gives %d.\n",
            d->root_count);
    else if (!d->powers && d->crossings.count > 0)
        SAY("The crossings below were found by following the roots.\n");
}

static void write_frequency(const tc_step_writer *p, int k)
{
    static const char *const moves[] = {"cross to the left as the delay grows",
                                        "reach the axis at zero speed",
                                        "cross to the right as the delay grows"};
    const tc_axis_root *root = &p->d->roots[k];
    SAY("\n`|\\noindent `For $\\omega`|_`{%d} = %g$", k, root->omega);
    if (p->d->model->boundary != TC_NO_DOMAIN)
        SAY(", in mode %d", root->mode);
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
    if (!isnan(root->slope))
        SAY("Since $h'(z`|_`{%d}) %s$, the roots %s.\n", k, tc_compared_with_zero(root->direction),
            moves[root->direction + 1]);
    else
        SAY("The roots %s.\n", moves[root->direction + 1]);
}

static void write_critical_delays(const tc_step_writer *p)
{
    const tc_derivation *d = p->d;
    if (d->root_count == 0)
        return;
    tc_prose_heading(p->prose, "Critical delays");
    SAY("$i\\,\\omega$ is a root at the delays $");
    say_critical_delay(p);
    SAY(" = (\\theta + 2\\,\\pi\\,j)/\\omega$, for $j = 0, 1, `...|\\ldots`$");
    SAY(!isnan(d->roots->slope)
            ? ", where\n$\\exp(-i\\,\\theta) = -P(i\\,\\omega)/Q(i\\,\\omega)$.\n"
            : "\n");
    if (!d->fixed)
        SAY("This holds with the matrices frozen. They move with $%m$, so the true crossings and "
            "their\ndirections are those of the next step.\n",
            p->name);
    for (int k = 0; k < d->root_count; k++)
        if (tc_mode_is_shown(d, d->roots[k].mode))
            write_frequency(p, k);
}

static void write_conclusion(const tc_step_writer *p)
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

static void write_crossings(const tc_step_writer *p)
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
        if (p->d->model->boundary != TC_NO_DOMAIN)
            SAY(",`  |&` n &= %d", c->mode);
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

static void write_form(const tc_step_writer *p, const tc_scaled_form *f)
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

static void write_meaning(const tc_step_writer *p, const tc_crossing *c)
{
    const tc_normal_form *f = &c->form;
    if (f->criticality == TC_DEGENERATE || !isfinite(f->mu2)) {
        SAY("The point is degenerate: these numbers do not decide what is born there.\n");
        return;
    }
    bool stable = f->l1 < 0 && (c->unstable_before == 0 || c->unstable_after == 0);
    SAY("The bifurcation is %s ($l_1 %s$). The orbits lie %s $%m = %g$\n($\\mu_2 %s$), and are %s. "
        "Their period starts at $%g$",
        tc_criticality_name(f->criticality), tc_compared_with_zero(tc_sign(f->l1)),
        f->mu2 > 0 ? "above" : "below", p->name, c->value, tc_compared_with_zero(tc_sign(f->mu2)),
        stable ? "stable" : "unstable", 2 * TC_PI / c->omega);
    SAY(f->t2 != 0 ? ", and %s as they grow.\n" : ".\n", f->t2 > 0 ? "rises" : "falls");
    if (f->t2 * p->d->paper.form.t2 < 0)
        SAY("The two $T_2$ differ in sign because the second describes the period divided by the "
            "delay.\n");
}

static void write_normal_form(const tc_step_writer *p)
{
    const tc_crossing *c = p->d->selected;
    const tc_scaled_form *paper = &p->d->paper;
    tc_prose_heading(p->prose, "Normal form");
    if (!paper->q) {
        SAY("There is none at $%m = %g$: %s.\n", p->name, c->value,
            c->omega == 0             ? "a real root crosses, and no oscillation is born"
            : p->d->model->fractional ? "a fractional equation has no exactly periodic solution"
            : c->multiplicity > 1     ? "several pairs of roots cross at once"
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
    tc_step_writer whole = {.prose = &prose, .d = d, .delays = report->delays};
    if (d->scan.parameter >= 0)
        whole.name = d->model->parameter_names[d->scan.parameter];
    tc_step_writer *p = &whole;
    if (latex)
        fputs("% Needs \\usepackage{amsmath}.\n\\begingroup\\allowdisplaybreaks\n", out);
    SAY("`|\\subsection*{`%t`|}`\n", tc_model_title(d->model));
    bool has_states = !d->model->source.characteristic.text;
    if (has_states) {
        write_equilibrium(p);
        tc_write_linearization(p, report->matrix);
    }
    tc_write_characteristic(p);
    tc_write_test_without_delay(p);
    write_frequencies(p);
    write_critical_delays(p);
    if (d->scan.parameter >= 0)
        write_crossings(p);
    if (d->selected && has_states)
        write_normal_form(p);
    SAY("`|\\endgroup\n`");
}
