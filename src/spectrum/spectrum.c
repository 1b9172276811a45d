/* Finding the rightmost roots: gather them from seeds, draw a line through a gap behind them, and
 * go on until the count right of that line agrees. */
#include "spectrum/spectrum.h"

enum { SPARE_ROOTS = 3, ROUNDS = 400, MOST_ROOTS = 20000 };
static const double MID_GAP = 0.493;  /* not a half, since symmetric roots would lie just there */
static const double DEEPEST = -300;   /* Re lambda times the delay: beyond it exp overflows soon */
static const double NEAR_AXIS = 1e-4; /* of the spacing of the roots */
static const double NEAR_ESSENTIAL = 0.04;   /* of that spacing, or of the way to the axis */
static const double NEARLY_ESSENTIAL = 1e-3; /* of that spacing, from the axis */
static const double NEARLY_SINGULAR = 1e-4;  /* a pivot of the leading coefficients */
enum { STRIP_BISECTIONS = 200 };
enum { MANY_MISSING = 60 }; /* more than Arnoldi's method finds at once */

typedef struct root_search {
    tc_spectrum *work;
    tc_roots *roots; /* all that are known, some of them behind the line */
    int wanted;
    double line;    /* all roots right of it are wanted */
    double horizon; /* how far left to look for the `wanted` rightmost */
    double deepest; /* the least that either may be, just right of the essential spectrum */
} root_search;

tc_status tc_spectrum_check_size(const tc_model *model, tc_error *error)
{
    if (!tc_model_is_large(model) || tc_model_is_retarded(model))
        return TC_OK;
    return TC_FAIL(
        error, TC_TOO_LARGE,
        "with neutral terms, constraints, fractional orders or a domain, roots can be found "
        "for at most %d states",
        TC_MAX_DENSE_STATES);
}

tc_spectrum *tc_spectrum_new(const tc_model *model, tc_arena *arena)
{
    tc_spectrum made = {
        .arena = arena,
        .delta = tc_characteristic_new(model, arena),
        .probed = TC_NEW(arena, tc_complex, model->sparse ? TC_PROBES * model->states : 0),
        .dense.arena = arena,
        .ranks = TC_NEW(arena, int, model->terms),
        .nodes = TC_NEW(arena, int, model->terms),
        .gains = TC_NEW(arena, double, model->terms),
        .bounds = TC_NEW(arena, tc_bounds, model->terms),
        .term_weights = TC_NEW(arena, tc_complex, model->terms),
    };
    return arena->failed ? NULL : TC_COPY(arena, tc_spectrum, &made, 1);
}

double tc_spectrum_spacing(const tc_spectrum *work)
{
    return tc_min(tc_characteristic_depth(work->delta), work->delta->norm);
}

static bool overlap(const tc_root *a, const tc_root *b)
{
    return a->mode == b->mode && tc_abs1(a->value - b->value) <= tc_max(a->noise, b->noise);
}

/* A cluster replaces those of its members that were found by themselves. */
void tc_roots_insert(tc_roots *roots, tc_root root)
{
    int kept = 0;
    for (int k = 0; k < roots->count; k++)
        if (overlap(&roots->items[k], &root) &&
            tc_root_weight(&roots->items[k]) >= tc_root_weight(&root))
            return;
    for (int k = 0; k < roots->count; k++)
        if (!overlap(&roots->items[k], &root))
            roots->items[kept++] = roots->items[k];
    roots->count = kept;
    int k = roots->count++;
    for (; k > 0 && creal(roots->items[k - 1].value) < creal(root.value); k--)
        roots->items[k] = roots->items[k - 1];
    roots->items[k] = root;
}

static bool is_known(const tc_roots *roots, tc_complex seed)
{
    for (const tc_root *root = roots->items; root && root < roots->items + roots->count; root++)
        if (tc_abs1(root->value - tc_complex_of(creal(seed), fabs(cimag(seed)))) <= root->noise)
            return true;
    return false;
}

