/* The script's settings: the terminal, and each panel's axes, guides and texts. */
#include "report/figure/script.h"

#include <math.h>

enum { FEW_COUNTS = 6 }; /* so few can be told apart without the dark end of the palette */

/* The three give the same picture; `dot` evens out their sizes of points. */
static void write_terminals(const tc_layout *layout, tc_picture_format format, FILE *out)
{
    const tc_figure_options *options = &layout->figure->options;
    double w = layout->width;
    double h = layout->height;
    /* The units of each terminal in one point of the layout. */
    double pdf = layout->zoom;
    double svg = options->width > 0 ? pdf / TC_PIXEL : 1.5;
    double png = options->in_pixels ? svg : pdf * 300 / 72;
    fputs("# Draw with: gnuplot THIS_FILE > PICTURE\n"
          "# The terminal line that is not a comment sets the picture's format.\n",
          out);
    fprintf(out,
            "%sset terminal svg size %.0f,%.0f font 'sans-serif,%.2f' linewidth %.3f "
            "rounded background 'white'; dot = %.3f\n",
            format == TC_SVG ? "" : "# ", svg * w, svg * h, svg * TC_FONT_SIZE, svg, 0.4 * svg);
    fprintf(out,
            "%sset terminal pngcairo size %.0f,%.0f font 'Sans,%d' fontscale %.3f linewidth %.3f "
            "dashlength 1.6 rounded background 'white'; dot = %.3f\n",
            format == TC_PNG ? "" : "# ", png * w, png * h, TC_FONT_SIZE, 0.75 * png, png,
            0.672 * png);
    fprintf(
        out,
        "%sset terminal pdfcairo size %.4fin,%.4fin font 'Sans,%d' fontscale %.3f linewidth %.3f "
        "dashlength 1.2 rounded background 'white'; dot = %.3f\n",
        format == TC_PDF ? "" : "# ", pdf * w / 72, pdf * h / 72, TC_FONT_SIZE, 0.75 * pdf, 2 * pdf,
        0.62 * pdf);
}

/* 1, 2, 5, 10, ... over a few decades, and powers of ten over more. Steps of several decades are
 * listed, since gnuplot would count through every minor tick between them. */
static void write_decades(const char *name, const tc_scale *scale, FILE *out)
{
    int step = scale->decades > 0 ? scale->decades : 1;
    int first = step * (int)floor(log10(scale->from) / step);
    fprintf(out, "set format %s '%s'\nset %stics ", name, scale->decades ? "10^{%L}" : "%h", name);
    if (scale->decades == 1) {
        /* With no start, gnuplot would count from the end of the range, and mislabel the ticks. */
        fprintf(out, "1e%d, 10\n", first > -308 ? first : -307);
        return;
    }
    const char *separator = "(";
    for (int power = first > -308 ? first : first + step; power <= log10(scale->to);
         power += step) {
        fprintf(out, "%s1e%d", separator, power);
        if (scale->decades == 0)
            fprintf(out, ", 2e%d, 5e%d", power, power);
        separator = ", ";
    }
    fputs(")\n", out);
}

/* The terminals disagree on where an axis's own label goes, so all texts are placed by hand. */
static void write_lettering(tc_lettering text, double room, const char *how, double x, double y,
                            const tc_layout *layout, FILE *out)
{
    if (!text.text)
        return;
    fputs("set label ", out);
    tc_script_lettering(out, text, room);
    fprintf(out, " %s front %s at screen %.4f,%.4f\n", tc_script_markup(text), how,
            x / layout->width, y / layout->height);
}

static void write_label(const char *text, double room, const char *how, double x, double y,
                        const tc_layout *layout, FILE *out)
{
    const tc_figure *figure = layout->figure;
    bool as_typed =
        text == figure->title || text == figure->options.x.label || text == figure->options.y.label;
    write_lettering(as_typed ? (tc_lettering){text, false} : tc_lettering_of(text, figure->arena),
                    room, how, x, y, layout, out);
}

static void write_axis(const char *name, const tc_scale *scale, FILE *out)
{
    fprintf(out, "set %srange [%.15e:%.15e]\n", name, scale->from, scale->to);
    if (scale->logarithmic)
        fprintf(out, "set logscale %s\n", name);
    if (scale->step == 0) {
        write_decades(name, scale, out);
        return;
    }
    fprintf(out, "set %stics %s%.0e\n", name, scale->logarithmic ? "nologscale " : "", scale->step);
    if (scale->decimals < 0)
        fprintf(out, "set format %s '%%.%dh'\n", name, scale->digits);
    else
        fprintf(out, "set format %s '%%.%df'\n", name, scale->decimals);
}

