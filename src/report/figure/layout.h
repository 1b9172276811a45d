/* Where the parts of a figure go, in printer's points from its lower left corner. gnuplot can do
 * this itself, but it neither aligns panels nor keeps the legend and labels off one another. */
#ifndef TC_REPORT_FIGURE_LAYOUT_H
#define TC_REPORT_FIGURE_LAYOUT_H

#include "report/figure/lettering.h"
#include "report/figure/scale.h"

enum { TC_FIGURE_WIDTH = 468 }; /* unless the user gives a size */
enum { TC_BAR_WIDTH = 10, TC_MOST_LEGEND_ENTRIES = 40, TC_MOST_FOOT_LINES = 4 };

typedef struct tc_rectangle {
    double left, right, bottom, top;
} tc_rectangle;

/* A text beside a point. */
typedef struct tc_label {
    const tc_figure_point *point;
    tc_lettering text;
    tc_rectangle box;
} tc_label;

/* An entry of the legend, which stands in rows above its panel. */
typedef struct tc_legend_entry {
    const char *text;
    const tc_series *series; /* whose look it has; or else the guide's, or that of a missing cell */
    const tc_guide *guide;
    double left; /* of the text, which follows its sample */
    int row;
} tc_legend_entry;

typedef struct tc_frame {
    const tc_panel *panel;
    tc_scale x, y, z;
    tc_rectangle box;               /* of the axes */
    double outer_left, outer_right; /* of the panel with its texts */
    bool shares_x;                  /* the panel below shows the same x axis */
    bool has_values, has_missing;   /* cells of its heat map */
    tc_legend_entry legend[TC_MOST_LEGEND_ENTRIES];
    int legend_count, legend_rows;
    tc_label *labels;
    int label_count, label_capacity;
} tc_frame;

typedef struct tc_layout {
    const tc_figure *figure;
    tc_frame *frames;
    int count;
    double width, height;
    double zoom;                           /* the size of the picture is this many times those */
    double stretch;                        /* of the panels' heights, to fill a given size */
    tc_lettering foot[TC_MOST_FOOT_LINES]; /* the lines of parameter values */
    int foot_lines;
} tc_layout;

/* Lives in the figure's arena. The figure must have a panel. */
tc_status tc_layout_make(const tc_figure *figure, tc_layout *layout);

/* Whether a guide falls within the frame. */
bool tc_frame_shows(const tc_frame *frame, const tc_guide *guide);

/* These two are in labels.c, and need the frame's box. */
bool tc_frame_shows_series(const tc_frame *frame, const tc_series *series);
void tc_frame_place_labels(tc_frame *frame, tc_arena *arena);

#endif
