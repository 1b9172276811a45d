#include "report/figure/contour.h"
#include "report/views/sweep.h"

enum { MARKS = 24 }; /* along each side */

/* One more reason why the figure shows no value. */
enum { INFEASIBLE = TC_OUTCOMES, REASONS };

/* The cells to mark are those with one outcome, or those that have switched. */
enum { SWITCHED = -1 };

static const char SWITCHED_LABEL[] = "switched to the only equilibrium left";

/* A boundary is where one of these changes sign. It is infinite where only its sign is known, and
 * NaN where not even that is. */
typedef double (*side_function)(const tc_plan *plan, const tc_cell *cell);

static double sign_of_value(const tc_plan *plan, const tc_cell *cell)
{
    if (plan->quantity == TC_UNSTABLE && !isnan(cell->value))
        return cell->value > 0 ? INFINITY : -INFINITY;
    return cell->value;
}

static double past_critical(const tc_plan *plan, const tc_cell *cell)
{
    bool covered = plan->scanned_value >= plan->scan.from && !(plan->scanned_value > plan->scan.to);
    if (cell->outcome == TC_CELL_NO_CROSSING && covered)
        return -INFINITY;
    return plan->scanned_value - cell->value;
}

static double ever_unstable(const tc_plan *plan, const tc_cell *cell)
{
    (void)plan;
    if (cell->outcome == TC_CELL_NO_CROSSING)
        return -INFINITY;
    return cell->outcome == TC_CELL_OK || cell->outcome == TC_CELL_UNSTABLE_AT_START ||
                   cell->outcome == TC_CELL_NO_L1
               ? INFINITY
               : NAN;
}

/* `names` are for the regions where the side is negative and positive. It or they may be NULL. */
static void draw_boundary(const tc_map_report *r, tc_panel *panel, side_function side, int colour,
                          const char *label, const char *const names[2])
{
    int cells = r->sample.columns * r->sample.rows;
    double *levels = TC_NEW(panel->figure->arena, double, cells);
    if (!levels)
        return;
    for (int k = 0; k < cells; k++)
        levels[k] = side(&r->sweep.plan, &r->sample.cells[k]);
    tc_contour_trace(panel, levels, tc_panel_series(panel, TC_SOLID, colour, label));
    for (int k = 0; names && k < 2; k++)
        tc_contour_name_region(panel, levels, k, names[k]);
}

static const char *quantity_label(const tc_plan *plan, tc_arena *arena)
{
    if (plan->quantity == TC_UNSTABLE)
        return "unstable roots";
    if (plan->quantity == TC_ABSCISSA)
        return "spectral abscissa";
    if (plan->quantity != TC_CRITICAL)
        return tc_plan_quantity_name(plan);
    return tc_arena_printf(arena, "critical %s",
                           plan->model->parameter_names[plan->scan.parameter]);
}

static const double *sample_axis(const tc_grid_axis *axis, int count, long stride, tc_arena *arena)
{
    double *values = TC_NEW(arena, double, count);
    for (int k = 0; values && k < count; k++)
        values[k] = tc_grid_value(axis, k * stride);
    return values;
}

static const char *reason_label(int outcome)
{
    if (outcome == INFEASIBLE)
        return "the equilibrium is infeasible";
    return outcome == TC_CELL_OTHER_EQUILIBRIUM ? "another equilibrium takes over"
                                                : tc_outcome_meaning(outcome);
}

static bool is_on_lattice(int index, int count)
{
    int spacing = count / MARKS + 1;
    return index % spacing == spacing / 2;
}

/* Marks the cells of one kind on a lattice, or else the first of them. */
static void mark_cells(const tc_map_sample *s, int kind, const tc_heat_map *map, tc_series *marks)
{
    for (int pass = 0; pass < 2 && marks->count == 0; pass++) {
        for (int k = 0; k < s->columns * s->rows; k++) {
            int i = k % s->columns;
            int j = k / s->columns;
            bool wanted = pass == 0 ? is_on_lattice(i, s->columns) && is_on_lattice(j, s->rows)
                                    : marks->count == 0;
            if (wanted && (kind == SWITCHED ? s->cells[k].switched : s->cells[k].outcome == kind))
                tc_series_add(marks, map->x[i], map->y[j]);
        }
    }
}

/* Where a cell ends and the next begins; the outermost cells reach half a step beyond the grid. */
static double edge_before(const tc_figure_axis *axis, const double *grid, int count, int k)
{
    int left = k == 0 ? 0 : (k == count ? count - 2 : k - 1);
    return tc_axis_between(axis, grid[left], grid[left + 1], k - left - 0.5);
}

/* Whether two cells differ in a way that their colours do not show. */
static bool need_parting(const tc_cell *a, const tc_cell *b)
{
    return a->switched != b->switched ||
           (a->outcome != TC_CELL_OK && b->outcome != TC_CELL_OK && a->outcome != b->outcome);
}

