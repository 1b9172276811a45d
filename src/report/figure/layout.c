#include "report/figure/layout.h"

#include <math.h>
#include <string.h>

enum { SAMPLE_WIDTH = 24, GAP = 6, MOST_LABELS = 200 };

double tc_layout_width(char byte)
{
    unsigned char code = (unsigned char)byte;
    if (code >= 0x80) /* from 0xE3 on come the square characters of East Asia */
        return code < 0xC0 ? 0 : (code < 0xE3 ? TC_CHARACTER_WIDTH : TC_FONT_SIZE);
    if (strchr(" ijlftrI.,:;'|!()[]-/", byte))
        return 3.2;
    return strchr("mwMW@%&#<>=+^~", byte) ? 8.4 : (code >= 'A' && code <= 'Z' ? 6.4 : 5.6);
}

static double width_of(const char *text)
{
    double width = 0;
    for (; *text; text++)
        width += tc_layout_width(*text);
    return width;
}

bool tc_frame_shows(const tc_frame *frame, const tc_guide *guide)
{
    const tc_scale *scale = guide->vertical ? &frame->x : &frame->y;
    return !frame->panel->spatial && guide->from <= scale->to && guide->to >= scale->from;
}

static void list_in_legend(tc_frame *frame, tc_legend_entry entry)
{
    for (int k = 0; entry.text && k < frame->legend_count; k++)
        if (strcmp(frame->legend[k].text, entry.text) == 0)
            return;
    if (entry.text && *entry.text && frame->legend_count < TC_MOST_LEGEND_ENTRIES)
        frame->legend[frame->legend_count++] = entry;
}

static void gather(tc_frame *frame, const tc_panel *panel)
{
    const tc_heat_map *map = &panel->map;
    frame->panel = panel;
    tc_scales_fit(panel, &frame->x, &frame->y, &frame->z);
    for (long k = 0; k < (long)map->columns * map->rows; k++) {
        bool shown = isfinite(tc_scale_fraction(&frame->z, map->values[k]));
        frame->has_values |= shown;
        frame->has_missing |= !shown;
    }
    for (const tc_series *series = panel->series; series; series = series->next)
        if (tc_series_has_points(series))
            list_in_legend(frame, (tc_legend_entry){series->label, .series = series});
    for (const tc_guide *guide = panel->guides; guide; guide = guide->next)
        if (tc_frame_shows(frame, guide))
            list_in_legend(frame, (tc_legend_entry){guide->label, .guide = guide});
    if (frame->has_missing)
        list_in_legend(frame, (tc_legend_entry){.text = map->missing});
}

static void place_legend(tc_frame *frame)
{
    double end = INFINITY;
    for (tc_legend_entry *e = frame->legend; e < frame->legend + frame->legend_count; e++) {
        if (end + SAMPLE_WIDTH + width_of(e->text) > frame->box.right + GAP) {
            frame->legend_rows++;
            end = frame->box.left;
        }
        e->row = frame->legend_rows - 1;
        e->left = end + SAMPLE_WIDTH;
        end = e->left + width_of(e->text) + GAP;
    }
}

static bool has_same_x(const tc_frame *a, const tc_frame *b)
{
    const char *first = a->panel->x.label;
    const char *second = b->panel->x.label;
    return !a->panel->spatial && !b->panel->spatial && first && second &&
           strcmp(first, second) == 0 && a->x.from == b->x.from && a->x.to == b->x.to &&
           a->x.logarithmic == b->x.logarithmic;
}

/* Panels that stack on one x axis share the height that one would have. */
static double height_of_axes(const tc_layout *layout, const tc_frame *frame, int columns)
{
    int stacked = 0;
    for (int k = 0; k < layout->count; k++)
        stacked += &layout->frames[k] == frame || has_same_x(frame, &layout->frames[k]);
    if (columns > 1)
        return 300.0 / columns;
    if (frame->panel->spatial || frame->panel->map.columns > 0)
        return layout->count == 1 ? 290 : 230;
    if (layout->count == 1)
        return 230;
    return stacked == 1 ? 200 : (stacked == 2 ? 140 : 90);
}

/* The panels of a column have the same sides. */
static void place_column(tc_layout *layout, int column, int columns)
{
    double left = 0;
    double right = 2 * GAP;
    for (int k = column; k < layout->count; k += columns) {
        tc_frame *frame = &layout->frames[k];
        double most = height_of_axes(layout, frame, columns) / 22;
        tc_scale_divide(&frame->y, frame->panel->spatial ? 6 - columns : most);
        tc_scale_divide(&frame->z, frame->panel->spatial ? 6 - columns : most);
        left = fmax(left, (frame->y.width + 2) * TC_CHARACTER_WIDTH + 1.5 * TC_LINE_HEIGHT);
        tc_scale_divide(&frame->x, 10.0 / columns);
        right = fmax(right, (frame->x.width + 1) * TC_CHARACTER_WIDTH / 2.0);
        if (frame->panel->map.columns > 0)
            right = fmax(right, (frame->z.width + 3) * TC_CHARACTER_WIDTH + TC_BAR_WIDTH +
                                    2 * TC_LINE_HEIGHT);
    }
    for (int k = column; k < layout->count; k += columns) {
        tc_frame *frame = &layout->frames[k];
        frame->outer_left = (double)column * TC_FIGURE_WIDTH / columns;
        frame->outer_right = (column + 1.0) * TC_FIGURE_WIDTH / columns;
        frame->box.left = frame->outer_left + left;
        frame->box.right = frame->outer_right - right;
        double width = frame->box.right - frame->box.left;
        tc_scale_divide(&frame->x, frame->panel->spatial ? 6 - columns : width / 40);
        if (frame->panel->spatial && frame->x.width * columns > 8)
            tc_scale_divide(&frame->x, 2.5);
        else if (!frame->panel->spatial && frame->x.width > 4)
            tc_scale_divide(&frame->x, width / ((frame->x.width + 3) * TC_CHARACTER_WIDTH));
        place_legend(frame);
        frame->shares_x = k + columns < layout->count && has_same_x(frame, frame + columns);
    }
}

