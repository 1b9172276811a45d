#include "report/figure/layout.h"

#include <math.h>
#include <string.h>

enum { SAMPLE_WIDTH = 24, GAP = 6 };

/* If a given size leaves a panel less room than this, the lettering is made smaller by SHRINK, and
 * again until there is room. */
enum { LEAST_PANEL_WIDTH = 70, LEAST_PANEL_HEIGHT = 45, MOST_SHRINKS = 40 };
static const double SHRINK = 0.92;

static double width_of(const char *text, tc_arena *arena)
{
    return tc_lettering_width(tc_lettering_of(text, arena));
}

bool tc_frame_shows(const tc_frame *frame, const tc_guide *guide)
{
    const tc_scale *scale = guide->vertical ? &frame->x : &frame->y;
    return !frame->panel->spatial && guide->from <= scale->to && guide->to >= scale->from;
}

static bool look_alike(const tc_legend_entry *a, const tc_legend_entry *b)
{
    if (a->series && b->series)
        return a->series->style == b->series->style && a->series->colour == b->series->colour;
    return a->guide && b->guide && a->guide->colour == b->guide->colour;
}

/* An entry of an earlier panel serves for the later ones too. */
static void list_in_legend(const tc_layout *layout, tc_frame *frame, tc_legend_entry entry)
{
    for (const tc_frame *other = layout->frames; entry.text && other <= frame; other++)
        for (const tc_legend_entry *e = other->legend; e < other->legend + other->legend_count; e++)
            if (strcmp(e->text, entry.text) == 0 && (other == frame || look_alike(e, &entry)))
                return;
    if (entry.text && *entry.text && frame->legend_count < TC_MOST_LEGEND_ENTRIES)
        frame->legend[frame->legend_count++] = entry;
}

static void gather(const tc_layout *layout, tc_frame *frame, const tc_panel *panel)
{
    const tc_heat_map *map = &panel->map;
    *frame = (tc_frame){.panel = panel, .box = {0, 1, 0, 1}};
    tc_scales_fit(panel, &frame->x, &frame->y, &frame->z);
    for (long k = 0; k < (long)map->columns * map->rows; k++) {
        bool shown = isfinite(tc_scale_fraction(&frame->z, map->values[k]));
        frame->has_values |= shown;
        frame->has_missing |= !shown;
    }
    for (const tc_series *series = panel->series; series; series = series->next)
        if (series->label && tc_frame_shows_series(frame, series))
            list_in_legend(layout, frame, (tc_legend_entry){series->label, .series = series});
    for (const tc_guide *guide = panel->guides; guide; guide = guide->next)
        if (tc_frame_shows(frame, guide))
            list_in_legend(layout, frame, (tc_legend_entry){guide->label, .guide = guide});
    if (frame->has_missing)
        list_in_legend(layout, frame, (tc_legend_entry){.text = map->missing});
}

static void place_legend(tc_frame *frame)
{
    double end = INFINITY;
    frame->legend_rows = 0;
    for (tc_legend_entry *e = frame->legend; e < frame->legend + frame->legend_count; e++) {
        double width = width_of(e->text, frame->panel->figure->arena);
        if (end + SAMPLE_WIDTH + width > frame->box.right + GAP) {
            frame->legend_rows++;
            end = frame->box.left;
        }
        e->row = frame->legend_rows - 1;
        e->left = end + SAMPLE_WIDTH;
        end = e->left + width + GAP;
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
static double usual_height(const tc_layout *layout, const tc_frame *frame, int columns)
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
        double most = layout->stretch * usual_height(layout, frame, columns) / 22;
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
        frame->outer_left = column * layout->width / columns;
        frame->outer_right = (column + 1) * layout->width / columns;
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
        height = fmax(height, layout->stretch * usual_height(layout, frame, columns));
        below = fmax(below, frame->shares_x ? GAP : 3.4 * TC_LINE_HEIGHT);
    }
    for (tc_frame *frame = layout->frames + first; frame < layout->frames + end; frame++) {
        frame->box.top = top - above - GAP;
        frame->box.bottom = frame->box.top - height;
    }
    return top - above - GAP - height - below;
}