static tc_status add_root_near(root_search *h, tc_complex seed)
{
    if (is_known(h->roots, seed))
        return TC_OK;
    tc_roots *roots = h->roots;
    tc_root root = {.value = seed, .mode = h->work->delta->mode};
    if (!TC_RESERVE(h->work->arena, roots->items, roots->capacity, roots->count + 1))
        return TC_NO_MEMORY;
    if (tc_root_polish(h->work->delta, INFINITY, &root) == TC_OK &&
        creal(root.value) > h->work->delta->essential)
        tc_roots_insert(roots, root);
    return roots->count < MOST_ROOTS ? TC_OK : TC_TOO_LARGE;
}

/* A known root far to the left, as a fast state has, does not count as one of those wanted: there
 * may be no end of unknown ones before it. */
static int count_needed(const root_search *h)
{
    double horizon = h->horizon;
    int k = 0;
    for (; k < h->roots->count; k++) {
        double re = creal(h->roots->items[k].value);
        if (re < h->line && (k >= h->wanted || re < horizon || re < h->deepest))
            break;
        horizon = tc_min(horizon, re - tc_characteristic_depth(h->work->delta));
    }
    return k;
}

/* Polishes the seeds that lie right of the last root that could matter. */
static tc_status add_seeds(root_search *h)
{
    const tc_spectrum *w = h->work;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < w->seed_count; k++) {
        int last = count_needed(h) + SPARE_ROOTS;
        if (last >= h->roots->count || creal(w->seeds[k]) >= creal(h->roots->items[last].value))
            status = add_root_near(h, w->seeds[k]);
    }
    return status;
}

/* Near the middle of one of the first gaps behind the needed roots; a later gap wins only if it is
 * more than twice as wide. The count's cost grows as exp(-line d), so no gap counts as wider than 1
 * / d. */
static double choose_line(const root_search *h)
{
    const tc_roots *roots = h->roots;
    double widest_allowed = tc_spectrum_spacing(h->work);
    int k = count_needed(h);
    double right = k > 0 ? tc_min(creal(roots->items[k - 1].value), h->line) : h->line;
    if (k < h->wanted && isfinite(h->horizon))
        right = tc_min(right, h->horizon);
    if (!isfinite(right))
        right = tc_max(0, h->deepest);
    double widest = 0;
    double line = right;
    for (int gaps = 0; gaps < SPARE_ROOTS && k <= roots->count; k++) {
        double left = k < roots->count ? creal(roots->items[k].value) : h->work->delta->essential;
        if (k < roots->count && left > right - 8 * roots->items[k].noise)
            continue;
        double width = tc_min(right - left, tc_max(widest_allowed, 1e-3 * fabs(right)));
        if (width > 2 * widest) {
            widest = width;
            line = right - MID_GAP * width;
        }
        if (right - left > widest_allowed)
            break;
        right = left;
        gaps++;
    }
    return line;
}

/* The number of list entries right of the line; *weight is the number of roots they stand for. */
static int count_right_of(const tc_roots *roots, double line, int *weight)
{
    int k = 0;
    for (*weight = 0; k < roots->count && creal(roots->items[k].value) > line; k++)
        *weight += tc_root_weight(&roots->items[k]);
    return k;
}

/* Adds the roots that the last count passed closely. Newton's method on the determinant of a sparse
 * model reaches a root only from very near, so Arnoldi's goes first. */
static tc_status add_close_passes(root_search *h)
{
    if (h->work->delta->lu)
        TC_TRY(tc_spectrum_seek_at_seeds(h->work));
    return add_seeds(h);
}

/* Some root right of the line is missing. A count leaves a seed of each root that its contour
 * passes closely, so bisection on the real part of the rightmost missing root ends by finding it.
 */
