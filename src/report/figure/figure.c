#include "report/figure/figure.h"

#include <math.h>
#include <string.h>

tc_panel *tc_figure_panel(tc_figure *figure, const char *x_label, const char *y_label)
{
    tc_panel **last = &figure->panels;
    while (*last)
        last = &(*last)->next;
    *last = TC_NEW(figure->arena, tc_panel, 1);
    tc_panel *panel = *last ? *last : &figure->spare_panel;
    *panel = (tc_panel){.x.label = x_label, .y.label = y_label, .figure = figure};
    return panel;
}

tc_series *tc_panel_series(tc_panel *panel, tc_style style, int colour, const char *label)
{
    tc_series **last = &panel->series;
    while (*last)
        last = &(*last)->next;
    *last = TC_NEW(panel->figure->arena, tc_series, 1);
    tc_series *series = *last ? *last : &panel->figure->spare_series;
    *series =
        (tc_series){.style = style, .colour = colour, .label = label, .figure = panel->figure};
    return series;
}

static void add_point(tc_series *series, tc_figure_point point)
{
    if (TC_RESERVE(series->figure->arena, series->points, series->capacity, series->count + 1))
        series->points[series->count++] = point;
}

void tc_series_add(tc_series *series, double x, double y)
{
    add_point(series, (tc_figure_point){.x = x, .y = y});
}

void tc_series_add3(tc_series *series, double x, double y, double z)
{
    add_point(series, (tc_figure_point){.x = x, .y = y, .z = z});
}

void tc_series_gap(tc_series *series)
{
    add_point(series, (tc_figure_point){.x = NAN, .y = NAN});
}

bool tc_series_has_points(const tc_series *series)
{
    for (int k = 0; k < series->count; k++)
        if (isfinite(series->points[k].x) && isfinite(series->points[k].y))
            return true;
    return false;
}

void tc_series_mark(tc_series *series, double x, double y, const char *text)
{
    add_point(series, (tc_figure_point){.x = x, .y = y, .text = text});
}

static void add_guide(tc_panel *panel, tc_guide guide)
{
    tc_guide **last = &panel->guides;
    while (*last)
        last = &(*last)->next;
    *last = TC_COPY(panel->figure->arena, tc_guide, &guide, 1);
}

void tc_panel_line_at_x(tc_panel *panel, double x, const char *label)
{
    add_guide(panel, (tc_guide){.vertical = true, .from = x, .to = x, .label = label});
}

void tc_panel_line_at_y(tc_panel *panel, double y, const char *label)
{
    add_guide(panel, (tc_guide){.from = y, .to = y, .label = label});
}

void tc_panel_band(tc_panel *panel, double from, double to, int colour, const char *label)
{
    if (from < to)
        add_guide(
            panel,
            (tc_guide){.vertical = true, .from = from, .to = to, .colour = colour, .label = label});
}

static bool restyle_axis(tc_figure_axis *axis, const char *quantity, const tc_axis_options *options)
{
    if (axis->label != quantity && !(axis->label && quantity && strcmp(axis->label, quantity) == 0))
        return true;
    axis->label = options->label ? options->label : axis->label;
    if (!options->has_range)
        return true;
    const double *range = options->range;
    bool fitted = axis->from == axis->to;
    double from = fitted || axis->from >= range[1] ? NAN : axis->from;
    double to = fitted || axis->to <= range[0] ? NAN : axis->to;
    axis->from = isnan(range[0]) ? from : range[0];
    axis->to = isnan(range[1]) ? to : range[1];
    return !axis->logarithmic || !(range[0] <= 0 || range[1] <= 0);
}

bool tc_figure_restyle(tc_figure *figure, const tc_figure_options *options)
{
    figure->options = *options;
    if (options->title)
        figure->title = *options->title ? options->title : NULL;
    if (options->hides_parameters)
        figure->parameter_count = 0;
    const tc_panel first = *figure->panels;
    bool sound = true;
    for (tc_panel *panel = figure->panels; panel; panel = panel->next) {
        sound &= restyle_axis(&panel->x, first.x.label, &options->x);
        sound &= restyle_axis(&panel->y, first.y.label, &options->y);
    }
    return sound;
}
