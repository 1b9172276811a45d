/* The script's data blocks. */
#include <math.h>

#include "report/figure/script.h"

/* A line of more points than this is thinned, to this many parts of the panel's width. */
enum { SHORT_LINE = 5000, RESOLUTION = 1500 };

typedef struct block {
    const tc_frame *frame;
    const tc_series *series;
    bool has_z;
    FILE *out;
} block;

static bool can_show(const block *b, const tc_figure_point *p)
{
    return isfinite(tc_scale_fraction(&b->frame->x, p->x)) &&
           isfinite(tc_scale_fraction(&b->frame->y, p->y)) &&
           (!b->has_z || isfinite(p->z) || b->series->style == TC_ERROR_BARS);
}

static void write_point(const block *b, const tc_figure_point *p)
{
    fprintf(b->out, "%.15g %.15g", p->x, p->y);
    if (b->has_z)
        fprintf(b->out, " %.15g", isfinite(p->z) ? p->z : 0);
    fputc('\n', b->out);
}

/* In one column of the picture, keeps the ends and the lowest and highest points. */
static void write_thinned_graph(const block *b, const tc_figure_point *points, int count)
{
    for (int first = 0, end = 0; first < count; first = end) {
        double limit = tc_scale_fraction(&b->frame->x, points[first].x) + 1.0 / RESOLUTION;
        int low = first;
        int high = first;
        for (; end < count && tc_scale_fraction(&b->frame->x, points[end].x) <= limit; end++) {
            low = points[end].y < points[low].y ? end : low;
            high = points[end].y > points[high].y ? end : high;
        }
        for (int k = first; k < end; k++)
            if (k == first || k == low || k == high || k == end - 1)
                write_point(b, &points[k]);
    }
}

/* From one point to another, in units of the axes. */
static void displacement(const block *b, const tc_figure_point *from, const tc_figure_point *to,
                         double d[3])
{
    const tc_frame *f = b->frame;
    d[0] = tc_scale_fraction(&f->x, to->x) - tc_scale_fraction(&f->x, from->x);
    d[1] = tc_scale_fraction(&f->y, to->y) - tc_scale_fraction(&f->y, from->y);
    d[2] = b->has_z ? tc_scale_fraction(&f->z, to->z) - tc_scale_fraction(&f->z, from->z) : 0;
}

/* Whether the chord from points[0] to points[last] passes within half a dot of those between. */
static bool is_straight(const block *b, const tc_figure_point *points, int last)
{
    double c[3];
    double d[3];
    displacement(b, points, points + last, c);
    double length = c[0] * c[0] + c[1] * c[1] + c[2] * c[2];
    for (int k = 1; k < last; k++) {
        displacement(b, points, points + k, d);
        double s = fmin(fmax((c[0] * d[0] + c[1] * d[1] + c[2] * d[2]) / length, 0), 1);
        if (hypot(hypot(d[0] - s * c[0], d[1] - s * c[1]), d[2] - s * c[2]) > 0.5 / RESOLUTION)
            return false;
    }
    return true;
}

static void write_thinned_curve(const block *b, const tc_figure_point *points, int count)
{
    for (int first = 0, step = 1; first < count; first += step) {
        write_point(b, &points[first]);
        for (step = 1; first + 2L * step < count && is_straight(b, points + first, 2 * step);)
            step *= 2;
    }
}

static void write_thinned(const block *b, const tc_figure_point *points, int count)
{
    bool graph = !b->has_z;
    for (int k = 1; k < count; k++)
        graph &= points[k].x >= points[k - 1].x;
    (graph ? write_thinned_graph : write_thinned_curve)(b, points, count);
}

void tc_script_series_rows(const tc_frame *frame, const tc_series *series, FILE *out)
{
    bool has_z =
        frame->panel->spatial || series->style == TC_RIBBON || series->style == TC_ERROR_BARS;
    block b = {frame, series, has_z, out};
    for (int first = 0, end = 0; first < series->count; first = end + 1) {
        for (end = first; end < series->count && can_show(&b, &series->points[end]);)
            end++;
        if (series->style < TC_RIBBON && end - first > SHORT_LINE)
            write_thinned(&b, series->points + first, end - first);
        else
            for (int k = first; k < end; k++)
                write_point(&b, &series->points[k]);
        /* After one empty line, splot would join the parts into a surface. */
        if (end > first && end < series->count)
            fputs(frame->panel->spatial ? "\n\n" : "\n", out);
    }
}

/* An image has at least two cells each way, so a single one is drawn as two halves. */
static double centre(const tc_scale *scale, int count, const double *grid, int k)
{
    double part = 0.25 + 0.5 * k;
    if (count > 1)
        return grid[k];
    return scale->logarithmic ? scale->from * pow(scale->to / scale->from, part)
                              : scale->from + part * (scale->to - scale->from);
}

void tc_script_map_rows(const tc_frame *frame, FILE *out)
{
    const tc_heat_map *map = &frame->panel->map;
    for (int j = 0; j < map->rows || j < 2; j++) {
        for (int i = 0; i < map->columns || i < 2; i++) {
            double value = map->values[(long)(j % map->rows) * map->columns + i % map->columns];
            fprintf(out, "%.15g %.15g ", centre(&frame->x, map->columns, map->x, i),
                    centre(&frame->y, map->rows, map->y, j));
            if (isfinite(tc_scale_fraction(&frame->z, value)))
                fprintf(out, "%.15g\n", value);
            else
                fputs("NaN\n", out);
        }
        fputc('\n', out);
    }
}
