#include "report/text.h"
#include "report/views/continuation/diagram.h"

enum { MOST_ROWS = 20, MOST_INFEASIBLE_ROWS = 4, MOST_STATES = 4 };

static void write_place(const tc_diagram *diagram, const tc_branch_point *point, FILE *out)
{
    for (int k = 0; k < diagram->window.count; k++)
        fprintf(out, "%s%s = %.10g", k > 0 ? ", " : "", tc_diagram_parameter(diagram, k),
                point->values[k] + 0.0);
}

static void write_form(const tc_branch_point *point, FILE *out)
{
    for (int k = 0; k < 2; k++)
        if (isfinite(point->form.coefficients[k]))
            fprintf(out, "%s%s = %.9g", k ? ", " : "    ", tc_coefficient_name(point->special, k),
                    point->form.coefficients[k] + 0.0);
    fprintf(out, "\n    %s%s\n", tc_unfolding_text(point->form.unfolding),
            point->unstable > 0 ? " Other roots make all of that unstable." : "");
}

static void write_special(const tc_diagram *diagram, const tc_branch_point *point, FILE *out)
{
    fprintf(out, "  %-17s ", tc_special_text(point->special));
    write_place(diagram, point, out);
    if (point->orbit)
        fprintf(out, ", period %.8g", point->orbit->period);
    else if (point->omega > 0)
        fprintf(out, ", omega = %.10g", point->omega);
    if (point->second_omega > 0)
        fprintf(out, " and %.10g", point->second_omega);
    if (point->special == TC_AT_HOPF && fabs(point->l1) > 0)
        fprintf(out, ", l1 = %.6g (%scritical)", point->l1, point->l1 < 0 ? "super" : "sub");
    if (!isnan(point->l2))
        fprintf(out, ", l2 = %.9g", point->l2);
    if (diagram->model->boundary && point->second_mode >= 0 && point->second_mode != point->mode)
        fprintf(out, ", modes %d and %d", point->mode, point->second_mode);
    else if (diagram->model->boundary && point->mode >= 0)
        fprintf(out, ", mode %d", point->mode);
    if (point->multiplicity > 1)
        fprintf(out, ", multiplicity %d", point->multiplicity);
    fputc('\n', out);
    if (point->form.unfolding != TC_NO_FORM)
        write_form(point, out);
}

static void write_end(const tc_diagram *diagram, const tc_branch *branch, int side, FILE *out)
{
    const tc_branch_point *point = &branch->points[side ? branch->count - 1 : 0];
    if (branch->ends[side] == TC_END_NONE)
        return;
    fprintf(out, "%s ", side ? "Ends at" : "Starts at");
    write_place(diagram, point, out);
    fprintf(out, "%s, where it %s", point->feasible ? "" : " (infeasible)",
            tc_end_text(branch->ends[side]));
    if (branch->causes[side]) {
        fputs(": ", out);
        tc_text_write(out, branch->causes[side]);
    }
    if (branch->ends[side] == TC_END_PERIOD_DIVERGES)
        fprintf(out, " (%.6g so far)", point->orbit->period);
    fputs(".\n", out);
}

static bool is_stable(const tc_branch *branch, int k)
{
    return branch->points[k].unstable == 0 && !tc_left_feasible(branch, &branch->points[k]);
}

/* A special point counts neither of its sides, so a stretch takes the larger count of its ends. */
static void write_stable_parts(const tc_diagram *diagram, const tc_branch *branch, FILE *out)
{
    int parts = 0;
    for (int from = 0, to = 0; from < branch->count; from = ++to) {
        if (!is_stable(branch, from))
            continue;
        double low = branch->points[from].values[0];
        double high = low;
        bool feasible = branch->points[from].feasible;
        while (to + 1 < branch->count && is_stable(branch, to + 1)) {
            feasible &= branch->points[to + 1].feasible;
            low = tc_min(low, branch->points[++to].values[0]);
            high = tc_max(high, branch->points[to].values[0]);
        }
        if (to > from)
            fprintf(out, "%s %s from %.10g to %.10g%s", parts++ ? ",\n   and for" : "Stable for",
                    tc_diagram_parameter(diagram, 0), low, high,
                    feasible ? "" : " (at infeasible states)");
    }
    bool strays = false;
    for (int k = 0; k < branch->count; k++)
        strays |= tc_left_feasible(branch, &branch->points[k]);
    if (parts == 0)
        fprintf(out, "No %spart is known to be stable", strays ? "feasible " : "");
    fputs(".\n", out);
}

