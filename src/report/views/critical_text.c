/* The crossings for a reader: the answer in words, and then the numbers. */
#include "base/digits.h"
#include "report/text.h"
#include "report/views/critical.h"

enum { ROWS_SHOWN = 10, INTERVALS_SHOWN = 6, END_DIGITS = 8 };

/* Of a value in the scan: a crossing that is nearly a tangency is located less sharply. */
static int digits_at(const tc_crossings *list, double value)
{
    for (int k = 0; k < list->count; k++)
        if (list->items[k].value == value)
            return tc_digits(value, list->items[k].error, TC_MOST_DIGITS);
    return list->branch_ends && value == list->reached ? END_DIGITS : TC_MOST_DIGITS;
}

/* Whether another crossing of the list, which holds c, has the same value. */
static bool has_company(const tc_crossings *list, const tc_crossing *c)
{
    double near = 1e-12 * fabs(c->value);
    return (c > list->items && c->value - c[-1].value <= near) ||
           (c + 1 < list->items + list->count && c[1].value - c->value <= near);
}

static void describe_orbits(const tc_critical_report *r, const tc_crossing *c, FILE *out)
{
    const char *name = r->parameter;
    const tc_normal_form *f = &c->form;
    if (c->mode > 0)
        fprintf(out, "It is in mode %d, so the oscillation is not uniform in space.\n", c->mode);
    if (!tc_model_has_normal_form(r->model))
        fputs(r->model->source.characteristic.text
                  ? "A characteristic equation does not tell what is born there; the model's own "
                    "equations do.\n"
                  : "A fractional equation has no l1.\n",
              out);
    else if (c->multiplicity > 1)
        fprintf(out, "%d pairs of roots cross at once, so l1 does not describe the orbits.\n",
                c->multiplicity);
    else if (has_company(&r->crossings, c))
        fputs("Another root crosses at the same value, so l1 alone does not decide what is born.\n",
              out);
    else if (f->c1 == 0)
        fputs("It is degenerate: the equations have no nonlinear term there that decides what is "
              "born.\n",
              out);
    else if (f->criticality == TC_DEGENERATE || !isfinite(f->mu2))
        fputs("It is degenerate: l1 does not decide where the orbits lie, or their stability.\n",
              out);
    else if (f->criticality == TC_SUPERCRITICAL)
        fprintf(out, "It is supercritical: small stable oscillations grow for %s just %s it.\n",
                name, f->mu2 > 0 ? "above" : "below");
    else
        fprintf(out,
                "It is subcritical: unstable orbits lie at %s just %s it, and past it the "
                "state leaves abruptly.\n",
                name, f->mu2 > 0 ? "above" : "below");
}

static void describe_steady_loss(const tc_critical_report *r, const tc_crossing *c, FILE *out)
{
    const double *x = tc_crossing_state(&r->crossings, c);
    int count = 0;
    if (c->mode > 0) {
        fprintf(
            out,
            "where a real root of mode %d passes through zero.\nThis is a Turing point: a steady "
            "pattern in space appears.\n",
            c->mode);
        return;
    }
    fputs("where a real root passes through zero.\nThe equilibrium meets another there", out);
    for (int i = 0; i < r->model->states; i++)
        if (x[i] == 0 && r->start[i] != 0)
            fprintf(out, "%s%s", count++ ? ", " : ": ", r->model->state_names[i]);
    if (count > 0)
        fputs(count > 1 ? " reach zero" : " reaches zero", out);
    fputs(has_company(&r->crossings, c) ? ". Another root crosses at the same value.\n"
                                        : ". No oscillation is born.\n",
          out);
}

static void describe_loss(const tc_critical_report *r, FILE *out)
{
    const tc_crossing *c = &r->crossings.items[r->crossings.critical];
    fprintf(out, "Stability is lost at %s_crit = %.*g, ", r->parameter,
            digits_at(&r->crossings, c->value), c->value);
    if (c->kind == TC_STEADY) {
        describe_steady_loss(r, c, out);
        return;
    }
    fprintf(out, "in a Hopf bifurcation with period %.7g.\n", 2 * TC_PI / c->omega);
    describe_orbits(r, c, out);
}

/* The first and last values at which the results count. */
static void find_counted_range(const tc_crossings *list, double *from, double *to)
{
    *from = list->scan.from;
    *to = list->reached;
    for (int k = 0; k < list->infeasible_count && !tc_crossings_all_infeasible(list); k++) {
        *from = list->infeasible[k].from == *from ? list->infeasible[k].to : *from;
        *to = list->infeasible[k].to >= *to ? list->infeasible[k].from : *to;
    }
}

