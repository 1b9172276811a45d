#include "command/continuation.h"

#include "continuation/curves/curves.h"

enum { USUAL_POINTS = 3000 };

const tc_option_info tc_option_step = {
    "step", "H", "the longest step, as a part of the scale or range (default 0.02)"};
const tc_option_info tc_option_max_points = {"max-points", "N",
                                             "the most steps in one direction (default 3000)"};
const tc_option_info tc_option_hopf = {"hopf", "K|all",
                                       "which Hopf point of the scan to start from (default 1)"};

tc_status tc_job_step_options(tc_job *job, tc_step_options *stepping)
{
    *stepping = (tc_step_options){0.02, USUAL_POINTS, tc_job_fraction_done, job, 0};
    TC_TRY(tc_job_positive(job, "step", &stepping->longest_step));
    if (stepping->longest_step < 1e-6 || stepping->longest_step > 0.5)
        return TC_REFUSE(job, "--step is a part of the range, and must be from 1e-6 to 0.5");
    return tc_job_integer(job, "max-points", 1, 1000000, &stepping->most_points);
}

/* Whether the equilibrium is feasible, and its roots move at a finite rate along the scan. */
static bool is_good_start(tc_job *job, const tc_scan_start *start)
{
    tc_arena *arena = job->context.arena;
    tc_feasibility *feasibility = tc_feasibility_new(job->model, arena);
    double *direction = TC_NEW(arena, double, job->model->parameters);
    double *tangent = TC_NEW(arena, double, job->model->states);
    if (arena->failed)
        return false;
    direction[start->scan.parameter] = 1;
    tc_solver *solver = job->solver;
    return tc_is_feasible(feasibility, start->parameters, start->state) &&
           tc_linearize_along(solver->steady, start->parameters, start->state, direction, tangent,
                              solver->system) == TC_OK &&
           tc_vector_finite(job->model->entries, solver->system->rates);
}

/* Moves the start to a good place inside the scan, if there is one: to the parameter's own value,
 * or else inwards by a distance that a wide scan does not lengthen, or else to the far end. */
static tc_status move_inwards(tc_job *job, tc_scan_start *start)
{
    tc_scan scan = start->scan;
    double own = job->parameters[scan.parameter];
    double distance = tc_max(fabs(scan.from), fabs(own - scan.from));
    double values[] = {own, scan.from + tc_min(distance, (scan.to - scan.from) / 2),
                       (scan.from + scan.to) / 2, scan.to};
    for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
        if (values[k] <= scan.from || values[k] > scan.to)
            continue;
        tc_scan_start moved = *start;
        moved.parameters = tc_job_parameters_with(job, scan.parameter, values[k]);
        moved.state = TC_COPY(job->context.arena, double, start->state, job->model->states);
        TC_TRY(tc_arena_status(job->context.arena));
        if (tc_steady_follow(job->solver->steady, start->parameters, moved.parameters, moved.state,
                             NULL) == TC_OK &&
            is_good_start(job, &moved)) {
            *start = moved;
            break;
        }
    }
    return tc_arena_status(job->context.arena);
}

/* Starts as `critical` does, if that is a good start. Where its equilibrium does not reach back
 * to the start of the scan, `critical` shortens the scan. Then we set out from further in, since
 * sizes beside a fold or a pole are a poor measure for the rest. A scan that the user gave is
 * kept whole, since the branch may only turn there. */
static tc_status start_with_scan(tc_job *job, tc_scan wanted, tc_scan_start *start)
{
    int notes = job->context.note_count;
    TC_TRY(tc_job_scan(job, start));
    bool shortened = start->scan.from != start->asked.from;
    if (shortened || !is_good_start(job, start))
        TC_TRY(move_inwards(job, start));
    if (!shortened || wanted.parameter < 0)
        return TC_OK;
    job->context.note_count = notes;
    tc_note(&job->context, "set out from the equilibrium %s at %s = %.6g; --near picks another",
            tc_model_describe_state(job->model, start->state, job->context.arena),
            job->model->parameter_names[wanted.parameter], start->parameters[wanted.parameter]);
    start->scan = wanted;
    return TC_OK;
}