static void part_regions(const tc_map_sample *s, tc_panel *panel)
{
    const tc_heat_map *map = &panel->map;
    tc_series *line = tc_panel_series(panel, TC_SOLID, TC_GREY, NULL);
    for (int k = 0; k < s->columns * s->rows; k++) {
        int i = k % s->columns;
        int j = k / s->columns;
        const int neighbours[] = {i > 0 ? k - 1 : k, j > 0 ? k - s->columns : k};
        for (int below = 0; below < 2; below++) {
            if (!need_parting(&s->cells[k], &s->cells[neighbours[below]]))
                continue;
            for (int end = 0; end < 2; end++)
                tc_series_add(line, edge_before(&panel->x, map->x, s->columns, i + end * below),
                              edge_before(&panel->y, map->y, s->rows, j + end * !below));
            tc_series_gap(line);
        }
    }
}

/* Cells with no value are grey. If they lack it for several reasons, each gets its own marks. */
static void explain_gaps(const tc_map_sample *s, tc_panel *panel)
{
    static const tc_style styles[] = {TC_CIRCLES, TC_CROSSES,  TC_TRIANGLES,
                                      TC_SQUARES, TC_DIAMONDS, TC_DISCS};
    bool occurs[REASONS] = {0};
    int reasons[REASONS];
    int count = 0;
    for (int k = 0; k < s->columns * s->rows; k++)
        occurs[s->cells[k].outcome] = true;
    for (int outcome = TC_CELL_OK + 1; outcome < REASONS; outcome++)
        if (occurs[outcome])
            reasons[count++] = outcome;
    panel->map.missing = count == 1 ? reason_label(reasons[0]) : "no value, for the reason marked";
    for (int k = 0; count > 1 && k < count; k++)
        mark_cells(s, reasons[k], &panel->map,
                   tc_panel_series(panel, styles[k % (int)(sizeof styles / sizeof *styles)],
                                   TC_BLACK, reason_label(reasons[k])));
}

/* Each stretch with no value gets a band that says why, and so does one that has switched. */
static void shade_gaps(const tc_map_sample *s, const tc_grid_axis *axis, long stride,
                       tc_panel *panel)
{
    int count = s->columns * s->rows;
    for (int first = 0, end = 0; first < count; first = end) {
        int outcome = s->cells[first].outcome;
        bool switched = s->cells[first].switched;
        while (end < count && s->cells[end].outcome == outcome &&
               s->cells[end].switched == switched)
            end++;
        double a = tc_axis_between(&panel->x, tc_grid_value(axis, (first - (first > 0)) * stride),
                                   tc_grid_value(axis, first * stride), 0.5);
        double b = tc_axis_between(&panel->x, tc_grid_value(axis, (end - 1) * stride),
                                   tc_grid_value(axis, (end - (end == count)) * stride), 0.5);
        const char *label = outcome == TC_CELL_OK ? SWITCHED_LABEL : reason_label(outcome);
        if (outcome != TC_CELL_OK && switched)
            label = tc_arena_printf(panel->figure->arena, "%s; %s", SWITCHED_LABEL, label);
        if (outcome != TC_CELL_OK || switched)
            tc_panel_band(panel, tc_min(a, b), tc_max(a, b),
                          outcome == TC_CELL_OK ? TC_GREY : outcome - 1 + switched * REASONS,
                          label);
    }
}

static bool spans_decades(int count, const double *values)
{
    double least = INFINITY;
    double most = 0;
    for (int k = 0; k < count; k++) {
        least = tc_min(values[k], least);
        most = tc_max(values[k], most);
    }
    return least > 0 && most > 30 * least;
}

static void draw_boundaries(const tc_map_report *r, tc_panel *panel, tc_arena *arena)
{
    const tc_plan *plan = &r->sweep.plan;
    if (plan->derived)
        return;
    if (!tc_map_quantity_needs_scan(plan->quantity)) {
        draw_boundary(r, panel, sign_of_value, TC_BLACK, "stability boundary",
                      (const char *[]){"stable", "unstable"});
        return;
    }
    const char *name = panel->figure->varied;
    double value = plan->scanned_value;
    if (plan->quantity == TC_L1)
        draw_boundary(r, panel, sign_of_value, TC_BLACK, "l1 = 0",
                      (const char *[]){"supercritical", "subcritical"});
    else if (plan->quantity == TC_CRITICAL)
        draw_boundary(
            r, panel, past_critical, TC_RED,
            tc_arena_printf(arena, "stability boundary at %s = %g", name, value),
            (const char *[]){tc_arena_printf(arena, "critical %s > %g", name, value), NULL});
    draw_boundary(r, panel, ever_unstable, plan->quantity == TC_L1 ? TC_GREEN : TC_BLACK,
                  "edge of the always stable region", NULL);
}