static void describe_no_loss(const tc_critical_report *r, double first, double last, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    double from = first;
    double to = last;
    bool ever_stable = tc_crossings_next_stable(list, &(int){0}, &from, &to);
    const char *verdict = ever_stable ? "stable" : "unstable";
    if (list->every_delay)
        fprintf(out, "The equilibrium is %s for every delay %s.\n", verdict, r->parameter);
    else if (ever_stable && from > first)
        fprintf(out, "It becomes stable at %s = %.*g, and stays so up to %.*g.\n", r->parameter,
                digits_at(list, from), from, digits_at(list, to), to);
    else if (last > first)
        fprintf(out, "The equilibrium is %s%s for %s from %.10g to %.*g.\n",
                list->marginal && ever_stable ? "marginally " : "", verdict, r->parameter, first,
                digits_at(list, ever_stable ? to : last), ever_stable ? to : last);
    if (list->unstable_at_start == 0 && list->count > 0 && list->items[0].kind == TC_TANGENT)
        fputs("Roots touch the imaginary axis on the way, but do not cross it.\n", out);
}

/* Names the equilibrium, unless a search has found no other. */
static void name_equilibrium(const tc_critical_report *r, FILE *out)
{
    const tc_choice *choice = &r->choice;
    int others = choice->others.count;
    if (r->model->source.characteristic.text ||
        (choice->basis == TC_BY_SEARCH && others == 0 && !r->crossings.marginal))
        return;
    double value = choice->parameters[r->crossings.scan.parameter];
    fprintf(out, "This is the equilibrium %s", r->chosen_text);
    if (r->crossings.marginal || tc_parameter_in_equations(r->model, r->crossings.scan.parameter))
        fprintf(out, " (at %s = %.7g)", r->parameter, value);
    if (choice->basis == TC_BY_HISTORY)
        fputs(", to which the history leads", out);
    if (others > 0)
        fprintf(out, "; there %s %d other%s", others == 1 ? "is" : "are", others,
                others == 1 ? "" : "s");
    fputs(".\n", out);
    if (choice->basis == TC_BY_SEARCH && r->crossings.marginal)
        fputs("It may be an arbitrary member of a continuum, and the answer depends on "
              "which.\nGive a history or --near, to fix the conserved total.\n",
              out);
}

void tc_critical_write_answer(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    double first = 0;
    double last = 0;
    double from = NAN;
    double to = NAN;
    find_counted_range(list, &first, &last);
    bool ever_stable = tc_crossings_next_stable(list, &(int){0}, &from, &to);
    if (first > list->scan.from && ever_stable && from > first)
        fprintf(out, "The equilibrium is unstable where it becomes feasible, at %s = %.10g.\n",
                r->parameter, first);
    else if (first == list->scan.from && list->unstable_at_start > 0 && !list->every_delay)
        fprintf(out, "The equilibrium is unstable from the start, at %s = %.10g.\n", r->parameter,
                first);
    if (list->critical >= 0)
        describe_loss(r, out);
    else
        describe_no_loss(r, first, last, out);
    name_equilibrium(r, out);
    for (int k = 0; k < list->infeasible_count; k++)
        fprintf(out, "It is infeasible (a population is negative) for %s from %.8g to %.8g.\n",
                r->parameter, list->infeasible[k].from, list->infeasible[k].to);
    if (list->branch_ends && last == list->reached)
        fprintf(out, "The equilibrium ends at %s = %.*g, inside the scan.\n", r->parameter,
                END_DIGITS, list->reached);
    else if (!list->branch_ends && list->reached < list->scan.to)
        fprintf(out, "Nothing is known beyond %s = %.10g.\n", r->parameter, list->reached);
}

static void write_stable_intervals(const tc_crossings *list, FILE *out)
{
    double from = 0;
    double to = 0;
    int count = 0;
    fputs("Stable for:  ", out);
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, &from, &to); count++)
        if (count < INTERVALS_SHOWN)
            fprintf(out, "%s%.*g to %.*g", count ? ",\n             " : "", digits_at(list, from),
                    from, digits_at(list, to), to);
    if (count > INTERVALS_SHOWN)
        fprintf(out, ", and %d more intervals", count - INTERVALS_SHOWN);
    fputs(count ? "\n" : "no value in the scan\n", out);
}

static void write_other(const tc_critical_report *r, const tc_other_equilibrium *other, FILE *out)
{
    const tc_crossings *list = &other->crossings;
    double from = 0;
    double to = 0;
    bool ever_stable = tc_crossings_next_stable(list, &(int){0}, &from, &to);
    fputs("  ", out);
    tc_text_state(out, r->model, other->state);
    if (list->critical >= 0)
        fprintf(out, "      loses stability at %s = %.*g\n", r->parameter,
                digits_at(list, list->items[list->critical].value),
                list->items[list->critical].value);
    else if (list->every_delay)
        fprintf(out, "      is %s for every delay\n", ever_stable ? "stable" : "unstable");
    else if (ever_stable)
        fprintf(out, "      is %sstable for %s from %.7g to %.7g\n",
                list->marginal ? "marginally " : "", r->parameter, from, to);
    else if (list->reached > list->scan.from)
        fprintf(out, "      is not stable for %s from %.7g to %.7g%s\n", r->parameter,
                list->scan.from, list->reached,
                list->branch_ends                      ? ", where it ends"
                : list->reached < r->crossings.scan.to ? ", and was not followed further"
                                                       : "");
    else
        fputs("      could not be followed along the scan\n", out);
}