/* Sets layout->height, and returns the part of it that the axes take. */
static double place_rows(tc_layout *layout, int columns)
{
    double top = layout->figure->title ? -1.7 * TC_LINE_HEIGHT : -2;
    double axes = 0;
    for (int first = 0; first < layout->count; first += columns) {
        top = place_row(layout, first, columns, top);
        axes += layout->frames[first].box.top - layout->frames[first].box.bottom;
    }
    layout->height = layout->foot_lines * TC_LINE_HEIGHT - top;
    return axes;
}

/* Breaks the list of parameters into lines. The last line may have to count the rest. */
static void place_foot(tc_layout *layout)
{
    const tc_figure *figure = layout->figure;
    tc_arena *arena = figure->arena;
    int k = 0;
    for (layout->foot_lines = 0;
         k < figure->parameter_count && layout->foot_lines < TC_MOST_FOOT_LINES;) {
        bool last = layout->foot_lines + 1 == TC_MOST_FOOT_LINES;
        double room = layout->width - 2 * GAP - (last ? width_of(", and 999 more", arena) : 0);
        const char *line = figure->parameters[k++];
        for (; k < figure->parameter_count; k++) {
            const char *longer = tc_arena_printf(arena, "%s, %s", line, figure->parameters[k]);
            if (width_of(longer, arena) > room)
                break;
            line = longer;
        }
        if (k < figure->parameter_count)
            line =
                last ? tc_arena_printf(arena, "%s, and %d more", line, figure->parameter_count - k)
                     : tc_arena_printf(arena, "%s,", line);
        layout->foot[layout->foot_lines++] = tc_lettering_of(line, arena);
    }
}

/* Lays the figure out at its zoom, and says whether every panel has room. The ticks depend on the
 * heights of the panels, and those on the rows of the legends, so a given size takes two rounds. */
static bool arrange(tc_layout *layout)
{
    const tc_figure_options *options = &layout->figure->options;
    int columns = (int)fmax(1, fmin(layout->figure->columns, layout->count));
    bool sized = options->width > 0;
    layout->width = sized ? options->width / layout->zoom : TC_FIGURE_WIDTH;
    layout->stretch = 1;
    place_foot(layout);
    for (int round = 0; round <= sized; round++) {
        for (int column = 0; column < columns; column++)
            place_column(layout, column, columns);
        double axes = place_rows(layout, columns);
        if (sized)
            layout->stretch *=
                fmax(1 + (options->height / layout->zoom - layout->height) / axes, 0.01);
    }
    place_rows(layout, columns);
    layout->height = sized ? options->height / layout->zoom : ceil(layout->height);
    bool roomy = true;
    for (const tc_frame *f = layout->frames; sized && f < layout->frames + layout->count; f++)
        roomy &= f->box.right - f->box.left >= LEAST_PANEL_WIDTH &&
                 f->box.top - f->box.bottom >= LEAST_PANEL_HEIGHT;
    return roomy;
}

tc_status tc_layout_make(const tc_figure *figure, tc_layout *layout)
{
    /* More pixels give a sharper picture, and not a smaller lettering. */
    double zoom = figure->options.in_pixels ? figure->options.width / TC_FIGURE_WIDTH : 1;
    *layout = (tc_layout){.figure = figure, .zoom = fmax(zoom, 1)};
    for (const tc_panel *panel = figure->panels; panel; panel = panel->next)
        layout->count++;
    tc_frame *frame = layout->frames = TC_NEW(figure->arena, tc_frame, layout->count);
    if (!frame)
        return TC_NO_MEMORY;
    for (const tc_panel *panel = figure->panels; panel; panel = panel->next)
        gather(layout, frame++, panel);
    for (int k = 0; !arrange(layout) && k < MOST_SHRINKS; k++)
        layout->zoom *= SHRINK;
    for (frame = layout->frames; frame < layout->frames + layout->count; frame++) {
        frame->box.top += layout->height;
        frame->box.bottom += layout->height;
        tc_frame_place_labels(frame, figure->arena);
    }
    return tc_arena_status(figure->arena);
}