static void draw_plane(const tc_map_report *r, tc_figure *figure)
{
    static const tc_shading shadings[TC_DERIVED + 1] = {TC_CONTINUOUS, TC_COUNTS,     TC_SIGNED,
                                                        TC_SIGNED,     TC_CONTINUOUS, TC_CONTINUOUS,
                                                        TC_CONTINUOUS};
    const tc_plan *plan = &r->sweep.plan;
    const tc_map_sample *s = &r->sample;
    const char *const *names = plan->model->parameter_names;
    double *values = TC_NEW(figure->arena, double, s->columns * s->rows);
    const double *x = sample_axis(&r->grid.x, s->columns, s->x_stride, figure->arena);
    const double *y = sample_axis(&r->grid.y, s->rows, s->y_stride, figure->arena);
    if (!values || !x || !y)
        return;
    for (int k = 0; k < s->columns * s->rows; k++)
        values[k] = s->cells[k].value;
    tc_panel *panel =
        tc_figure_panel(figure, names[r->grid.x.parameter], names[r->grid.y.parameter]);
    panel->x.logarithmic = r->grid.x.logarithmic;
    panel->y.logarithmic = r->grid.y.logarithmic;
    panel->z.label = quantity_label(plan, figure->arena);
    panel->map = (tc_heat_map){s->columns, s->rows, x, y, values, shadings[plan->quantity], NULL};
    panel->z.logarithmic =
        plan->quantity == TC_CRITICAL && spans_decades(s->columns * s->rows, values);
    part_regions(s, panel);
    mark_cells(s, SWITCHED, &panel->map, tc_panel_series(panel, TC_DISCS, TC_GREY, SWITCHED_LABEL));
    explain_gaps(s, panel);
    draw_boundaries(r, panel, figure->arena);
}

static void draw_line(const tc_map_report *r, tc_figure *figure)
{
    const tc_plan *plan = &r->sweep.plan;
    const tc_map_sample *s = &r->sample;
    const tc_grid_axis *axis = s->rows > 1 ? &r->grid.y : &r->grid.x;
    long stride = s->rows > 1 ? s->y_stride : s->x_stride;
    int count = s->columns * s->rows;
    tc_panel *panel = tc_figure_panel(figure, plan->model->parameter_names[axis->parameter],
                                      quantity_label(plan, figure->arena));
    panel->x = (tc_figure_axis){panel->x.label, tc_min(axis->from, axis->to),
                                tc_max(axis->from, axis->to), axis->logarithmic, false};
    panel->trims_runaways = plan->quantity != TC_UNSTABLE;
    panel->y.whole = plan->quantity == TC_UNSTABLE;
    tc_series *line = tc_panel_series(panel, count < 12 ? TC_DISCS : TC_SOLID, TC_BLUE,
                                      plan->quantity == TC_CRITICAL ? "stability boundary" : NULL);
    for (int k = 0; k < count; k++) {
        if (k > 0 && s->cells[k].switched != s->cells[k - 1].switched)
            tc_series_gap(line);
        tc_series_add(line, tc_grid_value(axis, k * stride), s->cells[k].value);
    }
    shade_gaps(s, axis, stride, panel);
    if (plan->quantity != TC_CRITICAL && plan->quantity <= TC_L1)
        tc_panel_line_at_y(panel, 0, plan->quantity == TC_ABSCISSA ? "stability boundary" : NULL);
}

/* Values at infeasible states would set the scale and draw boundaries of their own, so they are
 * left out. False, and they stay, if there are no others. */
static bool blank_infeasible(tc_map_sample *s)
{
    tc_cell *end = s->cells + s->columns * s->rows;
    bool feasible = false;
    bool infeasible = false;
    for (const tc_cell *cell = s->cells; cell < end; cell++) {
        feasible |= tc_cell_has_equilibrium(cell) && !cell->infeasible;
        infeasible |= cell->infeasible;
    }
    for (tc_cell *cell = s->cells; feasible && cell < end; cell++)
        if (cell->infeasible)
            *cell = (tc_cell){.value = NAN, .outcome = INFEASIBLE, .switched = cell->switched};
    return feasible || !infeasible;
}

void tc_map_figure(const void *data, tc_figure *figure)
{
    tc_map_report shown = *(const tc_map_report *)data;
    tc_map_sample *s = &shown.sample;
    if (s->cells)
        s->cells = TC_COPY(figure->arena, tc_cell, s->cells, s->columns * s->rows);
    if (!s->cells)
        return;
    bool feasible = blank_infeasible(s);
    const tc_plan *plan = &shown.sweep.plan;
    if (plan->scan.parameter >= 0)
        figure->varied = plan->model->parameter_names[plan->scan.parameter];
    if (s->columns > 1 && s->rows > 1)
        draw_plane(&shown, figure);
    else
        draw_line(&shown, figure);
    if (!feasible && figure->panels)
        figure->panels->title = "The equilibrium is infeasible throughout";
}