static tc_status search_strips(root_search *h, double line)
{
    tc_characteristic *delta = h->work->delta;
    double low = line;
    double high = delta->lu ? tc_numerical_range(delta, line).right + NEAR_AXIS * fabs(line)
                            : tc_characteristic_radius(delta, tc_max(line, 0)) + fabs(line);
    int weight = 0;
    int before = count_right_of(h->roots, line, &weight);
    for (int k = 0; k < STRIP_BISECTIONS && isfinite(high); k++) {
        double middle = low + MID_GAP * tc_min(high - low, ldexp(tc_spectrum_spacing(h->work), k));
        int counted = -1;
        tc_status status = tc_mode_count(h->work, middle, &counted);
        if (status == TC_NO_MEMORY || status == TC_TOO_LARGE)
            return status;
        count_right_of(h->roots, middle, &weight);
        *(status == TC_OK && counted <= weight ? &high : &low) = middle;
        if (delta->lu && (high == middle || counted > weight + MANY_MISSING))
            continue;
        TC_TRY(add_close_passes(h));
        if (count_right_of(h->roots, line, &weight) > before)
            return TC_OK;
    }
    return TC_UNCERTAIN;
}

/* Seeks the roots right of the line that the seeds of its count did not lead to. */
static tc_status seek_missing(root_search *h, double line, int level)
{
    tc_spectrum *w = h->work;
    tc_status status = TC_TOO_LARGE;
    if (w->delta->lu)
        status = tc_spectrum_shift_and_invert(w, line, level);
    else if (w->delta->system->model->discrete)
        status = tc_spectrum_discretize(w, line, level, &h->roots->nodes);
    return status == TC_OK          ? add_seeds(h)
           : status == TC_TOO_LARGE ? search_strips(h, line)
                                    : status;
}

/* Adds roots until all those right of some line behind the needed ones are confirmed. */
static tc_status confirm(root_search *h, int level)
{
    for (int round = 0; round < ROUNDS; round++) {
        double line = choose_line(h);
        int counted = -1;
        int weight = 0;
        int before = count_right_of(h->roots, line, &weight);
        tc_status status = tc_mode_count(h->work, line, &counted);
        bool too_many = status == TC_TOO_LARGE;
        bool missing = status == TC_OK && counted > weight;
        if (missing && h->work->delta->lu && before < h->wanted && counted > weight + MANY_MISSING)
            status = search_strips(h, line);
        else if (missing && h->work->delta->lu && before == 0 && level == 0)
            status = seek_missing(h, line, level++);
        else if (status != TC_NO_MEMORY && (status != TC_OK || missing))
            status = add_close_passes(h);
        bool progress = count_right_of(h->roots, line, &weight) > before;
        if (status == TC_OK && counted == weight) {
            h->roots->left_edge = line;
            return TC_OK;
        }
        if (status == TC_OK && !progress)
            status = too_many ? TC_TOO_LARGE : seek_missing(h, line, level++);
        if (status != TC_OK)
            return status;
    }
    return TC_UNCERTAIN;
}

static tc_status try_previous_values(root_search *h)
{
    int count = h->roots->count;
    tc_status status = TC_OK;
    h->roots->count = 0;
    /* The list never grows past entry k while that is being polished. */
    for (int k = 0; status == TC_OK && k < count; k++)
        status = add_root_near(h, h->roots->items[k].value);
    return status;
}

/* Short delays put the next roots far to the left: walk there. */
static tc_status walk_left(root_search *h)
{
    tc_characteristic *delta = h->work->delta;
    int weight = 0;
    tc_status status = TC_OK;
    while (status == TC_OK && count_right_of(h->roots, h->roots->left_edge, &weight) < h->wanted) {
        if (delta->longest_delay == 0 &&
            (delta->retarded ? weight == delta->states * tc_mode_multiplicity(delta)
                             : -h->roots->left_edge > tc_characteristic_radius(delta, 0))) {
            h->roots->left_edge = -INFINITY;
            break;
        }

        if (h->roots->left_edge * delta->longest_delay < DEEPEST ||
            h->roots->left_edge <= h->deepest)
            break;
        if (delta->longest_delay > 0)
            h->horizon =
                tc_max(h->roots->left_edge - 0.5 * tc_characteristic_depth(delta), h->deepest);
        else
            h->line =
                tc_max(h->roots->left_edge - tc_max(delta->norm, -h->roots->left_edge), h->deepest);
        status = confirm(h, 0);
    }
    return status == TC_NO_MEMORY ? status : TC_OK;
}

