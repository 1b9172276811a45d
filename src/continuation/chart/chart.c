/* The curves of a chart are found in three stages.
 *
 *  1. The equilibria are followed along a few lines across the box, the outermost just inside its
 *     edges. Each bifurcation on them starts a curve, unless it lies on a known one.
 *  2. The roots are counted on a grid, and in each face between the curves that the grid misses.
 *     Samples are added in the islands that the roots on the grid point to.
 *  3. Where two counts in one face differ, a curve is missing. The lines through them are scanned,
 * the faces are found again, and so on until all agree. */
#include "continuation/chart/regions.h"
#include "continuation/curves/curves.h"

enum { GRID = 32, MOST_SCANS = 1000, MOST_FRUITLESS_SCANS = 8 };

/* Places of lines and samples. None is round, since curves tend to lie at round values. */
static const double LINES[] = {0.5071, 1.07e-4, 1 - 1.07e-4, 0.2537, 0.7613};
static const tc_place IN_CELL = {0.4871, 0.5213};
enum { LINE_COUNT = sizeof LINES / sizeof *LINES };

/* An island is sought if a root would cross this many times nearer than any curve lies. */
static const double UNEXPLAINED = 3;

/* The parts of the work that are done after the first two stages, for showing progress. */
static const double AFTER_LINES = 0.6, AFTER_GRID = 0.95;

typedef struct charting {
    tc_diagram *diagram;
    tc_context *context;
    tc_sampler sampler;
    tc_partition partition;
    tc_step_options stepping, asked;
    double done;
} charting;

/* The progress of one curve says nothing of the whole. */
static tc_status show_progress(void *work, double of_curve)
{
    (void)of_curve;
    const charting *c = work;
    return c->asked.progress ? c->asked.progress(c->asked.user, c->done) : TC_OK;
}

static bool starts_a_curve(const charting *c, const tc_branch_point *point)
{
    bool is_boundary = point->special == TC_AT_HOPF || point->special == TC_AT_FOLD ||
                       point->special == TC_AT_TURING || point->special == TC_AT_BRANCH_POINT;
    return is_boundary && (point->feasible || !c->sampler.base_is_feasible);
}

/* Follows the equilibria through a sample along free parameter k, and then the curves that they
 * meet. */
static tc_status scan_line(charting *c, const tc_sample *sample, int k, tc_arena *arena)
{
    const tc_window *box = &c->diagram->window;
    double *parameters = TC_COPY(arena, double, box->parameters, c->diagram->model->parameters);
    if (!parameters)
        return TC_NO_MEMORY;
    double fixed = parameters[box->ranges[1 - k].parameter] =
        tc_place_value(box, sample->place, 1 - k);
    tc_diagram line = {.model = c->diagram->model,
                       .window = {1, {box->ranges[k]}, {box->units[k]}, parameters}};
    tc_branch_point origin = {.values = {tc_place_value(box, sample->place, k)},
                              .state = sample->state};
    tc_context aside = {.arena = arena, .error = c->context->error};
    TC_TRY(tc_follow_curves(&line, &origin, 1, c->stepping, &aside));
    for (int j = 0; j < line.branches->count; j++) {
        tc_branch_point start = line.branches->points[j];
        start.values[k] = start.values[0];
        start.values[1 - k] = fixed;
        if (starts_a_curve(c, &start))
            TC_TRY(tc_follow_curves(c->diagram, &start, 1, c->stepping, c->context));
    }
    return TC_OK;
}

static tc_status scan(charting *c, const tc_sample *sample, int k)
{
    tc_arena arena = {0};
    tc_status status = scan_line(c, sample, k, &arena);
    status = arena.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&arena);
    return status;
}

/* Scans a line from the first place on it that has an equilibrium that counts. */
static tc_status scan_across(charting *c, int k, double across)
{
    for (int j = 0; j < LINE_COUNT; j++) {
        tc_sample sample;
        double along = (LINES[j] + LINES[0] / 10) / 1.1;
        TC_TRY(tc_sampler_take(&c->sampler,
                               k == 0 ? (tc_place){along, across} : (tc_place){across, along},
                               false, &sample));
        if (tc_sample_counts(&c->sampler, &sample) && sample.unstable >= 0)
            return scan(c, &sample, k);
    }
    return TC_OK;
}