static void write_palette(const tc_frame *frame, FILE *out)
{
    double low = frame->z.from;
    double high = frame->z.to;
    tc_shading shading = frame->panel->map.shading;
    if (shading == TC_COUNTS) {
        /* Yellow to brown from 1 up; the blue of stability for 0. */
        fprintf(out, "set palette defined (%g '#%06X', 0.5 '#%06X'", fmin(low, -0.5), 0x9ECAE9,
                0x9ECAE9);
        if (high > 1 && high < FEW_COUNTS)
            fprintf(out, ", 0.5 '#FEE9A8', %g '#F4A04E'", high);
        else if (high > 1)
            fprintf(out, ", 0.5 '#FEE9A8', %g '#EC7014', %g '#662506'", (0.5 + high) / 2, high);
        fprintf(out, ")\nset palette maxcolors %.0f\n", high - low < 200 ? fmax(2, high - low) : 0);
    } else if (shading == TC_SIGNED && !frame->z.logarithmic && low <= 0 && high >= 0) {
        /* Each side has its whole range of shades, so that the sign shows however small it is. */
        double zero = tc_scale_fraction(&frame->z, 0);
        fputs("set palette defined (", out);
        if (low < 0)
            fprintf(out, "0 '#08417E', %.9f '#4F9BCB', %.9f '#DEEBF7'", zero / 2, zero);
        fputs(low < 0 && high > 0 ? ", " : "", out);
        if (high > 0)
            fprintf(out, "%.9f '#FEE3CD', %.9f '#F07F3C', 1 '#8C2D04'", zero, (1 + zero) / 2);
        fputs(")\n", out);
    } else { /* five stops of viridis */
        fputs("set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', "
              "4 '#FDE725')\n",
              out);
    }
}

/* The cells are an image on a second, linear pair of axes, so the first pair may be logarithmic. */
static void write_map_axes(const tc_frame *frame, const tc_layout *layout, FILE *out)
{
    const tc_scale *scales[] = {&frame->x, &frame->y};
    tc_rectangle box = frame->box;
    for (int k = 0; k < 2; k++) {
        const tc_scale *s = scales[k];
        fprintf(out, "set %c2range [%.15e:%.15e]\n", "xy"[k],
                s -> logarithmic ? log10(s->from) : s -> from,
                s -> logarithmic ? log10(s->to) : s -> to);
    }
    write_axis("cb", &frame->z, out);
    const char *label = frame->panel->z.label;
    if (frame->z.cut)
        label = tc_arena_printf(frame->panel->figure->arena, "%s (extremes clipped)",
                                label ? label : "");
    write_label(label, box.top - box.bottom, "center rotate by 90",
                frame->outer_right - 0.7 * TC_LINE_HEIGHT, (box.bottom + box.top) / 2, layout, out);
    fprintf(out, "set colorbox vertical user origin screen %.4f,%.4f size screen %.4f,%.4f\n",
            (box.right + 8) / layout->width, box.bottom / layout->height,
            TC_BAR_WIDTH / layout->width, (box.top - box.bottom) / layout->height);
    write_palette(frame, out);
}

static void write_guide(const tc_frame *frame, const tc_guide *guide, FILE *out)
{
    if (guide->from < guide->to)
        fprintf(out,
                "set object rectangle from first %.15e, graph 0 to first %.15e, graph 1 behind "
                "fillcolor '#%06X' fillstyle solid noborder\n",
                fmax(guide->from, frame->x.from), fmin(guide->to, frame->x.to),
                tc_script_tint(guide->colour));
    else if (guide->vertical)
        fprintf(out, "set arrow from first %.15e, graph 0 to first %.15e, graph 1 nohead ls 100\n",
                guide->from, guide->from);
    else
        fprintf(out, "set arrow from graph 0, first %.15e to graph 1, first %.15e nohead ls 100\n",
                guide->from, guide->from);
}

static void write_margins(tc_rectangle box, const tc_layout *layout, FILE *out)
{
    fprintf(out,
            "set lmargin at screen %.4f; set rmargin at screen %.4f\n"
            "set bmargin at screen %.4f; set tmargin at screen %.4f\n",
            box.left / layout->width, box.right / layout->width, box.bottom / layout->height,
            box.top / layout->height);
}

/* On a heat map each has a white ground, since a cell may have any colour. */
static void write_point_labels(const tc_frame *frame, const tc_layout *layout, FILE *out)
{
    for (const tc_label *l = frame->labels; l && l < frame->labels + frame->label_count; l++) {
        tc_rectangle box = l->box;
        if (frame->has_values)
            fprintf(out,
                    "set object rectangle from screen %.4f,%.4f to screen %.4f,%.4f front "
                    "fillcolor 'white' fillstyle transparent solid 0.8 noborder\n",
                    (box.left - 1) / layout->width, (box.bottom - 1) / layout->height,
                    (box.right + 1) / layout->width, (box.top + 1) / layout->height);
        write_lettering(l->text, layout->width, "center", (box.left + box.right) / 2,
                        (box.bottom + box.top) / 2, layout, out);
    }
}

