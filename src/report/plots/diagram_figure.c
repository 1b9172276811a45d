/* Bifurcation diagrams: stable parts solid, unstable parts dashed, special points labelled. */
#include "report/views/continuation/diagram.h"
#include "report/views/reports.h"

enum { MOST_STATES = 3, MODE_LABEL_PLACES = 30 };

/* Special points that are closer than this, in units of the window, are the same point. */
static const double SAME_POINT = 1e-8;

/* How far infeasible points are drawn beyond the feasible ones, as a part of the size of those. */
static const double MARGIN = 0.3;

/* What a panel plots against the first parameter. */
typedef enum measure { STATE, MINIMUM, MAXIMUM, PERIOD, SECOND_PARAMETER, ANGLE, OMEGA } measure;

typedef struct pen {
    tc_style style;
    int colour;
    const char *label;
} pen;

static double height(const tc_branch_point *point, measure what, int state)
{
    switch (what) {
    case STATE:
        return point->state[state];
    case MINIMUM:
        return point->orbit->min[state];
    case MAXIMUM:
        return point->orbit->max[state];
    case PERIOD:
        return point->orbit->period;
    case ANGLE:
        return point->orbit->angle / TC_PI;
    case SECOND_PARAMETER:
        return point->values[1];
    default:
        return point->omega;
    }
}

/* The heights between which infeasible points are drawn. */
typedef struct band {
    double low, high;
} band;

/* Infeasible states often run off to infinity, and must not squeeze the feasible ones into a line.
 */
static band visible_band(const tc_diagram *diagram, measure what, int state)
{
    band seen = {INFINITY, -INFINITY};
    for (int b = 0; b < diagram->count; b++) {
        const tc_branch *branch = &diagram->branches[b];
        for (const tc_branch_point *p = branch->points; p < branch->points + branch->count; p++)
            if (!tc_left_feasible(branch, p))
                seen = (band){fmin(seen.low, height(p, what, state)),
                              fmax(seen.high, height(p, what, state))};
    }
    double margin = MARGIN * fmax(fabs(seen.low), fabs(seen.high));
    if (what == SECOND_PARAMETER || margin == 0)
        margin = INFINITY;
    return (band){seen.low - margin, seen.high + margin};
}

static bool is_within(band limits, double y)
{
    return y >= limits.low && y <= limits.high;
}

static bool has_sign(const tc_branch_point *point)
{
    return !isnan(point->l1) && point->special != TC_AT_GENERALIZED_HOPF;
}

/* On a curve of bifurcations, a solid line is a boundary of stability. */
static pen choose_pen(const tc_branch *branch, const tc_branch_point *a, const tc_branch_point *b)
{
    static const pen of_orbit_curves[][2] = {
        {{TC_SOLID, TC_RED, "fold of cycles"},
         {TC_DASHED, TC_RED, "fold of cycles, already unstable"}},
        {{TC_SOLID, TC_GREEN, "period doubling"},
         {TC_DASHED, TC_GREEN, "period doubling, already unstable"}},
        {{TC_SOLID, TC_BLUE, "torus point"}, {TC_DASHED, TC_BLUE, "torus point, already unstable"}},
    };
    static const pen pens[][2] = {
        {{TC_SOLID, TC_BLACK, "stable equilibrium"}, {TC_DASHED, TC_BLACK, "unstable equilibrium"}},
        {{TC_SOLID, TC_BLUE, "stable orbit"}, {TC_DASHED, TC_RED, "unstable orbit"}},
        {{TC_SOLID, TC_GREEN, "stable doubled orbit"},
         {TC_DASHED, TC_ORANGE, "unstable doubled orbit"}},
        {{TC_SOLID, TC_BLACK, "fold"}, {TC_DASHED, TC_BLACK, "fold, already unstable"}},
        {{TC_SOLID, TC_BLUE, "Hopf, supercritical"},
         {TC_DASHED, TC_BLUE, "Hopf, supercritical, already unstable"}},
        {{TC_SOLID, TC_RED, "Hopf, subcritical"},
         {TC_DASHED, TC_RED, "Hopf, subcritical, already unstable"}},
        {{TC_SOLID, TC_BLACK, "Hopf"}, {TC_DASHED, TC_BLACK, "Hopf, already unstable"}},
        {{TC_SOLID, TC_GREEN, "Turing"}, {TC_DASHED, TC_GREEN, "Turing, already unstable"}},
        {{TC_SOLID, TC_ORANGE, "branch point"},
         {TC_DASHED, TC_ORANGE, "branch point, already unstable"}},
    };
    if (!a->feasible || !b->feasible)
        return (pen){TC_DOTTED, TC_GREY, "infeasible"};
    if (a->unstable < 0 || b->unstable < 0)
        return (pen){TC_DOTTED, TC_BLACK, "stability unknown"};
    if (branch->kind >= TC_CYCLE_FOLD_CURVE)
        return of_orbit_curves[branch->kind - TC_CYCLE_FOLD_CURVE]
                              [a->unstable > 0 || b->unstable > 0];
    double l1 = a->special == TC_AT_REGULAR || !has_sign(b) ? a->l1 : b->l1;
    int row = 0;
    if (branch->kind == TC_ORBITS)
        row = branch->doublings > 0 ? 2 : 1;
    else if (branch->kind == TC_FOLD_CURVE)
        row = 3;
    else if (branch->kind == TC_HOPF_CURVE)
        row = l1 < 0 ? 4 : l1 > 0 ? 5 : 6;
    else if (branch->kind == TC_TURING_CURVE)
        row = 7;
    else if (branch->kind == TC_BRANCH_POINT_CURVE)
        row = 8;
    return pens[row][a->unstable > 0 || b->unstable > 0];
}

