/* The page's tables. */
#include "report/page/html.h"
#include "report/page/page.h"
#include "report/text.h"

enum { WIDEST_MATRIX = 7, MOST_ROWS = 60, MOST_STATES = 40, MOST_INTERVALS = 8 };

/* Markup round a format: a phrase that stays on one line, and a cell that holds a number. */
#define WHOLE(format) "<span class='whole'>" format "</span>"
#define CELL(format) "<td class='n'>" format "</td>"
#define INTERVAL WHOLE("%.10g to %.10g")
#define NAMED(name) WHOLE(name " = %.8g") "&emsp; "

static void write_state(FILE *out, const tc_model *model, const double *x)
{
    for (int i = 0; i < model->states && i < MOST_STATES; i++)
        tc_html_print(out, "%s" WHOLE("%s = %.10g"), i ? ", " : "", model->state_names[i], x[i]);
    if (model->states > MOST_STATES)
        fprintf(out, ", and %d more", model->states - MOST_STATES);
}

static void end_table(FILE *out, int rows)
{
    fputs("</tbody></table></div>\n", out);
    if (rows > MOST_ROWS)
        fprintf(out, "<p>%d more rows are left out; the command below can list them all.</p>\n",
                rows - MOST_ROWS);
}

void tc_page_equilibria(const tc_equilibria_report *r, FILE *out)
{
    if (r->equilibria.count == 0) {
        fputs("<p>The search found none.</p>\n", out);
        return;
    }
    fputs("<div class='wide'><table class='ruled'><thead><tr><th>state</th><th>at the parameters "
          "above</th></tr></thead><tbody>\n",
          out);
    for (int k = 0; k < r->equilibria.count && k < MOST_ROWS; k++) {
        const tc_equilibrium *e = &r->equilibria.items[k];
        fputs("<tr><td>", out);
        write_state(out, r->model, e->state);
        fputs("</td><td>", out);
        tc_text_stability(out, e->unstable, e->on_axis);
        fputs(e->singular ? "; degenerate</td></tr>\n" : "</td></tr>\n", out);
    }
    end_table(out, r->equilibria.count);
}

static void write_dense(const tc_model *model, const double *matrix, FILE *out)
{
    int n = model->states;
    fputs("<thead><tr><td></td>", out);
    for (int j = 0; j < n; j++)
        tc_html_print(out, "<th class='n'>%s</th>", model->state_names[j]);
    fputs("</tr></thead><tbody>\n", out);
    for (int i = 0; i < n; i++) {
        tc_html_print(out, "<tr><th>%s</th>", model->state_names[i]);
        for (int j = 0; j < n; j++)
            tc_html_print(out, CELL("%.*g"), n > 4 ? 5 : 9, matrix[i + n * j]);
        fputs("</tr>\n", out);
    }
    end_table(out, 0);
}

/* A matrix that is too wide for paper, by its entries that are not zero. */
static void write_sparse(const tc_model *model, const double *matrix, FILE *out)
{
    int n = model->states;
    int count = 0;
    fputs("<tbody><tr><td>", out);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            if (matrix[i + n * j] != 0 && ++count <= MOST_ROWS)
                tc_html_print(out, WHOLE("(%s, %s): %.7g;") " ", model->state_names[i],
                              model->state_names[j], matrix[i + n * j]);
    if (count > MOST_ROWS)
        fprintf(out, "and %d more.", count - MOST_ROWS);
    else
        fputs(count ? "0 elsewhere." : "0 everywhere.", out);
    fputs("</td></tr>", out);
    end_table(out, 0);
}

void tc_page_matrices(const tc_linearization_report *r, FILE *out)
{
    const tc_model *model = r->system->model;
    for (int k = 0; k < model->terms && k < MOST_ROWS; k++) {
        if (!tc_term_has_matrix(model, k))
            continue;
        fprintf(out, "<div class='wide matrix'><p class='lead'><b>M%d</b>, ", k + 1);
        tc_term_describe(r->system, k, out);
        if (k > 0)
            tc_html_print(out, "<code>%s</code>", model->term_list[k].text);
        fputs("</p>\n<table>", out);
        tc_linearization_matrix(r->system, k, r->matrix);
        (model->states > WIDEST_MATRIX ? write_sparse : write_dense)(model, r->matrix, out);
    }
    if (model->terms > MOST_ROWS)
        fprintf(out, "<p>%d more matrices are left out.</p>\n", model->terms - MOST_ROWS);
}

static void write_normal_form(const tc_crossing *c, FILE *out)
{
    const tc_normal_form *f = &c->form;
    tc_html_print(out, "<tr><th>Crossing</th><td>" NAMED("ω"), c->omega);
    tc_html_print(out, NAMED("Re λ′") NAMED("Im λ′") "</td></tr>\n", creal(c->dlambda),
                  cimag(c->dlambda));
    if (isnan(f->l1))
        return;
    fputs("<tr><th>Normal form</th><td>", out);
    tc_html_print(out, NAMED("Re c<sub>1</sub>") NAMED("Im c<sub>1</sub>"), creal(f->c1),
                  cimag(f->c1));
    tc_html_print(out, NAMED("l<sub>1</sub>") NAMED("μ<sub>2</sub>"), f->l1, f->mu2);
    tc_html_print(out, NAMED("β<sub>2</sub>") NAMED("T<sub>2</sub>") "</td></tr>\n", f->beta2,
                  f->t2);
}