/* A guess belongs to the job's own parameters, so we set out from there if we can. */
static tc_status find_start(tc_job *job, tc_scan_start *start)
{
    tc_scan scan = job->model->scan;
    TC_TRY(tc_job_range(job, "scan", &scan));
    double own = scan.parameter < 0 ? NAN : job->parameters[scan.parameter];
    bool inside = own >= scan.from && own <= scan.to;
    if (!inside || !(job->model->guess || tc_job_text(job, "near"))) {
        tc_status status = start_with_scan(job, scan, start);
        if (!inside || status != TC_NO_CONVERGENCE)
            return status;
        tc_error_set(job->context.error, "%s", "");
    }
    *start = (tc_scan_start){.scan = scan, .parameters = job->parameters};
    return tc_job_equilibrium(job, job->parameters, &start->state);
}

tc_status tc_job_equilibria(tc_job *job, tc_step_options stepping, double include,
                            tc_diagram_report **report)
{
    tc_scan_start start;
    tc_diagram_report *made = *report = TC_NEW(job->context.arena, tc_diagram_report, 1);
    TC_TRY(made ? find_start(job, &start) : TC_NO_MEMORY);
    TC_TRY(tc_solver_load_or_explain(job->solver, start.parameters, start.state, &job->context));
    /* Where the equilibria are only the start, a low --max-points is not meant for them. */
    if (strcmp(job->command->info.name, "branch") != 0 && stepping.most_points < USUAL_POINTS)
        stepping.most_points = USUAL_POINTS;
    tc_scan scan = start.scan;
    if (include < scan.from || include > scan.to) {
        scan = (tc_scan){scan.parameter, tc_min(include, scan.from), tc_max(include, scan.to)};
        tc_note(&job->context, "widened the scan to %s=%g:%g",
                job->model->parameter_names[scan.parameter], scan.from, scan.to);
    }
    tc_window window = {.parameters = job->parameters};
    tc_window_add(&window, scan, job->solver, start.parameters, start.state);
    made->diagram = made->equilibria = (tc_diagram){.model = job->model, .window = window};
    if (job->model->fractional)
        tc_note(&job->context, "a fractional equation has no exactly periodic solution, so its "
                               "Hopf points have no l1");
    tc_branch_point origin = {.values = {start.parameters[scan.parameter]}, .state = start.state};
    return tc_follow_curves(&made->equilibria, &origin, 1, stepping, &job->context);
}

static tc_status pick_start(tc_job *job, const char *option, const char *noun, tc_starts *starts)
{
    int number = 1;
    TC_TRY(tc_job_integer(job, option, 1, 1000000, &number));
    if (number > starts->count && tc_job_text(job, option))
        return TC_REFUSE(job, "--%s %d: the scan has %d %s%s", option, number, starts->count, noun,
                         starts->count == 1 ? "" : "s");
    if (starts->count > 1 && !tc_job_text(job, option))
        tc_note(&job->context, "this starts from the first of %d %ss; see --%s K, or --%s all",
                starts->count, noun, option, option);
    starts->points += number - 1;
    starts->count = starts->count > 0;
    return TC_OK;
}

/* Lists the points that stray, or those that do not, in the order in which `critical` meets them:
 * from the low end of the stretch that has the origin and no turn, onwards. Those behind that
 * stretch come last. */
static void list_starts(const tc_branch *branch, tc_special kind, bool infeasible,
                        tc_starts *starts)
{
    const tc_branch_point *p = branch->points;
    int count = branch->count;
    int first = branch->origin;
    int before = first > 0 ? first - 1 : first;
    int after = first + 1 < count ? first + 1 : first;
    int way = count > 0 && p[after].values[0] < p[before].values[0] ? -1 : 1;
    while (first - way >= 0 && first - way < count && p[first - way].special != TC_AT_FOLD &&
           p[first - way].values[0] <= p[first].values[0])
        first -= way;
    for (int k = 0; k < count; k++) {
        const tc_branch_point *point = &p[(first + way * k + count) % count];
        if (point->special == kind && tc_left_feasible(branch, point) == infeasible)
            starts->points[starts->count++] = *point;
    }
}