static int states_shown(const tc_model *model, const tc_branch *branch)
{
    int most = branch->kind == TC_EQUILIBRIA ? MOST_STATES : branch->kind == TC_FOLD_CURVE ? 3 : 2;
    return model->states < most ? model->states : most;
}

static void write_heading(const tc_diagram *diagram, const tc_branch *branch, FILE *out)
{
    fputc('\n', out);
    for (int k = 0; k < diagram->window.count; k++)
        fprintf(out, "%14s ", tc_diagram_parameter(diagram, k));
    if (tc_has_orbits(branch->kind))
        fprintf(out, "%12s ", "period");
    if (branch->kind == TC_TORUS_CURVE)
        fprintf(out, "%12s ", "angle");
    for (int j = 0; j < states_shown(diagram->model, branch); j++) {
        const char *name = diagram->model->state_names[j];
        int pad = strlen(name) < 8 ? 8 - (int)strlen(name) : 0;
        if (tc_has_orbits(branch->kind))
            fprintf(out, "%*smin %s %*smax %s ", pad, "", name, pad, "", name);
        else
            fprintf(out, "%14s ", name);
    }
    if (branch->kind == TC_HOPF_CURVE)
        fprintf(out, "%12s %12s ", "omega", "l1");
    fputs("unstable\n", out);
}

static void write_row(const tc_diagram *diagram, const tc_branch *branch,
                      const tc_branch_point *point, FILE *out)
{
#define LABEL(name, key, prose, label) label,
    static const char *const labels[] = {TC_SPECIAL_LIST(LABEL)};
    for (int k = 0; k < diagram->window.count; k++)
        fprintf(out, "%14.8g ", point->values[k] + 0.0);
    if (point->orbit)
        fprintf(out, "%12.7g ", point->orbit->period);
    if (point->orbit && branch->kind == TC_TORUS_CURVE)
        fprintf(out, "%12.7g ", point->orbit->angle);
    for (int j = 0; j < states_shown(diagram->model, branch); j++) {
        if (point->orbit)
            fprintf(out, "%12.6g %12.6g ", point->orbit->min[j] + 0.0, point->orbit->max[j] + 0.0);
        else
            fprintf(out, "%14.8g ", point->state[j] + 0.0);
    }
    if (branch->kind == TC_HOPF_CURVE && isnan(point->l1))
        fprintf(out, "%12.7g %12s ", point->omega, "-");
    else if (branch->kind == TC_HOPF_CURVE)
        fprintf(out, "%12.7g %12.5g ", point->omega, point->l1);
    if (point->unstable < 0)
        fprintf(out, "%8s", "?");
    else
        fprintf(out, "%8d", point->unstable);
    if (point->special != TC_AT_REGULAR)
        fprintf(out, "  %s", labels[point->special]);
    fputs(point->feasible ? "\n" : "  infeasible\n", out);
}

/* Has the ends, the feasible special points, and an even sample of the feasible points and of the
 * others. */
static void write_table(const tc_diagram *diagram, const tc_branch *branch, FILE *out)
{
    static const int rows[] = {MOST_ROWS, MOST_INFEASIBLE_ROWS};
    int totals[2] = {0};
    int passed[2] = {0};
    for (int k = 0; k < branch->count; k++)
        totals[tc_left_feasible(branch, &branch->points[k])]++;
    write_heading(diagram, branch, out);
    for (int k = 0; k < branch->count; k++) {
        const tc_branch_point *point = &branch->points[k];
        bool strays = tc_left_feasible(branch, point);
        int stride = (totals[strays] + rows[strays] - 1) / rows[strays];
        if (passed[strays]++ % stride == 0 || k == branch->count - 1 ||
            (point->special != TC_AT_REGULAR && !strays))
            write_row(diagram, branch, point, out);
    }
}

/* They come last, and apart from the answer. */
static void write_infeasible_points(const tc_diagram *diagram, const tc_branch *branch, FILE *out)
{
    int most = tc_branch_wants_feasible(branch) ? MOST_INFEASIBLE_ROWS : branch->count;
    int listed = 0;
    for (const tc_branch_point *p = branch->points; p < branch->points + branch->count; p++) {
        if (p->feasible || p->special == TC_AT_REGULAR)
            continue;
        if (listed++ == 0)
            fputs(
                "At infeasible states, with something negative that the flow keeps non-negative:\n",
                out);
        if (listed <= most)
            write_special(diagram, p, out);
    }
    if (listed > most)
        fprintf(out, "  and %d more\n", listed - most);
}

