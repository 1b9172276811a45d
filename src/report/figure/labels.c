/* Places the texts beside points. Each takes the place round its point that hides least, among
 * those that are clear of the frame and of the texts placed before it. */
#include <math.h>
#include <string.h>

#include "report/figure/layout.h"

enum {
    MOST_LABELS = 200,
    CLEARANCE = 4,        /* between a point and its text, in printer's points */
    REPEAT_DISTANCE = 30, /* the same text is not written again any closer than this */
    MOST_REPEATS = 3,     /* after so many, the mark and the legend must do */
    MOST_SEGMENTS = 2000, /* of a series that are tried against a text */
    MARK_COST = 30,       /* to hide a mark is as bad as to hide this length of a line */
};

typedef struct place {
    double x, y;
} place;

static place place_of(const tc_frame *frame, const tc_figure_point *point)
{
    tc_rectangle f = frame->box;
    return (place){f.left + (f.right - f.left) * tc_scale_fraction(&frame->x, point->x),
                   f.bottom + (f.top - f.bottom) * tc_scale_fraction(&frame->y, point->y)};
}

/* The share of the segment that lies in the box, by Liang and Barsky's clipping. */
static double share_inside(tc_rectangle box, place a, place b)
{
    const double room[] = {a.x - box.left, box.right - a.x, a.y - box.bottom, box.top - a.y};
    const double used[] = {a.x - b.x, b.x - a.x, a.y - b.y, b.y - a.y};
    double from = 0;
    double to = 1;
    for (int k = 0; k < 4; k++) {
        if (!isfinite(used[k]) || (used[k] == 0 && room[k] < 0))
            return 0;
        if (used[k] < 0)
            from = fmax(from, room[k] / used[k]);
        else if (used[k] > 0)
            to = fmin(to, room[k] / used[k]);
    }
    return fmax(to - from, 0);
}

static tc_rectangle widened(tc_rectangle box, double margin)
{
    return (tc_rectangle){box.left - margin, box.right + margin, box.bottom - margin,
                          box.top + margin};
}

bool tc_frame_shows_series(const tc_frame *frame, const tc_series *series)
{
    if (frame->panel->spatial || series->style == TC_RIBBON)
        return tc_series_has_points(series);
    tc_rectangle box = widened(frame->box, 1e-6);
    for (int k = 0; k < series->count; k++) {
        place at = place_of(frame, &series->points[k]);
        bool joined = k > 0 && series->style < TC_RIBBON;
        if (share_inside(box, at, at) > 0 ||
            (joined && share_inside(box, place_of(frame, &series->points[k - 1]), at) > 0))
            return true;
    }
    return false;
}

/* The length of line that a text in the box would hide. Grey series matter less. */
static double cost_of(const tc_frame *frame, tc_rectangle box)
{
    double cost = 0;
    for (const tc_series *series = frame->panel->series; series; series = series->next) {
        double weight = series->colour == TC_GREY ? 0.25 : 1;
        int stride = 1 + series->count / MOST_SEGMENTS;
        for (int k = 0; k < series->count; k += stride) {
            place at = place_of(frame, &series->points[k]);
            place last = place_of(frame, &series->points[k < stride ? k : k - stride]);
            double share = share_inside(box, last, at);
            if (series->style >= TC_DISCS)
                cost += weight * MARK_COST * share_inside(widened(box, 2), at, at);
            else if (share > 0)
                cost += weight * share * hypot(at.x - last.x, at.y - last.y);
        }
    }
    return cost;
}

static bool has_room(const tc_frame *frame, tc_rectangle box)
{
    for (int k = 0; k < frame->label_count; k++) {
        tc_rectangle other = widened(frame->labels[k].box, 1);
        if (box.left < other.right && other.left < box.right && box.bottom < other.top &&
            other.bottom < box.top)
            return false;
    }
    return box.left >= frame->box.left && box.right <= frame->box.right &&
           box.bottom >= frame->box.bottom && box.top <= frame->box.top;
}

static bool is_repeated(const tc_frame *frame, const tc_figure_point *point, bool has_mark)
{
    place at = place_of(frame, point);
    int repeats = 0;
    for (int k = 0; k < frame->label_count; k++) {
        place other = place_of(frame, frame->labels[k].point);
        if (strcmp(frame->labels[k].point->text, point->text) != 0)
            continue;
        if (hypot(at.x - other.x, at.y - other.y) < REPEAT_DISTANCE)
            return true;
        repeats++;
    }
    return has_mark && repeats >= MOST_REPEATS;
}

static void place_label(tc_frame *frame, const tc_figure_point *point, bool centred,
                        tc_arena *arena)
{
    static const int directions[][2] = {{0, 0}, {1, 1},  {-1, 1}, {1, -1}, {-1, -1},
                                        {0, 1}, {0, -1}, {1, 0},  {-1, 0}};
    place at = place_of(frame, point);
    tc_label best = {.text = tc_lettering_of(point->text, arena)};
    place half = {tc_lettering_width(best.text) / 2 + 1, TC_FONT_SIZE / 2.0 + 0.5};
    double least = INFINITY;
    for (size_t k = !centred; k < sizeof directions / sizeof *directions && least > 0; k++) {
        const int *d = directions[k];
        double clearance = d[0] && d[1] ? 0.7 * CLEARANCE : CLEARANCE;
        place middle = {at.x + d[0] * (half.x + clearance), at.y + d[1] * (half.y + clearance)};
        tc_rectangle box = {middle.x - half.x, middle.x + half.x, middle.y - half.y,
                            middle.y + half.y};
        double cost = !has_room(frame, box) ? INFINITY : (k == 0 ? 0 : cost_of(frame, box));
        if (cost < least) {
            best = (tc_label){point, best.text, box};
            least = cost;
        }
    }
    if (best.point &&
        TC_RESERVE(arena, frame->labels, frame->label_capacity, frame->label_count + 1))
        frame->labels[frame->label_count++] = best;
}

void tc_frame_place_labels(tc_frame *frame, tc_arena *arena)
{
    for (const tc_series *series = frame->panel->series; series; series = series->next) {
        for (int k = 0; k < series->count && frame->label_count < MOST_LABELS; k++) {
            const tc_figure_point *point = &series->points[k];
            place at = place_of(frame, point);
            if (point->text && !frame->panel->spatial &&
                share_inside(widened(frame->box, 1e-6), at, at) > 0 &&
                !is_repeated(frame, point, series->style != TC_TEXTS))
                place_label(frame, point, series->style == TC_TEXTS, arena);
        }
    }
}