static void write_plane(const tc_frame *frame, const tc_layout *layout, FILE *out)
{
    tc_rectangle box = frame->box;
    write_margins(box, layout, out);
    if (frame->shares_x)
        fputs("set format x ''\n", out);
    else
        write_label(frame->panel->x.label, box.right - box.left, "center",
                    (box.left + box.right) / 2, box.bottom - 2.45 * TC_LINE_HEIGHT, layout, out);
    write_label(frame->panel->y.label, box.top - box.bottom + 20, "center rotate by 90",
                frame->outer_left + 0.7 * TC_LINE_HEIGHT, (box.bottom + box.top) / 2, layout, out);
    if (frame->has_missing)
        fprintf(out,
                "set object rectangle from graph 0,0 to graph 1,1 behind fillcolor '#%06X' "
                "fillstyle solid noborder\n",
                TC_MISSING_COLOUR);
    if (frame->has_values)
        write_map_axes(frame, layout, out);
    for (const tc_guide *guide = frame->panel->guides; guide; guide = guide->next)
        if (tc_frame_shows(frame, guide))
            write_guide(frame, guide, out);
    write_point_labels(frame, layout, out);
}

/* The margins hold the box before it is turned, so they are set well inside the frame. */
static void write_space(const tc_frame *frame, const tc_layout *layout, FILE *out)
{
    const tc_panel *panel = frame->panel;
    tc_rectangle box = frame->box;
    double left = frame->outer_left + (frame->z.width + 4.5) * TC_CHARACTER_WIDTH;
    double wide = frame->outer_right - (frame->y.width + 2) * TC_CHARACTER_WIDTH - left;
    double tall = box.top - box.bottom + 10;
    double bottom = box.bottom - 10;
    write_axis("z", &frame->z, out);
    write_margins((tc_rectangle){left + 0.145 * wide, left + 0.855 * wide, bottom + 0.185 * tall,
                                 bottom + 0.815 * tall},
                  layout, out);
    write_label(panel->x.label, 0.5 * wide, "center", left + 0.2 * wide, bottom + 0.06 * tall - 24,
                layout, out);
    write_label(panel->y.label, 0.4 * wide, "center", left + 0.9 * wide, bottom + 0.06 * tall - 24,
                layout, out);
    write_label(panel->z.label, tall, "center rotate by 90",
                frame->outer_left + 0.7 * TC_LINE_HEIGHT, bottom + 0.45 * tall, layout, out);
    fputs("set view 65,35; set xyplane 0; set border 895\n"
          "set grid x y z vertical lt 1 lw 0.4 lc '#DDDDDD'\n"
          "set xtics offset -0.5,-0.4; set ytics left offset 0.5,-0.2\n",
          out);
}

static void write_panel(const tc_layout *layout, int index, FILE *out)
{
    const tc_frame *frame = &layout->frames[index];
    const tc_panel *panel = frame->panel;
    tc_rectangle box = frame->box;
    double legend_top = box.top + frame->legend_rows * TC_LINE_HEIGHT + 4;
    fprintf(out, "\n# Panel %d\nreset\nset minussign\n", index + 1);
    fputs("set border lw 0.6; set tics front out nomirror scale 0.6,0.3\n"
          "set key Left reverse samplen 1.5 noenhanced\n"
          "set style line 100 lc '#444444' lw 0.6 dt (4,6)\n",
          out);
    write_axis("x", &frame->x, out);
    write_axis("y", &frame->y, out);
    (panel->spatial ? write_space : write_plane)(frame, layout, out);
    if (index == 0)
        write_label(layout->figure->title, layout->width - 20, "center", layout->width / 2.0,
                    layout->height - 0.9 * TC_LINE_HEIGHT, layout, out);
    for (int k = 0; index == 0 && k < layout->foot_lines; k++)
        write_lettering(layout->foot[k], layout->width, "center", layout->width / 2,
                        (layout->foot_lines - k - 0.3) * TC_LINE_HEIGHT, layout, out);
    write_label(panel->title, box.right - box.left, "left", box.left,
                legend_top + 0.5 * TC_LINE_HEIGHT, layout, out);
    tc_script_plot(layout, index, out);
}

tc_status tc_script_write(const tc_figure *figure, tc_picture_format format, FILE *out)
{
    tc_layout layout;
    tc_status status = tc_layout_make(figure, &layout);
    if (status != TC_OK)
        return status;
    fprintf(out, "# A figure by taucrit %s, with its data. It needs gnuplot 5.4 or later.\n",
            tc_version());
    write_terminals(&layout, format, out);
    fputs("set encoding utf8\nset multiplot\n", out);
    for (int k = 0; k < layout.count; k++)
        write_panel(&layout, k, out);
    fputs("\nunset multiplot\n", out);
    return tc_arena_status(figure->arena);
}