/* The rows run to and fro, so that the roots of each sample are a good start for the next. */
static tc_status sample_grid(charting *c)
{
    tc_partition *p = &c->partition;
    for (int k = 0; k < GRID * GRID; k++) {
        int row = k / GRID;
        int column = row % 2 ? GRID - 1 - k % GRID : k % GRID;
        c->done = AFTER_LINES + (AFTER_GRID - AFTER_LINES) * k / (GRID * GRID);
        TC_TRY(show_progress(c, 0));
        TC_TRY(tc_partition_sample(
            p, (tc_place){(column + IN_CELL.x) / GRID, (row + IN_CELL.y) / GRID}, false));
        const tc_placed_sample *last = &p->samples[p->count - 1];
        bool found = false;
        tc_place island;
        TC_TRY(tc_sampler_seek_island(&c->sampler, &last->sample,
                                      tc_min(last->clearance / UNEXPLAINED, 1.0 / GRID), &found,
                                      &island));
        if (found)
            TC_TRY(tc_partition_sample(p, island, false));
    }
    return TC_OK;
}

static tc_status scan_through(charting *c, int index)
{
    tc_placed_sample *s = &c->partition.samples[index];
    for (int k = 0; !s->is_scanned && k < 2; k++)
        TC_TRY(scan(c, &s->sample, k));
    s->is_scanned = true;
    return TC_OK;
}

/* Of the samples that disagree with their faces and have not been scanned, the furthest from those
 * that have; or -1. */
static int next_disagreement(const tc_partition *p)
{
    int best = -1;
    double furthest = 0;
    for (int k = 0; k < p->count; k++) {
        if (!tc_partition_disagrees(p, &p->samples[k]))
            continue;
        tc_place place = p->samples[k].sample.place;
        double distance = INFINITY;
        for (const tc_placed_sample *s = p->samples; s < p->samples + p->count; s++)
            if (s->is_scanned)
                distance = tc_min(distance,
                                  hypot(s->sample.place.x - place.x, s->sample.place.y - place.y));
        if (distance > furthest) {
            furthest = distance;
            best = k;
        }
    }
    return best;
}

/* Whether a curve from this index on was followed to both its ends. */
static bool has_whole_curve(const tc_diagram *diagram, int first)
{
    for (const tc_branch *b = diagram->branches + first; b < diagram->branches + diagram->count;
         b++)
        if (b->count > 1 && !tc_end_is_failure(b->ends[0]) && !tc_end_is_failure(b->ends[1]))
            return true;
    return false;
}

static tc_status resolve_disagreements(charting *c)
{
    tc_partition *p = &c->partition;
    for (int scans = 0, fruitless = 0; scans < MOST_SCANS && fruitless < MOST_FRUITLESS_SCANS;
         scans++) {
        int known = c->diagram->count;
        int k = next_disagreement(p);
        if (k < 0)
            break;
        TC_TRY(scan_through(c, k));
        if (c->diagram->count == known)
            TC_TRY(scan_through(c, p->best[p->samples[k].face]));
        fruitless += !has_whole_curve(c->diagram, known);
        if (c->diagram->count > known)
            TC_TRY(tc_partition_update(p, c->diagram));
    }
    return TC_OK;
}

static tc_status find_chart(charting *c, tc_chart *chart, const double *base, tc_arena *scratch)
{
    tc_solver *solver = tc_solver_new(c->diagram->model, scratch);
    TC_TRY(solver ? tc_sampler_init(&c->sampler, solver, &c->diagram->window, base) : TC_NO_MEMORY);
    for (int j = 0; j < 2 * LINE_COUNT; j++) {
        c->done = AFTER_LINES * j / (2 * LINE_COUNT);
        TC_TRY(scan_across(c, j % 2, LINES[j / 2]));
    }
    TC_TRY(tc_partition_find_limits(&c->partition, c->context->arena));
    TC_TRY(tc_partition_update(&c->partition, c->diagram));
    TC_TRY(sample_grid(c));
    TC_TRY(resolve_disagreements(c));
    return tc_partition_conclude(&c->partition, chart, c->context->arena);
}

tc_status tc_chart_find(tc_chart *chart, tc_diagram *diagram, const double *base,
                        tc_step_options stepping, tc_context *context)
{
    assert(diagram->window.count == 2);
    tc_arena scratch = {0};
    charting c = {
        .diagram = diagram,
        .context = context,
        .partition.sampler = &c.sampler,
        .asked = stepping,
        .stepping = {stepping.longest_step, stepping.most_points, show_progress, &c, TC_CHART_GAP}};
    tc_status status = find_chart(&c, chart, base, &scratch);
    status = scratch.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&c.partition.arena);
    tc_arena_release(&scratch);
    return status;
}