static void draw_lines(tc_panel *panel, const tc_diagram *diagram, measure what, int state)
{
    band limits = visible_band(diagram, what, state);
    for (int b = 0; b < diagram->count; b++) {
        const tc_branch *branch = &diagram->branches[b];
        tc_series *line = NULL;
        for (int k = 1; k < branch->count; k++) {
            const tc_branch_point *to = &branch->points[k];
            if (!is_within(limits, height(to - 1, what, state)) ||
                !is_within(limits, height(to, what, state))) {
                line = NULL;
                continue;
            }
            pen chosen = choose_pen(branch, to - 1, to);
            if (!line || line->label != chosen.label) {
                line = tc_panel_series(panel, chosen.style, chosen.colour, chosen.label);
                tc_series_add(line, to[-1].values[0], height(to - 1, what, state));
            }
            tc_series_add(line, to->values[0], height(to, what, state));
        }
    }
}

/* Curves that meet at a special point both have it. */
static bool is_repeated(const tc_diagram *diagram, int branch, const tc_branch_point *point)
{
    for (int b = 0; b < branch && diagram->window.count == 2; b++) {
        for (int k = 0; k < diagram->branches[b].count; k++) {
            const tc_branch_point *other = &diagram->branches[b].points[k];
            double apart = 0;
            for (int j = 0; j < 2; j++)
                apart += fabs(other->values[j] - point->values[j]) /
                         tc_window_scale(&diagram->window, j, point->values[j]);
            if (other->special == point->special && apart < SAME_POINT)
                return true;
        }
    }
    return false;
}

/* Each kind of special point has its own pair of a shape and a colour. */
static tc_series *series_for_special(tc_panel *panel, int special, const char *legend)
{
    static const tc_style shapes[] = {TC_DISCS, TC_SQUARES, TC_CIRCLES, TC_TRIANGLES, TC_DIAMONDS};
    enum { SHAPES = sizeof shapes / sizeof *shapes };
    int kind = special - TC_AT_HOPF;
    return tc_panel_series(panel, shapes[kind % SHAPES],
                           kind < SHAPES ? TC_BLACK : TC_RED + kind / SHAPES, legend);
}

static void draw_marks(tc_panel *panel, const tc_diagram *diagram, measure what, int state)
{
#define NAMES(name, key, prose, label) {label, prose},
    static const char *const names[][2] = {TC_SPECIAL_LIST(NAMES)};
    band limits = visible_band(diagram, what, state);
    for (int b = 0; b < diagram->count; b++) {
        for (int k = 0; k < diagram->branches[b].count; k++) {
            const tc_branch_point *point = &diagram->branches[b].points[k];
            const char *const *name = names[point->special];
            bool marked_already = (what == MAXIMUM && point->special == TC_AT_HOPF) ||
                                  (what == SECOND_PARAMETER && point->special != TC_AT_REGULAR &&
                                   is_repeated(diagram, b, point));
            if (point->special == TC_AT_REGULAR || marked_already ||
                !is_within(limits, height(point, what, state)))
                continue;
            if (!point->feasible) {
                tc_series_add(
                    tc_panel_series(panel, TC_CIRCLES, TC_GREY, "infeasible special point"),
                    point->values[0], height(point, what, state));
                continue;
            }
            const char *legend = tc_arena_printf(panel->figure->arena, "%s: %s", name[0], name[1]);
            tc_series_mark(series_for_special(panel, point->special, legend), point->values[0],
                           height(point, what, state), name[0]);
        }
    }
}

static tc_panel *draw_panel(tc_figure *figure, const tc_diagram *diagram, const char *label,
                            measure what)
{
    tc_panel *panel = tc_figure_panel(figure, tc_diagram_parameter(diagram, 0), label);
    panel->trims_runaways = what != SECOND_PARAMETER;
    draw_lines(panel, diagram, what, 0);
    draw_marks(panel, diagram, what, 0);
    return panel;
}