tc_status tc_job_starts(tc_job *job, const tc_diagram *equilibria, tc_special kind,
                        tc_starts *starts)
{
    const tc_branch *branch = equilibria->branches;
    const char *option = kind == TC_AT_BRANCH_POINT ? "branch-point" : tc_special_name(kind);
    const char *choice = tc_job_text(job, option);
    bool all = choice && strcmp(choice, "all") == 0;
    *starts = (tc_starts){TC_NEW(job->context.arena, tc_branch_point, branch->count), 0};
    if (!starts->points)
        return TC_NO_MEMORY;
    const char *noun = tc_special_text(kind);
    list_starts(branch, kind, false, starts);
    int feasible = starts->count;
    list_starts(branch, kind, true, starts);
    if (starts->count > feasible && (all || !choice)) {
        tc_note(&job->context, "left out the %ss at infeasible states; they count from --%s %d",
                noun, option, feasible + 1);
        starts->count = feasible;
    }
    TC_TRY(all ? TC_OK : pick_start(job, option, noun, starts));
    int kept = 0;
    for (int k = 0; k < starts->count; k++) {
        const tc_branch_point *point = &starts->points[k];
        if (point->multiplicity == tc_copies_of_mode(job->model, point->mode)) {
            starts->points[kept++] = *point;
            continue;
        }
        tc_error_set(job->context.error,
                     "cannot start from %s, where %d pairs of roots cross at once (a symmetry, "
                     "perhaps)",
                     tc_diagram_place(equilibria, point, job->context.arena), point->multiplicity);
        if (!all)
            return TC_NO_CONVERGENCE;
        tc_note(&job->context, "%s", job->context.error->message);
    }
    starts->count = kept;
    return TC_OK;
}

/* NULL if nothing lies beyond that end of the branch. */
static const char *describe_failure(const tc_diagram *diagram, int index, int side, tc_arena *arena)
{
    const tc_branch *branch = &diagram->branches[index];
    bool told = side == 1 && branch->count == 1 && branch->ends[0] == branch->ends[1];
    if (!(tc_end_is_failure(branch->ends[side]) || branch->ends[side] == TC_END_CORNER) || told)
        return NULL;
    if (branch->count == 0)
        return tc_arena_printf(arena, "could not start a %s", tc_branch_text(branch->kind));
    const tc_branch_point *end = &branch->points[side ? branch->count - 1 : 0];
    return tc_arena_printf(arena,
                           "the %s stops at %s, where it %s%s%s. What was found up to there holds",
                           tc_branch_text(branch->kind), tc_diagram_place(diagram, end, arena),
                           tc_end_text(branch->ends[side]), branch->causes[side] ? ": " : "",
                           branch->causes[side] ? branch->causes[side] : "");
}

/* Says if the roots of infeasible states were left out. */
static void note_unmonitored(tc_job *job, const tc_branch *branch)
{
    for (int k = 0; !tc_has_orbits(branch->kind) && k < branch->count; k++) {
        if (branch->points[k].unstable >= 0 || !tc_left_feasible(branch, &branch->points[k]))
            continue;
        tc_note(&job->context,
                "the roots of some infeasible states were not sought, so Hopf points "
                "among those are not listed; to study them, start there with --set and --near");
        return;
    }
}

static tc_status tell_ends(tc_job *job, const tc_diagram *diagram, bool may_fail)
{
    tc_status status = TC_OK;
    for (int k = 0; k < diagram->count; k++)
        note_unmonitored(job, &diagram->branches[k]);
    for (int k = 0; k < 2 * diagram->count; k++) {
        const char *failure = describe_failure(diagram, k / 2, k % 2, job->context.arena);
        /* These are limits of the problem, which no setting moves: the answer is complete. */
        tc_end end = diagram->branches[k / 2].ends[k % 2];
        bool fails = may_fail && end != TC_END_ROUNDING && end != TC_END_CORNER;
        if (failure && fails && status == TC_OK)
            status = TC_FAIL(job->context.error, TC_NO_CONVERGENCE, "%s", failure);
        else if (failure)
            tc_note(&job->context, "%s", failure);
    }
    return status;
}

tc_status tc_job_check_ends(tc_job *job, const tc_diagram *diagram)
{
    return tell_ends(job, diagram, true);
}

void tc_job_note_ends(tc_job *job, const tc_diagram *diagram)
{
    tell_ends(job, diagram, false);
}
