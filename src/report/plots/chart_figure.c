/* A stability chart: the stable regions shaded, each region with its count, and the curves on top.
 */
#include "report/views/continuation/chart.h"

/* A count in a narrower region would seem to belong to its neighbour. */
static const double ROOM_FOR_COUNT = 0.012;

static void add_side(tc_series *ribbon, const tc_window *box, const tc_trapezoid *t, int side)
{
    tc_place low = {tc_min(t->x[side], 1), t->low[side]};
    tc_series_add3(ribbon, tc_place_value(box, low, 0), tc_place_value(box, low, 1),
                   tc_place_value(box, (tc_place){0, t->high[side]}, 1));
}

/* Each run of trapezoids that share their sides is one piece of the ribbon. */
static void shade(tc_series *ribbon, const tc_chart_report *r, int face)
{
    const tc_arrangement *a = &r->chart.arrangement;
    for (int k = 0; k < a->count; k++) {
        if (a->trapezoids[k].face != face || a->trapezoids[k].continues)
            continue;
        add_side(ribbon, &r->curves.diagram.window, &a->trapezoids[k], 0);
        for (int j = k; j >= 0; j = a->trapezoids[j].next)
            add_side(ribbon, &r->curves.diagram.window, &a->trapezoids[j], 1);
        tc_series_gap(ribbon);
    }
}

static void draw_limits(tc_panel *panel, const tc_chart_report *r)
{
    const tc_window *box = &r->curves.diagram.window;
    tc_series *line = tc_panel_series(panel, TC_SOLID, TC_GREY, "corner or limit");
    for (int k = 0; k < r->chart.limit_count; k++) {
        const tc_place ends[] = {r->chart.limits[k].from, r->chart.limits[k].to};
        for (int j = 0; j < 2; j++)
            tc_series_add(line, tc_place_value(box, ends[j], 0), tc_place_value(box, ends[j], 1));
        tc_series_gap(line);
    }
}

void tc_chart_draw(const void *report, tc_figure *figure)
{
    const tc_chart_report *r = report;
    const tc_diagram *diagram = &r->curves.diagram;
    const tc_window *box = &diagram->window;
    tc_panel *panel = tc_figure_panel(figure, NULL, NULL);
    panel->x = (tc_figure_axis){.label = tc_diagram_parameter(diagram, 0),
                                .from = box->ranges[0].from,
                                .to = box->ranges[0].to};
    panel->y = (tc_figure_axis){.label = tc_diagram_parameter(diagram, 1),
                                .from = box->ranges[1].from,
                                .to = box->ranges[1].to};
    panel->title = "Numbers count the unstable roots";
    tc_series *stable = tc_panel_series(panel, TC_RIBBON, TC_BLUE, "stable");
    tc_series *other = tc_panel_series(panel, TC_RIBBON, TC_GREEN, "another equilibrium is stable");
    tc_series *absent = tc_panel_series(panel, TC_RIBBON, TC_GREY, "infeasible or absent");
    tc_series *counts = tc_panel_series(panel, TC_TEXTS, TC_BLACK, NULL);
    for (const tc_chart_region *region = r->chart.regions;
         region < r->chart.regions + r->chart.count; region++) {
        const tc_sample *inside = &region->inside;
        if (!inside->state || (!inside->feasible && r->chart.base_is_feasible)) {
            shade(absent, r, region->face);
            continue;
        }
        if (inside->unstable == 0)
            shade(inside->switched ? other : stable, r, region->face);
        if (region->clearance > ROOM_FOR_COUNT)
            tc_series_mark(counts, tc_place_value(box, inside->place, 0),
                           tc_place_value(box, inside->place, 1),
                           inside->unstable < 0
                               ? "?"
                               : tc_arena_printf(figure->arena, "%d", inside->unstable));
    }
    draw_limits(panel, r);
    tc_diagram_draw_plane(panel, diagram);
}
