/* What a figure shows, apart from how it is drawn. A view's `figure` function fills one in:
 *
 *     tc_panel *panel = tc_figure_panel(figure, "t", "x");
 *     tc_series *line = tc_panel_series(panel, TC_SOLID, 0, "prey");
 *     for (...)
 *         tc_series_add(line, t[k], x[k]);
 *
 * All text is plain UTF-8, and may be NULL. Names in it are printed as a paper would print them
 * (report/symbol.h), except in the figure's title. It is not copied: make new text with
 * tc_arena_printf(figure->arena, ...). No function fails or returns NULL, so fields can be set at
 * once; the arena remembers if memory ran short. Long lines are thinned when they are drawn. */
#ifndef TC_REPORT_FIGURE_FIGURE_H
#define TC_REPORT_FIGURE_FIGURE_H

#include "base/arena.h"

typedef struct tc_figure tc_figure;

/* Colours 0, 1, 2, ... are safe for colour-blind readers, and repeat after TC_COLOURS. */
enum { TC_GREY = -2, TC_BLACK, TC_BLUE, TC_RED, TC_GREEN, TC_ORANGE, TC_COLOURS = 7 };

typedef enum tc_style {
    TC_SOLID, /* lines, with a gap at each point that is not finite */
    TC_DASHED,
    TC_DOTTED,
    TC_RIBBON, /* shaded from y up to z, with gaps likewise */
    TC_DISCS,  /* points */
    TC_CIRCLES,
    TC_SQUARES,
    TC_DIAMONDS,
    TC_TRIANGLES,
    TC_CROSSES,
    TC_DOTS,       /* small points, for hundreds */
    TC_SPECKS,     /* the smallest, for clouds of thousands */
    TC_ERROR_BARS, /* points at y +- z */
    TC_TEXTS,      /* only the points' texts, centred on them: the names of regions */
} tc_style;

typedef struct tc_figure_point {
    double x, y, z;
    const char *text; /* written beside it, where there is room */
} tc_figure_point;

typedef struct tc_series {
    tc_style style;
    int colour;
    const char *label; /* in the legend: once, however many series of the panel have it */
    tc_figure_point *points;
    int count, capacity;
    tc_figure *figure;
    struct tc_series *next;
} tc_series;

/* A line or a shaded band right across a panel. It does not widen the axes, except that a
 * horizontal line is kept in view. */
typedef struct tc_guide {
    bool vertical;
    double from, to;   /* equal for a line */
    int colour;        /* of a band */
    const char *label; /* in the legend, once */
    struct tc_guide *next;
} tc_guide;

typedef struct tc_figure_axis {
    const char *label;
    double from, to; /* fitted to the data while they are equal; NaN fits one end */
    bool logarithmic;
    bool whole; /* ticks at whole numbers only */
} tc_figure_axis;

typedef enum tc_shading {
    TC_CONTINUOUS,
    TC_SIGNED, /* blue below zero, red above */
    TC_COUNTS, /* a colour for each whole number, with 0 set apart */
} tc_shading;

/* Cells about the points of a grid, under the panel's series. The arrays are not copied. */
typedef struct tc_heat_map {
    int columns, rows;    /* 0 if the panel has none */
    const double *x, *y;  /* evenly spaced on their axes, up or down */
    const double *values; /* [row * columns + column]; NaN where missing */
    tc_shading shading;
    const char *missing; /* what a missing cell means, for the legend */
} tc_heat_map;

typedef struct tc_panel {
    const char *title;
    tc_figure_axis x, y;
    tc_figure_axis z;    /* of a spatial panel, or the colour bar of a heat map */
    bool spatial;        /* in 3-D: lines and points only */
    bool trims_runaways; /* y leaves out a line that shoots far off over a short stretch of x */
    tc_heat_map map;
    tc_series *series; /* later ones are drawn on top */
    tc_guide *guides;
    tc_figure *figure;
    struct tc_panel *next;
} tc_panel;

typedef struct tc_axis_options {
    const char *label; /* or NULL */
    bool has_range;
    double range[2]; /* NaN leaves an end as it is */
} tc_axis_options;

static const double TC_PIXEL = 0.75; /* in printer's points, as in CSS */

/* What the user asks of a figure; {0} asks nothing. These texts are shown as they were typed. */
typedef struct tc_figure_options {
    const char *title;
    tc_axis_options x, y; /* for the first panel, and others that show the same quantity */
    double width, height; /* in printer's points */
    bool in_pixels;       /* they were given as the size of a PNG file */
    bool hides_parameters;
} tc_figure_options;

/* Starts as {.arena = ...}. One with no panel has nothing to draw. */
struct tc_figure {
    tc_arena *arena;
    const char *title;
    int columns; /* panels fill rows of this many; 0 stacks them */
    tc_panel *panels;

    /* Texts such as "r = 2", which stand under the panels. They leave out a parameter whose name is
     * the label of an axis, and the one that `varied` names. */
    const char **parameters;
    int parameter_count;
    const char *varied;

    tc_figure_options options; /* set by tc_figure_restyle */

    tc_panel spare_panel; /* handed out when memory is short */
    tc_series spare_series;
};

/* Applies the options to a finished figure, which must have a panel. False, with the figure half
 * changed, if a logarithmic axis is asked to reach zero. */
bool tc_figure_restyle(tc_figure *figure, const tc_figure_options *options);

tc_panel *tc_figure_panel(tc_figure *figure, const char *x_label, const char *y_label);

/* A series that stays empty is left out, also from the legend. */
tc_series *tc_panel_series(tc_panel *panel, tc_style style, int colour, const char *label);

void tc_series_add(tc_series *series, double x, double y);
void tc_series_add3(tc_series *series, double x, double y, double z);
void tc_series_gap(tc_series *series);

/* Whether it has any point but gaps. */
bool tc_series_has_points(const tc_series *series);

/* A point with a short text beside it, in a series of points. */
void tc_series_mark(tc_series *series, double x, double y, const char *text);

/* Thin reference lines. */
void tc_panel_line_at_x(tc_panel *panel, double x, const char *label);
void tc_panel_line_at_y(tc_panel *panel, double y, const char *label);

/* Shades from <= x <= to in a pale tint of the colour. Either end may be infinite. */
void tc_panel_band(tc_panel *panel, double from, double to, int colour, const char *label);

#endif
