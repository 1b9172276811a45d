/* The page's tables. */
#include "report/page/html.h"
#include "report/page/page.h"
#include "report/text.h"

enum { WIDEST_MATRIX = 7, MOST_ROWS = 60, MOST_STATES = 40, MOST_INTERVALS = 8 };

static void write_cell(FILE *out, double value, int digits)
{
    fputs("<td class='n'>", out);
    tc_html_number(out, value, digits);
    fputs("</td>", out);
}

static void write_state(FILE *out, const tc_model *model, const double *x)
{
    for (int i = 0; i < model->states && i < MOST_STATES; i++) {
        tc_html_between(out, i ? ", <span class='whole'>" : "<span class='whole'>",
                        model->state_names[i], " = ");
        tc_html_number(out, x[i], 10);
        fputs("</span>", out);
    }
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

static void write_settings(FILE *out, const tc_settings *settings, const char *before,
                           const char *after)
{
    for (int k = 0; k < settings->count; k++) {
        fputs("<tr><th>", out);
        tc_html_between(out, before, settings->items[k].name, after);
        tc_html_between(out, " =</th><td><code>", settings->items[k].text, "</code></td></tr>\n");
    }
}

void tc_page_model(const tc_page *page, FILE *out)
{
    const tc_model *model = page->model;
    fputs("<table><tbody>\n", out);
    write_settings(out, &model->source.equations, "d", "/dt");
    write_settings(out, &model->source.definitions, "where ", "");
    fputs("</tbody></table>\n", out);
    for (int k = 0; k < model->parameters; k++) {
        fputs(k ? ", " : "<p>Parameters: ", out);
        tc_html_between(out, "<span class='whole'>", model->parameter_names[k], " = ");
        tc_html_between(out, "", page->parameter_texts[k], "</span>");
    }
    fputs(model->parameters ? ".</p>\n" : "", out);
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
        tc_html_between(out, "<th class='n'>", model->state_names[j], "</th>");
    fputs("</tr></thead><tbody>\n", out);
    for (int i = 0; i < n; i++) {
        tc_html_between(out, "<tr><th>", model->state_names[i], "</th>");
        for (int j = 0; j < n; j++)
            write_cell(out, matrix[i + n * j], n > 4 ? 5 : 9);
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
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            if (matrix[i + n * j] == 0 || ++count > MOST_ROWS)
                continue;
            tc_html_between(out, "<span class='whole'>(", model->state_names[i], ", ");
            tc_html_between(out, "", model->state_names[j], "): ");
            tc_html_number(out, matrix[i + n * j], 7);
            fputs(";</span> ", out);
        }
    }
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
        fprintf(out, "<div class='wide matrix'><p class='lead'><b>M%d</b>, ", k + 1);
        if (k == 0) {
            fputs("undelayed", out);
        } else {
            fputs("at the delay ", out);
            tc_html_number(out, tc_discrete_delays(r->system)[k], 10);
            tc_html_between(out, ", as in <code>", model->term_list[k].text, "</code>");
        }
        fputs("</p>\n<table>", out);
        tc_linearization_matrix(r->system, k, r->matrix);
        (model->states > WIDEST_MATRIX ? write_sparse : write_dense)(model, r->matrix, out);
    }
    if (model->terms > MOST_ROWS)
        fprintf(out, "<p>%d more matrices are left out.</p>\n", model->terms - MOST_ROWS);
}

static void write_interval(FILE *out, double from, double to)
{
    fputs("<span class='whole'>", out);
    tc_html_number(out, from, 10);
    fputs(" to ", out);
    tc_html_number(out, to, 10);
    fputs("</span>", out);
}

static void write_named(FILE *out, const char *name, double value)
{
    fprintf(out, "<span class='whole'>%s = ", name);
    tc_html_number(out, value, 8);
    fputs("</span>&emsp; ", out);
}