static void write_normal_form(const tc_crossing *c, const char *name, FILE *out)
{
    const tc_normal_form *f = &c->form;
    fprintf(out, "\nAt %s_crit:  omega = %.10g   d(lambda)/d(%s) = %.10g %+.10gi\n", name, c->omega,
            name, creal(c->dlambda), cimag(c->dlambda));
    if (isnan(f->l1))
        return;
    fprintf(out, "  c1 = %.10g %+.10gi   l1 = %.10g\n", creal(f->c1), cimag(f->c1), f->l1);
    fprintf(out, "  mu2 = %.10g   beta2 = %.10g   T2 = %.10g\n", f->mu2 + 0.0, f->beta2,
            f->t2 + 0.0);
}

const char *tc_crossing_orbits(const tc_crossings *list, const tc_crossing *c)
{
    if (c->kind != TC_HOPF || c->form.criticality == TC_DEGENERATE)
        return NULL;
    if (has_company(list, c))
        return "not decided by l1";
    /* The orbits inherit whatever other roots are unstable. */
    bool stable = c->form.l1 < 0 && (c->unstable_before == 0 || c->unstable_after == 0);
    if (c->form.mu2 > 0)
        return stable ? "stable, above" : "unstable, above";
    return stable ? "stable, below" : "unstable, below";
}

static void write_row(const tc_model *model, const tc_crossings *list, const tc_crossing *c,
                      FILE *out)
{
    const tc_normal_form *f = &c->form;
    char sign = "-0+"[c->direction + 1];
    fprintf(out, "%14.*g %13.10g  %-7s %4c %3d -> %-3d",
            tc_digits(c->value, c->error, TC_MOST_DIGITS), c->value, c->omega,
            tc_crossing_kind_name(c->kind), sign, c->unstable_before, c->unstable_after);
    if (c->multiplicity > 1)
        fprintf(out, " multiplicity %d", c->multiplicity);
    else if (!isnan(f->l1))
        fprintf(out, " %11.4g", f->l1);
    if (tc_crossing_orbits(list, c))
        fprintf(out, "  %s", tc_crossing_orbits(list, c));
    if (model->boundary)
        fprintf(out, "  (mode %d)", c->mode);
    fputs(c->feasible ? "\n" : "  (infeasible)\n", out);
}

int tc_crossings_abridge(const tc_crossings *list, int most, const tc_crossing **rows)
{
    int room = most; /* for infeasible crossings, once the others have their rows */
    int shown = 0;
    for (int k = 0; k < list->count; k++)
        room -= list->items[k].feasible;
    for (int k = 0; k < list->count && shown < most; k++)
        if (list->items[k].feasible || room-- > 0)
            rows[shown++] = &list->items[k];
    return shown;
}

static void write_table(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    fprintf(out, "\n%14s %13s  %-7s %4s %9s  %11s  %s\n", r->parameter, "omega", "kind", "sign",
            "unstable", "l1", "orbits");
    const tc_crossing *rows[ROWS_SHOWN];
    int shown = tc_crossings_abridge(list, ROWS_SHOWN, rows);
    for (int k = 0; k < shown; k++)
        write_row(r->model, list, rows[k], out);
    if (list->count > shown)
        fprintf(out, "... and %d more; --format csv lists them all.\n", list->count - shown);
}

static bool is_start(const tc_critical_report *r, const double *x)
{
    for (int i = 0; i < r->model->states; i++)
        if (fabs(x[i] - r->start[i]) > 1e-10 * fabs(r->start[i]))
            return false;
    return true;
}

/* Says where it is, unless it is known to stay put. */
static void write_equilibrium(const tc_critical_report *r, const tc_crossing *first, FILE *out)
{
    const double *x = first ? tc_crossing_state(&r->crossings, first) : r->start;
    fputs("Equilibrium: ", out);
    if (first && !is_start(r, x))
        fprintf(out, "(at %s_crit) ", r->parameter);
    else if (!first && !r->crossings.by_frequencies)
        fprintf(out, "(at %s = %.10g) ", r->parameter, r->crossings.scan.from);
    tc_text_state(out, r->model, x);
}

void tc_critical_write_text(const void *report, FILE *out)
{
    const tc_critical_report *r = report;
    const tc_crossings *list = &r->crossings;
    const tc_crossing *first = list->critical < 0 ? NULL : &list->items[list->critical];
    tc_critical_write_answer(r, out);
    fputs("\nModel:       ", out);
    tc_text_write(out, tc_model_title(r->model));
    fprintf(out, "\nScan:        %s from %.10g to %.10g\n", r->parameter, list->scan.from,
            list->scan.to);
    write_equilibrium(r, first, out);
    write_stable_intervals(list, out);
    if (first)
        write_normal_form(first, r->parameter, out);
    if (list->count > 0)
        write_table(r, out);
    if (r->other_count > 0)
        fputs("\nOther feasible equilibria (pick one with --near):\n", out);
    for (int k = 0; k < r->other_count; k++)
        write_other(r, &r->others[k], out);
    if (r->certificate)
        tc_certificate_write_text(r, out);
    if (r->sensitivities && r->sensitivities->items)
        tc_sensitivities_write_text(r, out);
}
