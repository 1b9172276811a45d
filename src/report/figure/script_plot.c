/* The script's plot commands: the look of each series, and the legend. */
#include "report/figure/script.h"

static void write_look(const tc_series *series, FILE *out)
{
    static const char *const looks[] = {
        [TC_SOLID] = "lines",
        [TC_DASHED] = "lines dt (6,8)",
        [TC_DOTTED] = "lines dt (1,6)",
        [TC_RIBBON] = "filledcurves fillstyle transparent solid 0.25 noborder",
        [TC_DISCS] = "points pt 7 ps dot",
        [TC_CIRCLES] = "points pt 7 ps 1.25*dot",
        [TC_SQUARES] = "points pt 5 ps dot",
        [TC_DIAMONDS] = "points pt 13 ps 1.3*dot",
        [TC_TRIANGLES] = "points pt 9 ps 1.3*dot",
        [TC_CROSSES] = "points pt 2 ps dot",
        [TC_DOTS] = "points pt 7 ps 0.35*dot",
        [TC_SPECKS] = "points pt 7 ps 0.1*dot",
        [TC_ERROR_BARS] = "yerrorbars pt 7 ps 0.8*dot",
        [TC_TEXTS] = "dots",
    };
    bool thin = series->colour == TC_GREY || series->count > 3000 || series->style >= TC_DISCS;
    const char *width = series->count > 10000 ? "0.45" : (thin ? "0.8" : "1.3");
    fprintf(out, " with %s lw %s lc '#%06X'", looks[series->style], width,
            tc_script_colour(series->colour));
}

/* A circle is a white disc on a larger one: gnuplot's own is faint, and lines show through it. */
static const char hole[] = " with points pt 7 ps 0.75*dot lc 'white'";

/* A white edge sets a line off from the colours of a heat map. */
static const char casing[] = " with lines lw 3 lc 'white'";

static bool is_plotted(const tc_series *series)
{
    return series->style != TC_TEXTS && tc_series_has_points(series);
}

static void write_entry(const tc_frame *frame, const tc_legend_entry *entry,
                        const tc_layout *layout, FILE *out)
{
    const tc_series *series = entry->series;
    const tc_guide *guide = entry->guide;
    fputs(", \\\n  keyentry", out);
    if (series)
        write_look(series, out);
    else if (guide && guide->from == guide->to)
        fputs(" with lines ls 100", out);
    else
        fprintf(out, " with boxes fillstyle solid border lc '#999999' lw 0.4 fillcolor '#%06X'",
                guide ? tc_script_tint(guide->colour) : TC_MISSING_COLOUR);
    fputs(" title ", out);
    tc_lettering text = tc_lettering_of(entry->text, layout->figure->arena);
    tc_script_lettering(out, text, frame->box.right + 10 - entry->left);
    double x = (entry->left - 3) / layout->width;
    double y = (frame->box.top + (frame->legend_rows - entry->row - 0.2) * TC_LINE_HEIGHT) /
               layout->height;
    fprintf(out, " at screen %.4f,%.4f %s", x, y, tc_script_markup(text));
    if (series && series->style == TC_CIRCLES)
        fprintf(out, ", \\\n  keyentry%s title ' ' at screen %.4f,%.4f", hole, x, y);
}

static void write_blocks(const tc_frame *frame, int number, FILE *out)
{
    if (frame->has_values) {
        fprintf(out, "$map%d << END\n", number);
        tc_script_map_rows(frame, out);
        fputs("END\n", out);
    }
    int k = 0;
    for (const tc_series *series = frame->panel->series; series; series = series->next) {
        if (!is_plotted(series))
            continue;
        fprintf(out, "$data%d_%d << END\n", number, ++k);
        tc_script_series_rows(frame, series, out);
        fputs("END\n", out);
    }
}

void tc_script_plot(const tc_layout *layout, int index, FILE *out)
{
    const tc_frame *frame = &layout->frames[index];
    int number = index + 1;
    const tc_panel *panel = frame->panel;
    write_blocks(frame, number, out);
    /* NaN draws nothing, and gives a panel without data its axes. */
    fputs(panel->spatial ? "splot NaN notitle" : "plot NaN notitle", out);
    if (frame->has_values)
        fprintf(out, ", \\\n  $map%d using %s:%s:3 axes x2y2 with image notitle", number,
                frame->x.logarithmic ? "(log10($1))" : "1",
                frame->y.logarithmic ? "(log10($2))" : "2");
    int k = 0;
    for (const tc_series *series = panel->series; series; series = series->next) {
        if (!is_plotted(series))
            continue;
        bool three = panel->spatial || series->style == TC_RIBBON || series->style == TC_ERROR_BARS;
        k++;
        if (frame->has_values && series->style < TC_RIBBON && series->colour != TC_GREY)
            fprintf(out, ", \\\n  $data%d_%d using 1:2%s notitle", number, k, casing);
        fprintf(out, ", \\\n  $data%d_%d using %s", number, k, three ? "1:2:3" : "1:2");
        write_look(series, out);
        fputs(" notitle", out);
        if (series->style == TC_CIRCLES)
            fprintf(out, ", \\\n  $data%d_%d using %s%s notitle", number, k,
                    three ? "1:2:3" : "1:2", hole);
    }
    for (k = 0; k < frame->legend_count; k++)
        write_entry(frame, &frame->legend[k], layout, out);
    fputc('\n', out);
}
