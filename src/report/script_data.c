/* The script's data blocks. */
#include <math.h>

#include "report/script.h"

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

/* How many points from `first` on, of `count`, can stand for one another: those in one column of
 * the picture if x never turns back, and otherwise those in one of its dots. */
static int length_of_run(const block *b, const tc_figure_point *first, int count, bool graph)
{
    const tc_frame *f = b->frame;
    double x = tc_scale_fraction(&f->x, first->x);
    double y = tc_scale_fraction(&f->y, first->y);
    double z = tc_scale_fraction(&f->z, first->z);
    for (int k = 1; k < count; k++) {
        double distance = fabs(tc_scale_fraction(&f->x, first[k].x) - x);
        if (!graph)
            distance = fmax(distance, fabs(tc_scale_fraction(&f->y, first[k].y) - y));
        if (f->panel->spatial)
            distance = fmax(distance, fabs(tc_scale_fraction(&f->z, first[k].z) - z));
        if (distance * RESOLUTION > 1)
            return k;
    }
    return count;
}

/* Of each run keeps the ends and, in a graph, the lowest and highest points: no peak is lost. */
static void write_thinned(const block *b, const tc_figure_point *points, int count)
{
    bool graph = !b->has_z;
    for (int k = 1; k < count; k++)
        graph &= points[k].x >= points[k - 1].x;
    for (int first = 0, end = 0; first < count; first = end) {
        end = first + length_of_run(b, points + first, count - first, graph);
        int low = first;
        int high = first;
        for (int k = first; graph && k < end; k++) {
            low = points[k].y < points[low].y ? k : low;
            high = points[k].y > points[high].y ? k : high;
        }
        for (int k = first; k < end; k++)
            if (k == first || k == low || k == high || k == end - 1)
                write_point(b, &points[k]);
    }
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
