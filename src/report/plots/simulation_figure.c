/* Time series, phase portraits, and states in space and time. */
#include "report/views/simulation/simulation.h"

enum { MOST_FIELDS = 4 }; /* states that are drawn in space and time */

enum { MOST_COLUMNS = 3 }; /* runs that are always drawn side by side */

static const double MARGIN = 0.05; /* of the range of an axis that runs share, at each end */

/* Curves share a panel unless that would squeeze one to less than this part of its height. */
static const double LEAST_SHARE = 0.04;

static const tc_extent *bins_of(const tc_plot_samples *samples, int curve)
{
    return samples->bins + curve * TC_PLOT_BINS;
}

static tc_extent extent_of(const tc_plot_samples *samples, int curve)
{
    tc_extent whole = tc_extent_empty();
    for (int k = 0; k < TC_PLOT_BINS; k++) {
        whole.min = tc_min(whole.min, bins_of(samples, curve)[k].min);
        whole.max = tc_max(whole.max, bins_of(samples, curve)[k].max);
    }
    return whole;
}

static bool can_share(const tc_plot_samples *samples)
{
    double largest = 0;
    double smallest = INFINITY;
    for (int curve = 0; curve < samples->quantities.curves; curve++) {
        tc_extent extent = extent_of(samples, curve);
        double size = tc_max(fabs(extent.min), fabs(extent.max));
        largest = tc_max(largest, size);
        smallest = size > 0 ? tc_min(smallest, size) : smallest;
    }
    return samples->quantities.curves > 1 && smallest >= LEAST_SHARE * largest;
}

static void draw_curve(const tc_extent *bins, tc_series *line)
{
    for (const tc_extent *bin = bins; bin < bins + TC_PLOT_BINS; bin++) {
        bool rising = bin->min_time < bin->max_time;
        tc_series_add(line, rising ? bin->min_time : bin->max_time, rising ? bin->min : bin->max);
        if (bin->min_time != bin->max_time)
            tc_series_add(line, rising ? bin->max_time : bin->min_time,
                          rising ? bin->max : bin->min);
    }
}

static const char *probe_title(const tc_simulation_report *report, tc_arena *arena)
{
    const tc_grid *grid = &report->history.grid;
    return grid->points > 1
               ? tc_arena_printf(arena, "at x = %.4g", tc_grid_position(grid, tc_grid_probe(grid)))
               : NULL;
}

/* A run that stopped early fills only the first columns. */
static void draw_fields(const tc_simulation_report *report, tc_figure *figure)
{
    const tc_plot_samples *samples = &report->simulation.samples;
    const tc_model *typed = report->history.typed;
    int points = report->history.grid.points;
    int count = samples->field_count;
    double *times = TC_NEW(figure->arena, double, count);
    double *positions = TC_NEW(figure->arena, double, points);
    double *values = TC_NEW(figure->arena, double, report->model->states *count);
    if (figure->arena->failed)
        return;
    for (int k = 0; k < count; k++)
        times[k] = tc_plot_samples_field_time(samples, k);
    for (int p = 0; p < points; p++)
        positions[p] = tc_grid_position(&report->history.grid, p);
    for (int k = 0; k < report->model->states; k++)
        tc_vector_copy(count, samples->field + k * TC_FIELD_TIMES, values + k * count);
    for (int i = 0; i < typed->states && i < MOST_FIELDS; i++) {
        tc_panel *panel = tc_figure_panel(figure, "time t", "position x");
        panel->z.label = typed->state_names[i];
        panel->map = (tc_heat_map){.columns = count,
                                   .rows = points,
                                   .x = times,
                                   .y = positions,
                                   .values = values + i * points * count};
    }
}

static void draw_series(const tc_simulation_report *report, bool shared, tc_figure *figure)
{
    const tc_plot_samples *samples = &report->simulation.samples;
    const tc_quantities *q = &samples->quantities;
    double reached = report->simulation.integrator.stepper.time;
    tc_panel *panel = NULL;
    for (int curve = 0; curve < q->curves; curve++) {
        if (!panel || !shared) {
            panel = tc_figure_panel(figure, "time t", shared ? "value" : q->labels[curve]);
            panel->title = probe_title(report, figure->arena);
            panel->x.from = samples->from;
            panel->x.to = tc_max(reached, samples->from);
        }
        draw_curve(bins_of(samples, curve),
                   tc_panel_series(panel, TC_SOLID, curve, shared ? q->labels[curve] : NULL));
    }
}

static void add_point(tc_series *series, const tc_phase_point *point)
{
    tc_series_add3(series, point->at[0], point->at[1], point->at[2]);
}

