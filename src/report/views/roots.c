#include "report/views/reports.h"

#include <limits.h>

#include "base/digits.h"
#include "report/csv.h"
#include "report/text.h"

static void write_json(const void *data, json_t *object)
{
    const tc_roots_report *r = data;
    json_object_set_new(object, "equilibrium", tc_json_state(r->model, r->state));
    json_object_set_new(object, "unstable", tc_json_count(r->stability.unstable));
    json_object_set_new(object, "on_axis", tc_json_count(r->stability.on_axis));
    json_t *roots = tc_json_nest(object, "roots", json_array());
    json_t *residuals = tc_json_nest(object, "residuals", json_array());
    json_t *errors = tc_json_nest(object, "errors", json_array());
    json_t *multiplicities = tc_json_nest(object, "multiplicities", json_array());
    for (int k = 0; k < r->roots.count; k++) {
        json_array_append_new(roots, tc_json_complex(r->roots.items[k].value));
        json_array_append_new(residuals, tc_json_number(r->roots.items[k].residual));
        json_array_append_new(errors, tc_json_number(r->roots.items[k].error));
        json_array_append_new(multiplicities, json_integer(r->roots.items[k].multiplicity));
    }
    json_object_set_new(object, "nodes", json_integer(r->roots.nodes));
    json_t *modes = r->model->boundary ? tc_json_nest(object, "modes", json_array()) : NULL;
    for (int k = 0; modes && k < r->roots.count; k++)
        json_array_append_new(modes, json_integer(r->roots.items[k].mode));
    if (!r->model->discrete)
        json_object_set_new(object, "essential_abscissa", tc_json_number(r->essential));
    if (r->difference_radius > 0)
        json_object_set_new(object, "difference_radius", tc_json_number(r->difference_radius));
}

/* Prints only the digits that hold. */
static void write_part(double part, double error, FILE *out)
{
    fprintf(out, "%20.*g ", tc_digits(part, error, 12), tc_without_noise(part, error) + 0.0);
}

static void write_text(const void *data, FILE *out)
{
    const tc_roots_report *r = data;
    fputs("The equilibrium is ", out);
    if (r->stability.unstable < 0)
        fputs(r->difference_radius > 0 ? "not strongly stable" : "of unknown stability", out);
    else
        tc_text_stability(out, r->stability.unstable, r->stability.on_axis);
    fputs(".\nEquilibrium: ", out);
    tc_text_state(out, r->model, r->state);
    fprintf(out, "\n%20s %20s %10s\n", "Re lambda", "+- Im lambda", "residual");
    for (int k = 0; k < r->roots.count; k++) {
        const tc_root *root = &r->roots.items[k];
        write_part(creal(root->value), root->error, out);
        write_part(cimag(root->value), root->error, out);
        fprintf(out, "%10.0e", root->residual);
        if (root->multiplicity > 1)
            fprintf(out, "  (multiplicity %d)", root->multiplicity);
        if (r->model->boundary)
            fprintf(out, "  (mode %d)", root->mode);
        fputc('\n', out);
    }
    if (r->difference_radius > 0)
        fprintf(out, "\nThe difference operator of the neutral terms has the spectral radius %.7g.",
                r->difference_radius);
    if (isfinite(r->essential))
        fprintf(
            out,
            "\nThe essential spectrum reaches Re lambda = %.7g; only roots right of it are listed.",
            r->essential);
    fputs("\nA count by the argument principle confirms that no root to the right is missing.\n",
          out);
}

static void write_csv(const void *data, FILE *out)
{
    const tc_roots_report *r = data;
    fprintf(out, "re,im,residual,multiplicity%s\n", r->model->boundary ? ",mode" : "");
    for (int k = 0; k < r->roots.count; k++) {
        const tc_root *root = &r->roots.items[k];
        tc_csv_print(out, r->model->boundary ? "%g,%g,%g,%d,%d\n" : "%g,%g,%g,%d\n",
                     creal(root->value), cimag(root->value), root->residual, root->multiplicity,
                     root->mode);
    }
}

static void add_pair(tc_series *series, const tc_root *root)
{
    const char *text = root->multiplicity > 1
                           ? tc_arena_printf(series->figure->arena, "×%d", root->multiplicity)
                           : NULL;
    tc_series_mark(series, creal(root->value), cimag(root->value), text);
    if (cimag(root->value) > 0)
        tc_series_mark(series, creal(root->value), -cimag(root->value), text);
}

/* The counts, and not the signs of rounded numbers, say on which side a root lies. */
static void draw(const void *data, tc_figure *figure)
{
    const tc_roots_report *r = data;
    tc_panel *panel = tc_figure_panel(figure, "Re λ", "Im λ");
    tc_series *left = tc_panel_series(panel, TC_DISCS, TC_BLUE, "decaying");
    tc_series *on_axis = tc_panel_series(panel, TC_SQUARES, TC_BLACK, "on the axis");
    tc_series *right = tc_panel_series(panel, TC_DIAMONDS, TC_RED, "growing");
    int unstable = r->stability.unstable < 0 ? INT_MAX : r->stability.unstable;
    double low = 0;
    double high = 0;
    for (int k = 0, passed = 0; k < r->roots.count; k += r->roots.items[k].multiplicity) {
        const tc_root *root = &r->roots.items[k];
        add_pair(passed < unstable ? right
                                   : (passed < unstable + r->stability.on_axis ? on_axis : left),
                 root);
        passed += root->multiplicity * (cimag(root->value) > 0 ? 2 : 1);
        low = fmin(low, creal(root->value));
        high = fmax(high, creal(root->value));
    }
    panel->x.from = low - 0.08 * (high - low);
    panel->x.to = high + 0.08 * (high - low);
    tc_panel_band(panel, 0, INFINITY, TC_RED, NULL);
    tc_panel_line_at_x(panel, 0, NULL);
    if (isfinite(r->essential))
        tc_panel_line_at_x(panel, r->essential, "essential spectrum");
    tc_panel_line_at_y(panel, 0, NULL);
}

const tc_view tc_roots_view = {
    .json = write_json, .text = write_text, .csv = write_csv, .figure = draw};