void tc_page_summary(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    const tc_crossing *first = list->critical < 0 ? NULL : &list->items[list->critical];
    double from = 0;
    double to = 0;
    int count = 0;
    tc_html_print(out, "<table><tbody>\n<tr><th>Scan</th><td>%s from " INTERVAL, r->parameter,
                  list->scan.from, list->scan.to);
    fprintf(out, "</td></tr>\n<tr><th>%s for</th><td>", list->marginal ? "Marginal" : "Stable");
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, &from, &to); count++)
        if (count < MOST_INTERVALS)
            tc_html_print(out, "%s" INTERVAL, count ? ", " : "", from, to);
    if (count > MOST_INTERVALS)
        fprintf(out, ", and %d more intervals", count - MOST_INTERVALS);
    fprintf(out, "%s</td></tr>\n<tr><th>Equilibrium</th><td>", count ? "" : "no value in the scan");
    write_state(out, r->model, first ? tc_crossing_state(list, first) : r->start);
    fprintf(out, " (at the %s)</td></tr>\n", first ? "critical value" : "start of the scan");
    if (first)
        write_normal_form(first, out);
    fputs("</tbody></table>\n", out);
}

static void write_crossing(const tc_crossings *list, const tc_crossing *c, FILE *out)
{
    static const char *const kinds[] = {
        [TC_HOPF] = "Hopf", [TC_STEADY] = "real root", [TC_TANGENT] = "tangent"};
    const char *orbits = tc_crossing_orbits(list, c);
    fputs(c - list->items == list->critical ? "<tr class='critical'>" : "<tr>", out);
    tc_html_print(out, CELL("%.10g") CELL("%.8g") "<td>%s", c->value, c->omega, kinds[c->kind]);
    if (c->multiplicity > 1)
        fprintf(out, " ×%d", c->multiplicity);
    fputs(c->feasible ? "</td>" : " (infeasible)</td>", out);
    tc_html_print(out, CELL("%.4g") CELL("%d → %d") CELL("%.4g"), creal(c->dlambda),
                  c->unstable_before, c->unstable_after, c->form.l1);
    fprintf(out, "<td>%s</td><td>%s</td></tr>\n",
            c->kind == TC_HOPF ? tc_criticality_name(c->form.criticality) : "–",
            orbits ? orbits : "–");
}

void tc_page_crossings(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    if (list->count == 0) {
        tc_html_print(out, "<p>No root crosses the axis from " INTERVAL ".</p>\n", list->scan.from,
                      list->reached);
        return;
    }
    tc_html_print(out,
                  "<div class='wide'><table class='ruled dense'><thead><tr><th "
                  "class='n'>%s</th><th class='n'>ω</th><th>kind</th><th class='n'>Re λ′</th>"
                  "<th class='n'>unstable roots</th><th class='n'>l<sub>1</sub></th>"
                  "<th>criticality</th><th>orbits</th></tr></thead><tbody>\n",
                  r->parameter);
    const tc_crossing *rows[MOST_ROWS];
    for (int k = 0, shown = tc_crossings_abridge(list, MOST_ROWS, rows); k < shown; k++)
        write_crossing(list, rows[k], out);
    end_table(out, list->count);
    fputs("<p class='aside'>λ′ is the rate at which the root moves with the parameter, and "
          "l<sub>1</sub> the first Lyapunov coefficient. The last column says whether the orbits "
          "born at a crossing are stable, and on which side of it they lie.</p>\n",
          out);
}

void tc_page_verdicts(const tc_verdicts *verdicts, FILE *out)
{
    fputs("<div class='wide'><table class='ruled dense'><thead><tr><th>quantity</th><th>claimed"
          "</th><th>computed</th><th>verdict</th><th>why</th></tr></thead><tbody>\n",
          out);
    for (int k = 0; k < verdicts->count; k++) {
        const tc_verdict *v = &verdicts->items[k];
        tc_html_print(out, "<tr><td>%s", v->quantity);
        if (*v->condition)
            tc_html_print(out, " at %s", v->condition);
        if (*v->where)
            tc_html_print(out, "<br><span class='aside'>%s</span>", v->where);
        tc_html_print(out, "</td><td>%s</td><td>%s</td>", v->claimed, v->computed);
        fprintf(out, "<td class='%s'>%s%s</td>", tc_verdict_name(v->kind), tc_verdict_name(v->kind),
                v->proved ? " (proved)" : "");
        tc_html_print(out, "<td>%s", v->reason);
        if (v->equilibrium.count > 0)
            tc_html_print(out, "<br><span class='aside'>judged at %s%s</span>", v->equilibrium.text,
                          v->equilibrium.feasible ? "" : ", which is infeasible");
        fputs("</td></tr>\n", out);
    }
    end_table(out, 0);
}
