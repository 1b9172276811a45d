/* The roots along a scan, with the crossings and the stable intervals marked. */
#include "report/views/critical.h"
#include "report/views/reports.h"

static bool is_rightmost(const tc_track *track, int k)
{
    return k == 0 || track->points[k].value != track->points[k - 1].value;
}

/* Roots come in from minus infinity as a delay grows, and would flatten the crossings. The view
 * holds the rightmost root, but for a short plunge at either end of the scan, and `depth` times as
 * much again below. */
static double lowest_shown(const tc_track *track, double depth)
{
    double lowest = 0; /* these two of all roots, the rest of the rightmost */
    double mean = 0;
    double low = 0;
    double high = 0;
    double valley = 0;
    double sum = 0;
    double last[2] = {NAN, NAN};
    int samples = 0;
    for (int k = 0; k < track->count; k++) {
        double re = creal(track->points[k].root);
        lowest = fmin(lowest, re);
        mean += re / track->count;
        if (!is_rightmost(track, k))
            continue;
        high = fmax(high, re);
        low = fmin(low, re);
        valley = last[0] < re && last[0] < last[1] ? fmin(valley, last[0]) : valley;
        sum += fmin(re, 0);
        samples++;
        last[1] = last[0];
        last[0] = re;
    }
    low = fmax(low, fmin(fmin(-2 * high, valley), samples ? 4 * sum / samples : 0));
    if (high - low <= -1e-9 * lowest) /* a root that stays at zero gives no scale */
        low = mean;
    double limit = low - depth * (high - low);
    return lowest < limit ? limit : NAN;
}

tc_panel *tc_scan_panel(const tc_model *model, tc_scan scan, const char *label, tc_figure *figure)
{
    tc_panel *panel = tc_figure_panel(figure, model->parameter_names[scan.parameter], label);
    panel->x.from = scan.from;
    panel->x.to = scan.to;
    return panel;
}

/* A branch has a gap where it drops out of the list. */
static void add_branch(tc_series *line, const tc_track *track, int branch, bool imaginary)
{
    for (int k = 0, sample = 0, last = 0; k < track->count; k++) {
        tc_track_point p = track->points[k];
        sample += is_rightmost(track, k);
        if (p.branch != branch)
            continue;
        if (last > 0 && sample > last + 1)
            tc_series_gap(line);
        tc_series_add(line, p.value, imaginary ? cimag(p.root) : creal(p.root));
        last = sample;
    }
}

static void shade(tc_panel *panel, const tc_crossings *list, bool named)
{
    const char *stable = list->marginal ? "marginal" : "stable";
    double from = 0;
    double to = 0;
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, &from, &to);)
        tc_panel_band(panel, from, to, TC_GREEN, named ? stable : NULL);
    for (int k = 0; k < list->infeasible_count; k++)
        tc_panel_band(panel, list->infeasible[k].from, list->infeasible[k].to, TC_ORANGE,
                      named ? "infeasible" : NULL);
    const char *beyond = list->branch_ends ? "the equilibrium has ended" : "not known";
    tc_panel_band(panel, list->reached, list->scan.to, TC_GREY, named ? beyond : NULL);
}

/* On the line Re lambda = 0 with a legend, or else at their frequencies. */
static void mark_crossings(tc_panel *panel, const tc_crossings *list, bool real)
{
    static const struct {
        tc_style style;
        const char *label;
    } kinds[] = {{TC_DISCS, "crossing to the right"},
                 {TC_CIRCLES, "crossing to the left"},
                 {TC_CROSSES, "touching"}};
    tc_series *marks[3];
    for (int k = 0; k < 3; k++)
        marks[k] = tc_panel_series(panel, kinds[k].style, TC_BLACK, real ? kinds[k].label : NULL);
    tc_series *critical = tc_panel_series(panel, TC_DIAMONDS, TC_RED, NULL);
    for (int k = 0; k < list->count; k++) {
        const tc_crossing *c = &list->items[k];
        tc_series *series = marks[c->direction == 0 ? 2 : c->direction < 0];
        tc_series_add(k == list->critical ? critical : series, c->value, real ? 0 : c->omega);
        if (k == list->critical && real)
            critical->label =
                tc_arena_printf(panel->figure->arena, "critical %s = %.6g (%s)", panel->x.label,
                                c->value, c->kind == TC_HOPF ? "Hopf" : "real root");
    }
}

/* Re lambda, with the rightmost root picked out. The track may be empty. */
void tc_critical_draw(const void *report, tc_figure *figure)
{
    const tc_critical_report *r = report;
    const tc_track *track = &r->track;
    tc_panel *panel = tc_scan_panel(r->model, r->crossings.scan, "Re λ", figure);
    panel->y.from = lowest_shown(track, 0.12);
    panel->y.to = NAN;
    const char *others = NULL;
    for (int k = 0; k < track->count; k++)
        if (!is_rightmost(track, k) && !(creal(track->points[k].root) < panel->y.from))
            others = "other roots";
    for (int branch = 1; branch <= track->branches; branch++)
        add_branch(tc_panel_series(panel, TC_SOLID, TC_GREY, others), track, branch, false);
    tc_series *rightmost = tc_panel_series(panel, TC_SOLID, TC_BLUE, "rightmost root");
    for (int k = 0; k < track->count; k++)
        if (is_rightmost(track, k))
            tc_series_add(rightmost, track->points[k].value, creal(track->points[k].root));
    tc_panel_line_at_y(panel, 0, NULL);
    shade(panel, &r->crossings, true);
    mark_crossings(panel, &r->crossings, true);
}

/* Re lambda above Im lambda, with a colour for each branch. */
void tc_track_draw(const void *report, tc_figure *figure)
{
    const tc_track_report *r = report;
    const tc_track *track = &r->track;
    tc_panel *real = tc_scan_panel(r->model, track->scan, "Re λ", figure);
    tc_panel *imaginary = tc_scan_panel(r->model, track->scan, "Im λ", figure);
    real->y.from = lowest_shown(track, 1);
    real->y.to = NAN;
    for (int branch = 1; branch <= track->branches; branch++) {
        /* Past the last colour a legend could not tell the branches apart. */
        const char *label = track->branches <= TC_COLOURS
                                ? tc_arena_printf(figure->arena, "branch %d", branch)
                                : NULL;
        add_branch(tc_panel_series(real, TC_SOLID, branch - 1, NULL), track, branch, false);
        add_branch(tc_panel_series(imaginary, TC_SOLID, branch - 1, label), track, branch, true);
    }
    /* The frequencies of the roots that are in view above. */
    double fastest = 0;
    for (int k = 0; k < track->count; k++)
        if (!(creal(track->points[k].root) < real->y.from))
            fastest = fmax(fastest, cimag(track->points[k].root));
    imaginary->y.from = -0.03 * fastest;
    imaginary->y.to = 1.05 * fastest;
    tc_panel_line_at_y(real, 0, NULL);
    if (!r->crossings)
        return;
    shade(real, r->crossings, true);
    shade(imaginary, r->crossings, false);
    mark_crossings(real, r->crossings, true);
    mark_crossings(imaginary, r->crossings, false);
}