/* Places a row of panels under `top`, and returns where it ends. */
static double place_row(tc_layout *layout, int first, int columns, double top)
{
    int end = first + columns < layout->count ? first + columns : layout->count;
    double above = 0;
    double height = 0;
    double below = 0;
    for (const tc_frame *frame = layout->frames + first; frame < layout->frames + end; frame++) {
        above =
            fmax(above, (frame->legend_rows + (frame->panel->title ? 1.3 : 0)) * TC_LINE_HEIGHT);
        height = fmax(height, height_of_axes(layout, frame, columns));
        below = fmax(below, frame->shares_x ? GAP : 3.4 * TC_LINE_HEIGHT);
    }
    for (tc_frame *frame = layout->frames + first; frame < layout->frames + end; frame++) {
        frame->box.top = top - above - GAP;
        frame->box.bottom = frame->box.top - height;
    }
    return top - above - GAP - height - below;
}

static bool has_room(const tc_frame *frame, tc_rectangle box)
{
    for (int k = 0; k < frame->label_count; k++) {
        tc_rectangle other = frame->labels[k].box;
        if (box.left < other.right && other.left < box.right && box.bottom < other.top &&
            other.bottom < box.top)
            return false;
    }
    return box.left >= frame->box.left && box.right <= frame->box.right &&
           box.bottom >= frame->box.bottom && box.top <= frame->box.top;
}

/* How many points of the panel's series a text there would cover. */
static int covered(const tc_frame *frame, tc_rectangle box)
{
    tc_rectangle f = frame->box;
    int count = 0;
    for (const tc_series *series = frame->panel->series; series; series = series->next) {
        for (int k = 0; k < series->count; k += 1 + series->count / 2000) {
            const tc_figure_point *p = &series->points[k];
            double x = f.left + (f.right - f.left) * tc_scale_fraction(&frame->x, p->x);
            double y = f.bottom + (f.top - f.bottom) * tc_scale_fraction(&frame->y, p->y);
            if (x > box.left && x < box.right && y > box.bottom && y < box.top)
                count += series->colour == TC_GREY ? 1 : 4;
        }
    }
    return count;
}

/* In the emptiest corner that has room, if any has. */
static void place_label(tc_frame *frame, const tc_figure_point *point, tc_arena *arena)
{
    tc_rectangle f = frame->box;
    double x = f.left + (f.right - f.left) * tc_scale_fraction(&frame->x, point->x);
    double y = f.bottom + (f.top - f.bottom) * tc_scale_fraction(&frame->y, point->y);
    double width = width_of(point->text) + 4;
    tc_label best = {0};
    int least = 0;
    for (int corner = 0; corner < 4; corner++) {
        tc_label label = {.point = point, .right = corner % 2 ? -1 : 1, .up = corner < 2 ? 1 : -1};
        double left = label.right > 0 ? x + 2 : x - 2 - width;
        double bottom = label.up > 0 ? y + 2 : y - 2 - TC_LINE_HEIGHT;
        label.box = (tc_rectangle){left, left + width, bottom, bottom + TC_LINE_HEIGHT};
        if (!has_room(frame, label.box))
            continue;
        int count = covered(frame, label.box);
        if (!best.point || count < least) {
            best = label;
            least = count;
        }
    }
    if (best.point &&
        TC_RESERVE(arena, frame->labels, frame->label_capacity, frame->label_count + 1))
        frame->labels[frame->label_count++] = best;
}

static void place_labels(tc_frame *frame, tc_arena *arena)
{
    for (const tc_series *series = frame->panel->series; series; series = series->next)
        for (int k = 0; k < series->count && frame->label_count < MOST_LABELS; k++)
            if (series->points[k].text && !frame->panel->spatial)
                place_label(frame, &series->points[k], arena);
}

tc_status tc_layout_make(const tc_figure *figure, tc_layout *layout)
{
    *layout = (tc_layout){.figure = figure};
    for (const tc_panel *panel = figure->panels; panel; panel = panel->next)
        layout->count++;
    tc_frame *frame = layout->frames = TC_NEW(figure->arena, tc_frame, layout->count);
    if (!frame)
        return TC_NO_MEMORY;
    for (const tc_panel *panel = figure->panels; panel; panel = panel->next)
        gather(frame++, panel);
    int columns = (int)fmax(1, fmin(figure->columns, layout->count));
    for (int column = 0; column < columns; column++)
        place_column(layout, column, columns);
    double top = figure->title ? -1.7 * TC_LINE_HEIGHT : -2;
    for (int first = 0; first < layout->count; first += columns)
        top = place_row(layout, first, columns, top);
    layout->height = ceil(-top);
    for (frame = layout->frames; frame < layout->frames + layout->count; frame++) {
        frame->box.top += layout->height;
        frame->box.bottom += layout->height;
        place_labels(frame, figure->arena);
    }
    return tc_arena_status(figure->arena);
}