/* The distance from a point of one curve to the others and to the edges, in parts of the ranges. */
static double room_at(const tc_diagram *diagram, const tc_branch *own, const tc_branch_point *point)
{
    const tc_scan *ranges = diagram->window.ranges;
    double widths[] = {ranges[0].to - ranges[0].from, ranges[1].to - ranges[1].from};
    double room = INFINITY;
    for (int k = 0; k < 2; k++)
        room = fmin(room, fmin(point->values[k] - ranges[k].from, ranges[k].to - point->values[k]) /
                              widths[k]);
    for (const tc_branch *b = diagram->branches; b < diagram->branches + diagram->count; b++)
        for (const tc_branch_point *p = b->points; b != own && p < b->points + b->count; p++)
            room = fmin(room, hypot((p->values[0] - point->values[0]) / widths[0],
                                    (p->values[1] - point->values[1]) / widths[1]));
    return room;
}

/* Writes the mode of each curve on it, where it is furthest from the others. */
static void draw_modes(tc_panel *panel, const tc_diagram *diagram)
{
    tc_series *modes = tc_panel_series(panel, TC_TEXTS, TC_GREY, NULL);
    for (const tc_branch *b = diagram->branches; b < diagram->branches + diagram->count; b++) {
        const tc_branch_point *best = NULL;
        double most = -INFINITY;
        for (int k = 0; k < b->count; k += 1 + b->count / MODE_LABEL_PLACES) {
            double room = room_at(diagram, b, &b->points[k]);
            best = room > most ? &b->points[k] : best;
            most = fmax(most, room);
        }
        if (best && best->mode >= 0)
            tc_series_mark(modes, best->values[0], best->values[1],
                           tc_arena_printf(panel->figure->arena, "n=%d", best->mode));
    }
}

void tc_diagram_draw_plane(tc_panel *panel, const tc_diagram *diagram)
{
    draw_lines(panel, diagram, SECOND_PARAMETER, 0);
    if (diagram->model->boundary)
        draw_modes(panel, diagram);
    draw_marks(panel, diagram, SECOND_PARAMETER, 0);
}

static void draw_states(tc_figure *figure, const tc_diagram_report *r)
{
    const tc_model *model = r->diagram.model;
    for (int j = 0; j < model->states && j < MOST_STATES; j++) {
        tc_panel *panel =
            tc_scan_panel(model, r->diagram.window.ranges[0], model->state_names[j], figure);
        panel->trims_runaways = true;
        draw_lines(panel, &r->equilibria, STATE, j);
        draw_lines(panel, &r->diagram, MINIMUM, j);
        draw_lines(panel, &r->diagram, MAXIMUM, j);
        draw_marks(panel, &r->equilibria, STATE, j);
        draw_marks(panel, &r->diagram, MAXIMUM, j);
        if (r->wanted_count == 0)
            continue;
        tc_panel_line_at_x(panel, r->wanted[0]->values[0], NULL);
        panel = tc_figure_panel(figure, "t", model->state_names[j]);
        if (j == 0)
            panel->title =
                tc_arena_printf(figure->arena, "One period at %s",
                                tc_diagram_place(&r->diagram, r->wanted[0], figure->arena));
        for (int k = 0; k < r->wanted_count; k++) {
            const tc_orbit *orbit = r->wanted[k]->orbit;
            bool stable = r->wanted[k]->unstable == 0;
            tc_series *line = tc_panel_series(panel, stable ? TC_SOLID : TC_DASHED,
                                              stable ? TC_BLUE : TC_RED, NULL);
            for (int row = 0; row < orbit->samples; row++) {
                const double *sample = orbit->profile + row * (model->states + 1);
                tc_series_add(line, sample[0], sample[1 + j]);
            }
        }
    }
}

void tc_diagram_draw(const void *report, tc_figure *figure)
{
    const tc_diagram_report *r = report;
    const tc_diagram *diagram = &r->diagram;
    if (diagram->window.count == 2) {
        tc_diagram_draw_plane(tc_figure_panel(figure, tc_diagram_parameter(diagram, 0),
                                              tc_diagram_parameter(diagram, 1)),
                              diagram);
        if (r->kind == TC_HOPF_CURVE)
            draw_panel(figure, diagram, "ω", OMEGA);
        if (r->wanted_count > 0 && figure->panels)
            tc_panel_line_at_y(figure->panels, r->wanted[0]->values[1], NULL);
        if (tc_has_orbits(r->kind))
            draw_panel(figure, diagram, "period", PERIOD);
        if (r->kind == TC_TORUS_CURVE)
            draw_panel(figure, diagram, "angle / π", ANGLE);
    } else {
        tc_diagram_report shown = *r;
        shown.diagram.count = r->kind == TC_ORBITS ? diagram->count : 0;
        figure->columns = r->wanted_count > 0 ? 2 : 0;
        draw_states(figure, &shown);
        if (shown.diagram.count > 0 && r->wanted_count == 0 && figure->panels)
            draw_panel(figure, diagram, "period", PERIOD)->x = figure->panels->x;
    }
}