static void write_normal_form(const tc_crossing *c, FILE *out)
{
    fputs("<tr><th>Crossing</th><td>", out);
    write_named(out, "ω", c->omega);
    write_named(out, "Re λ′", creal(c->dlambda));
    write_named(out, "Im λ′", cimag(c->dlambda));
    fputs("</td></tr>\n", out);
    if (isnan(c->form.l1))
        return;
    fputs("<tr><th>Normal form</th><td>", out);
    write_named(out, "Re c<sub>1</sub>", creal(c->form.c1));
    write_named(out, "Im c<sub>1</sub>", cimag(c->form.c1));
    write_named(out, "l<sub>1</sub>", c->form.l1);
    write_named(out, "μ<sub>2</sub>", c->form.mu2);
    write_named(out, "β<sub>2</sub>", c->form.beta2);
    write_named(out, "T<sub>2</sub>", c->form.t2);
    fputs("</td></tr>\n", out);
}

void tc_page_summary(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    const tc_crossing *first = list->critical < 0 ? NULL : &list->items[list->critical];
    double from = 0;
    double to = 0;
    int count = 0;
    tc_html_between(out, "<table><tbody>\n<tr><th>Scan</th><td>",
                    r->model->parameter_names[list->scan.parameter], " from ");
    write_interval(out, list->scan.from, list->scan.to);
    fprintf(out, "</td></tr>\n<tr><th>%s for</th><td>", list->marginal ? "Marginal" : "Stable");
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, &from, &to); count++) {
        if (count >= MOST_INTERVALS)
            continue;
        fputs(count ? ", " : "", out);
        write_interval(out, from, to);
    }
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
    write_cell(out, c->value, 10);
    write_cell(out, c->omega, 8);
    fprintf(out, "<td>%s", kinds[c->kind]);
    if (c->multiplicity > 1)
        fprintf(out, " ×%d", c->multiplicity);
    fputs(c->feasible ? "</td>" : " (infeasible)</td>", out);
    write_cell(out, creal(c->dlambda), 4);
    fprintf(out, "<td class='n'>%d → %d</td>", c->unstable_before, c->unstable_after);
    write_cell(out, c->form.l1, 4);
    fprintf(out, "<td>%s</td><td>%s</td></tr>\n",
            c->kind == TC_HOPF ? tc_criticality_name(c->form.criticality) : "–",
            orbits ? orbits : "–");
}

void tc_page_crossings(const tc_critical_report *r, FILE *out)
{
    const tc_crossings *list = &r->crossings;
    if (list->count == 0) {
        fputs("<p>No root crosses the axis from ", out);
        write_interval(out, list->scan.from, list->reached);
        fputs(".</p>\n", out);
        return;
    }
    tc_html_between(out, "<div class='wide'><table class='ruled dense'><thead><tr><th class='n'>",
                    r->model->parameter_names[list->scan.parameter],
                    "</th><th class='n'>ω</th><th>kind</th><th class='n'>Re λ′</th>"
                    "<th class='n'>unstable roots</th><th class='n'>l<sub>1</sub></th>"
                    "<th>criticality</th><th>orbits</th></tr></thead><tbody>\n");
    int room = MOST_ROWS; /* for infeasible crossings, once the others have their rows */
    for (int k = 0; k < list->count; k++)
        room -= list->items[k].feasible;
    for (int k = 0, shown = 0; k < list->count && shown < MOST_ROWS; k++)
        if (list->items[k].feasible || room-- > 0) {
            write_crossing(list, &list->items[k], out);
            shown++;
        }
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
        tc_html_between(out, "<tr><td>", v->quantity, "");
        if (*v->condition)
            tc_html_between(out, " at ", v->condition, "");
        if (*v->where)
            tc_html_between(out, "<br><span class='aside'>", v->where, "</span>");
        tc_html_between(out, "</td><td>", v->claimed, "</td>");
        tc_html_between(out, "<td>", v->computed, "</td>");
        fprintf(out, "<td class='%s'>%s%s</td>", tc_verdict_name(v->kind), tc_verdict_name(v->kind),
                v->proved ? " (proved)" : "");
        tc_html_between(out, "<td>", v->reason, "");
        if (v->equilibrium.count > 0)
            tc_html_between(out, "<br><span class='aside'>judged at ", v->equilibrium.text,
                            v->equilibrium.feasible ? "</span>" : ", which is infeasible</span>");
        fputs("</td></tr>\n", out);
    }
    end_table(out, 0);
}
