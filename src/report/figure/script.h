/* A figure as a gnuplot script that holds its own data, and draws on standard output. It names no
 * file, and nothing in the figure's text can act as a command or as markup. */
#ifndef TC_REPORT_FIGURE_SCRIPT_H
#define TC_REPORT_FIGURE_SCRIPT_H

#include <stdio.h>

#include "base/message.h"
#include "report/figure/layout.h"

typedef enum tc_picture_format { TC_SVG, TC_PNG, TC_PDF } tc_picture_format;

/* The figure must have a panel. Leaves errors in the stream. */
tc_status tc_script_write(const tc_figure *figure, tc_picture_format format, FILE *out);

typedef struct tc_picture {
    const char *bytes; /* followed by a zero */
    size_t size;
} tc_picture;

/* Runs gnuplot. The picture lives in the figure's arena. The figure must have a panel. TC_IO_ERROR
 * if gnuplot is missing, with what to install, or if it fails, with what it said. */
tc_status tc_gnuplot_draw(const tc_figure *figure, tc_picture_format format, tc_picture *picture,
                          tc_error *error);

/* The data blocks and the plot command of one panel, whose axes have been set. */
void tc_script_plot(const tc_layout *layout, int index, FILE *out);

/* The rows of a data block. A long line loses the points that the eye would not miss. */
void tc_script_series_rows(const tc_frame *frame, const tc_series *series, FILE *out);
void tc_script_map_rows(const tc_frame *frame, FILE *out);

/* A string constant that shows `text`, cut short if it is wider than `room` points. */
void tc_script_text(FILE *out, const char *text, double room);

/* The same for a lettering. The command must go on to give the word of tc_script_markup. */
void tc_script_lettering(FILE *out, tc_lettering lettering, double room);
const char *tc_script_markup(tc_lettering lettering);

/* As 0xRRGGBB. */
unsigned tc_script_colour(int colour);
unsigned tc_script_tint(int colour);
enum { TC_MISSING_COLOUR = 0xD4D4D4 };

#endif
