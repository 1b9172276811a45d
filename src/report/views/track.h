#ifndef TC_REPORT_VIEWS_TRACK_H
#define TC_REPORT_VIEWS_TRACK_H

#include "hopf/crossings.h"
#include "report/view.h"
#include "spectrum/track.h"

typedef struct tc_track_report {
    const tc_model *model;
    tc_track track;
    const tc_crossings *crossings; /* only for a figure; may be NULL */
} tc_track_report;

extern const tc_view tc_track_view;

#endif