void tc_diagram_write_branch(const tc_diagram *diagram, int index, FILE *out)
{
    const tc_branch *branch = &diagram->branches[index];
    fprintf(out, "\nBranch %d: %s (%d)", index + 1, tc_branch_points_text(branch->kind),
            branch->count);
    if (diagram->model->boundary && diagram->window.count == 2 && branch->count > 0)
        fprintf(out, ", in mode %d", branch->points->mode);
    if (branch->doublings > 0)
        fprintf(out, ", after %d doubling%s", branch->doublings, branch->doublings > 1 ? "s" : "");
    fputs(".\n", out);
    if (branch->count == 0)
        return;
    bool is_born = branch->kind == TC_ORBITS && branch->origin == 0 &&
                   (branch->ends[0] == TC_END_HOPF || branch->ends[0] == TC_END_PERIOD_DOUBLING);
    if (!is_born && branch->ends[0] != TC_END_CLOSED)
        write_end(diagram, branch, 0, out);
    for (int k = 0; k < branch->count; k++)
        if (branch->points[k].special != TC_AT_REGULAR && branch->points[k].feasible)
            write_special(diagram, &branch->points[k], out);
    write_end(diagram, branch, 1, out);
    if (diagram->window.count == 1)
        write_stable_parts(diagram, branch, out);
    write_infeasible_points(diagram, branch, out);
}

static void write_orbit(const tc_diagram *diagram, const tc_branch_point *point, FILE *out)
{
    const tc_orbit *orbit = point->orbit;
    fputs(diagram->window.count == 1 ? "\nOrbit at " : "\nOn the curve at ", out);
    write_place(diagram, point, out);
    fprintf(out, ": %s%s, period %.11g (estimated relative error %.0e).\n",
            point->feasible ? "" : "infeasible, ",
            point->unstable < 0          ? "stability unknown"
            : point->unstable            ? "unstable"
            : diagram->window.count == 1 ? "stable"
                                         : "on the boundary of stability",
            orbit->period, orbit->error);
    for (int j = 0; j < diagram->model->states; j++)
        fprintf(out, "  %s from %.10g to %.10g\n", diagram->model->state_names[j],
                orbit->min[j] + 0.0, orbit->max[j] + 0.0);
    if (!isnan(orbit->angle))
        fprintf(out, "  angle %.10g = %.10g pi\n", orbit->angle, orbit->angle / TC_PI);
    if (orbit->multiplier_floor > 0)
        fprintf(out, "Floquet multipliers of modulus above %.3g:\n", orbit->multiplier_floor);
    else
        fputs("Floquet multipliers:\n", out);
    for (int k = 0; k < orbit->multiplier_count; k++) {
        tc_complex multiplier = orbit->multipliers[k];
        if (cimag(multiplier) > 0)
            fprintf(out, "  %.9g +- %.9gi   (modulus %.6g)\n", creal(multiplier), cimag(multiplier),
                    cabs(multiplier));
        else if (cimag(multiplier) == 0)
            fprintf(out, "  %.9g\n", creal(multiplier));
    }
}

void tc_diagram_write_heading(const tc_diagram *diagram, FILE *out)
{
    fputs("Model: ", out);
    tc_text_write(out, tc_model_title(diagram->model));
    for (int k = 0; k < diagram->window.count; k++)
        fprintf(out, "%s%s from %.10g to %.10g",
                k ? ", " : "\nRange: ", tc_diagram_parameter(diagram, k),
                diagram->window.ranges[k].from, diagram->window.ranges[k].to);
    fputc('\n', out);
}

void tc_diagram_write_text(const void *report, FILE *out)
{
    const tc_diagram_report *r = report;
    const tc_diagram *diagram = &r->diagram;
    tc_diagram_write_heading(diagram, out);
    if (diagram->count == 0)
        fputs("The scan has no point to start from.\n", out);
    for (int k = 0; k < r->wanted_count; k++)
        write_orbit(diagram, r->wanted[k], out);
    for (int b = 0; b < diagram->count; b++) {
        tc_diagram_write_branch(diagram, b, out);
        if (!r->wanted && diagram->branches[b].count > 1)
            write_table(diagram, &diagram->branches[b], out);
    }
    if (diagram->count > 0 && !r->wanted)
        fputs("\nTables are abridged; --format csv or json has every point and state.\n", out);
}
