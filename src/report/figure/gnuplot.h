/* Drawing a figure by running gnuplot. */
#ifndef TC_REPORT_FIGURE_GNUPLOT_H
#define TC_REPORT_FIGURE_GNUPLOT_H

#include "base/message.h"
#include "report/figure/script.h"

typedef struct tc_picture {
    const char *bytes; /* followed by a zero */
    size_t size;
} tc_picture;

/* The picture lives in the figure's arena. The figure must have a panel. TC_IO_ERROR if gnuplot is
 * missing, with what to install, or if it fails, with what it said. */
tc_status tc_gnuplot_draw(const tc_figure *figure, tc_picture_format format, tc_picture *picture,
                          tc_error *error);

#endif