static double deepest_line(const tc_spectrum *work)
{
    double essential = work->delta->essential;
    double spacing = tc_spectrum_spacing(work);
    return essential + NEAR_ESSENTIAL * (essential < 0 ? tc_min(-essential, spacing) : spacing);
}

tc_status tc_mode_find(tc_spectrum *work, int wanted, double line, tc_roots *roots)
{
    double deepest = deepest_line(work);
    double horizon =
        tc_max(tc_max(-tc_characteristic_depth(work->delta), work->delta->essential / 2), deepest);
    root_search h = {work, roots, wanted, line, horizon, deepest};
    bool cold = roots->count == 0 && work->delta->system->model->discrete && !work->delta->lu;
    roots->nodes = 0;
    tc_status status = cold ? seek_missing(&h, 0, 0) : try_previous_values(&h);
    if (status == TC_OK)
        status = confirm(&h, cold);
    if (status == TC_OK)
        status = walk_left(&h);
    int weight = 0;
    if (status == TC_OK)
        roots->count = count_right_of(roots, roots->left_edge, &weight);
    return status == TC_OK || status == TC_NO_MEMORY ? status : TC_UNCERTAIN;
}

tc_stability tc_roots_stability(const tc_roots *roots)
{
    tc_stability stability = {0};
    for (const tc_root *root = roots->items; root && root < roots->items + roots->count; root++) {
        stability.unstable += tc_root_side(root) > 0 ? tc_root_weight(root) : 0;
        stability.on_axis += tc_root_side(root) == 0 ? tc_root_weight(root) : 0;
    }
    return stability;
}

tc_status tc_spectrum_stability(tc_spectrum *work, tc_stability *stability)
{
    *stability = (tc_stability){0};
    tc_status status = tc_spectrum_count(work, 0, &stability->unstable);
    if (status == TC_OK || status == TC_NO_MEMORY)
        return status;
    work->spare.count = 0;
    status = tc_spectrum_find(work, 0, -NEAR_AXIS * tc_spectrum_spacing(work), &work->spare);
    if (status == TC_OK)
        *stability = tc_roots_stability(&work->spare);
    return status;
}

bool tc_spectrum_is_obstructed(const tc_spectrum *work)
{
    return !(work->delta->essential < -NEARLY_ESSENTIAL * tc_spectrum_spacing(work));
}

const char *tc_spectrum_obstacle(const tc_spectrum *work, tc_arena *arena)
{
    const tc_characteristic *delta = work->delta;
    const tc_leading_part *leading = &delta->leading;
    if (delta->system && !delta->retarded && leading->pivot < NEARLY_SINGULAR)
        return "the equations do not determine their highest derivatives and constrained states "
               "from "
               "the rest at the equilibrium: a constraint is singular or of index above 1, or the "
               "equation is of advanced type";
    if (!delta->system || delta->essential < -2 * NEARLY_ESSENTIAL * tc_spectrum_spacing(work))
        return NULL;
    if (!delta->retarded && leading->abscissa == delta->essential)
        return tc_arena_printf(
            arena,
            "the difference operator of the neutral terms %s: its spectral radius is %s%.6g%s",
            leading->radius < 1 ? "is about to lose strong stability"
            : leading->is_exact ? "is not strongly stable"
                                : "may not be strongly stable",
            leading->is_exact ? "" : "at most ", leading->radius,
            leading->radius >= 1 && leading->is_exact
                ? ", so at these delays, or at ones arbitrarily near, infinitely many roots lie on "
                  "or "
                  "right of the imaginary axis, and the equilibrium is not stable"
                : "");
    if (delta->system->model->boundary == TC_NO_DOMAIN)
        return NULL;
    return "no bound shows that the high modes in space are stable. That needs each state's own "
           "diffusion to outweigh cross-diffusion and delayed diffusion, and a state that does not "
           "diffuse to decay faster than its feedback on itself";
}