/* A cycle is drawn over the path that led to it. */
static void draw_portrait(const tc_simulation_report *report, tc_figure *figure)
{
    const tc_plot_samples *samples = &report->simulation.samples;
    const tc_summary *summary = &report->simulation.stats.summary;
    const tc_quantities *q = &samples->quantities;
    if (samples->path_count == 0)
        return;
    const char **labels = q->labels + q->formulas.values.output_count - q->axes;
    tc_panel *panel = tc_figure_panel(figure, labels[0], labels[1]);
    panel->title = probe_title(report, figure->arena);
    panel->spatial = q->axes == 3;
    panel->z.label = panel->spatial ? labels[2] : NULL;

    long first = tc_plot_samples_first_point(samples);
    long last = samples->path_count - 1;
    bool periodic = summary->behaviour == TC_BEHAVIOUR_PERIODIC;
    tc_series *path = tc_panel_series(panel, TC_SOLID, TC_BLUE, "trajectory");
    tc_series *cycle = tc_panel_series(panel, TC_SOLID, TC_RED, "final cycle");
    for (long k = first; k <= last; k++) {
        add_point(path, tc_plot_samples_point(samples, k));
        if (periodic && (k == last || tc_plot_samples_point(samples, k + 1)->time > summary->from))
            add_point(cycle, tc_plot_samples_point(samples, k));
    }
    const long ends[] = {first, last};
    for (int k = 0; k < 2; k++) {
        const tc_phase_point *point = tc_plot_samples_point(samples, ends[k]);
        const char *label = tc_arena_printf(figure->arena, "t = %.6g", point->time);
        add_point(tc_panel_series(panel, k ? TC_DISCS : TC_CIRCLES, TC_BLACK, label), point);
    }
}

static void draw_run(const tc_simulation_report *report, bool shared, tc_figure *figure)
{
    if (report->simulation.samples.field_count > 1)
        draw_fields(report, figure);
    draw_series(report, shared, figure);
    draw_portrait(report, figure);
}

void tc_simulation_draw(const void *data, tc_figure *figure)
{
    const tc_simulation_report *report = data;
    draw_run(report, can_share(&report->simulation.samples), figure);
}

/* ---- Several runs ---- */

static void set_range(tc_figure_axis *axis, tc_extent extent)
{
    double margin = MARGIN * (extent.max - extent.min);
    if (margin > 0 && isfinite(margin)) {
        axis->from = extent.min - margin;
        axis->to = extent.max + margin;
    }
}

/* Gives the same axes to one panel of each run. A run that failed may have shot off, so it keeps
 * its own. */
static void share_axes(const tc_comparison *c, tc_panel **panels)
{
    tc_extent x = tc_extent_empty();
    tc_extent y = tc_extent_empty();
    tc_extent z = tc_extent_empty();
    for (int k = 0; k < c->count; k++)
        for (const tc_series *s = panels[k]->series; s && c->runs[k].status == TC_OK; s = s->next)
            for (int j = 0; j < s->count; j++) {
                tc_extent_include(&x, 0, s->points[j].x);
                tc_extent_include(&y, 0, s->points[j].y);
                tc_extent_include(&z, 0, s->points[j].z);
            }
    for (int k = 0; k < c->count; k++) {
        if (c->runs[k].status != TC_OK)
            continue;
        if (panels[k]->x.from == panels[k]->x.to)
            set_range(&panels[k]->x, x);
        set_range(&panels[k]->y, y);
        if (panels[k]->spatial)
            set_range(&panels[k]->z, z);
    }
}

/* The figure has the panels of one run after another, `each` of each. A run gets a column, or a
 * row if there are many. */
static void arrange(const tc_comparison *c, int each, tc_figure *figure)
{
    int count = each * c->count;
    tc_panel **grid = TC_NEW(figure->arena, tc_panel *, count);
    if (!grid)
        return;
    tc_panel *panel = figure->panels;
    for (int k = 0; panel && k < count; k++, panel = panel->next)
        grid[k % each * c->count + k / each] = panel;
    for (int row = 0; row < each; row++)
        share_axes(c, grid + row * c->count);
    bool in_columns = c->count <= MOST_COLUMNS || c->count <= each;
    figure->columns = in_columns ? c->count : each;
    for (int k = 0; in_columns && k < count; k++)
        grid[k]->next = k + 1 < count ? grid[k + 1] : NULL;
}

/* A run that ended before it could be drawn has fewer panels, and then they stay stacked. */
void tc_comparison_draw(const void *comparison, tc_figure *figure)
{
    const tc_comparison *c = comparison;
    bool shared = true;
    for (int k = 0; k < c->count; k++)
        shared &= can_share(&c->runs[k].report.simulation.samples);
    figure->varied = c->runs->report.history.typed->parameter_names[c->parameter];
    tc_panel **next = &figure->panels;
    int each = 0;
    bool alike = true;
    for (const tc_compared_run *run = c->runs; run < c->runs + c->count; run++) {
        draw_run(&run->report, shared, figure);
        int count = 0;
        for (; *next; next = &(*next)->next, count++) {
            const char *place = (*next)->title;
            (*next)->title =
                place ? tc_arena_printf(figure->arena, "%s, %s", run->label, place) : run->label;
        }
        alike &= run == c->runs || count == each;
        each = count;
    }
    if (alike && each > 0)
        arrange(c, each, figure);
}
