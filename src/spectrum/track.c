#include "spectrum/track.h"

#include "spectrum/scan_point.h"

/* Roots behind those listed are followed too, so that one that drops out returns as itself. */
enum { HIDDEN_ROOTS = 3, FINEST_DIVISION = 256 };
static const double BESIDE_ESSENTIAL = 0.1; /* of its distance from the axis */

typedef struct tracker {
    tc_path path;
    tc_scan_point here, next;
    int *labels, *next_labels; /* for each root; 0 until it is first listed */
    int label_capacity, next_capacity;
    int listed;
    tc_track *track;
} tracker;

static tc_status find_roots(tracker *t, tc_scan_point *point)
{
    tc_solver *solver = t->path.solver;
    tc_status status =
        tc_spectrum_find(solver->spectrum, t->listed + HIDDEN_ROOTS, INFINITY, &point->roots);
    /* Beside an essential spectrum the search may find hundreds more, of high frequency. */
    if (isfinite(solver->spectrum->delta->essential) &&
        point->roots.count > t->listed + HIDDEN_ROOTS) {
        point->roots.count = t->listed + HIDDEN_ROOTS;
        point->roots.left_edge = creal(point->roots.items[point->roots.count].value);
    }
    int count = point->roots.count;
    bool room = TC_RESERVE(solver->arena, t->labels, t->label_capacity, count) &&
                TC_RESERVE(solver->arena, t->next_labels, t->next_capacity, count);
    return room ? status : TC_NO_MEMORY;
}

/* A root that comes out of an essential spectrum has no partner, however short the step. */
static bool lacks_partner(const tracker *t, const tc_scan_point *point, int k)
{
    double essential = t->path.solver->spectrum->delta->essential;
    return k < point->roots.count && point->partners[k] < 0 &&
           !(creal(point->roots.items[k].value) < essential + BESIDE_ESSENTIAL * fabs(essential));
}

static bool listed_roots_are_paired(const tracker *t)
{
    for (int k = 0; k < t->listed; k++)
        if (lacks_partner(t, &t->here, k) || lacks_partner(t, &t->next, k))
            return false;
    return true;
}

static void move_on(tracker *t)
{
    for (int k = 0; k < t->next.roots.count; k++)
        t->next_labels[k] = t->next.partners[k] < 0 ? 0 : t->labels[t->next.partners[k]];
    memcpy(t->labels, t->next_labels, (size_t)t->next.roots.count * sizeof *t->labels);
    tc_scan_point left = t->here;
    t->here = t->next;
    t->next = left;
}

/* Goes to `target` in steps short enough to pair the roots, where any step can. */
static tc_status go_to(tracker *t, double target)
{
    double h = target - t->here.value;
    double shortest = h / FINEST_DIVISION;
    while (t->here.value < target) {
        h = tc_max(tc_min(h, tc_scan_point_phase_step(&t->here, 1.5)), shortest);
        double value = t->here.value + 1.01 * h < target ? t->here.value + h : target;
        tc_status status = tc_scan_point_advance(&t->here, value, &t->next, &t->path);
        if (status == TC_OK)
            status = find_roots(t, &t->next);
        if (status == TC_OK)
            status = tc_scan_points_pair(&t->here, &t->next, t->path.solver->arena);
        if (status != TC_OK)
            return status;
        bool accepted = h <= shortest || listed_roots_are_paired(t);
        if (accepted)
            move_on(t);
        h *= accepted ? 2 : 0.4;
    }
    return TC_OK;
}

static tc_status record(tracker *t, tc_arena *arena)
{
    tc_track *track = t->track;
    if (!TC_RESERVE(arena, track->points, track->capacity, track->count + t->listed))
        return TC_NO_MEMORY;
    for (int k = 0; k < t->listed && k < t->here.roots.count; k++) {
        if (t->labels[k] == 0)
            t->labels[k] = ++track->branches;
        track->points[track->count++] =
            (tc_track_point){t->here.value, t->labels[k], t->here.roots.items[k].value};
    }
    return TC_OK;
}

tc_status tc_track_roots(tc_solver *solver, const double *parameters, const double *x, tc_scan scan,
                         int roots, int samples, tc_track *track, tc_context *context)
{
    tracker t = {.path = tc_path_new(solver),
                 .here = tc_scan_point_new(solver),
                 .next = tc_scan_point_new(solver),
                 .listed = roots,
                 .track = track};
    *track = (tc_track){.scan = scan};
    if (solver->arena->failed)
        return TC_NO_MEMORY;
    tc_path_aim(&t.path, parameters, scan.parameter);
    tc_vector_copy(solver->model->states, x, t.here.state);
    t.here.value = scan.from;
    tc_status status = tc_scan_point_load(&t.here, &t.path);
    if (status == TC_OK)
        status = find_roots(&t, &t.here);
    for (int k = 0; status == TC_OK && k < samples; k++) {
        status = go_to(&t, k + 1 < samples ? scan.from + (scan.to - scan.from) * k / (samples - 1)
                                           : scan.to);
        if (status == TC_OK)
            status = record(&t, context->arena);
    }
    const char *name = solver->model->parameter_names[scan.parameter];
    if (status == TC_BAD_INPUT)
        return tc_linearize_explain(solver->steady, status, context);
    if (status == TC_NO_CONVERGENCE && track->count > 0) {
        tc_note(context, "the equilibrium ends soon after %s = %.7g, and the track with it", name,
                t.here.value);
        return TC_OK;
    }
    if (status != TC_OK)
        tc_error_set(context->error, "could not confirm the rightmost roots beyond %s = %.7g", name,
                     t.here.value);
    return status;
}
