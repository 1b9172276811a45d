/* Natural-parameter continuation of f(x, p(s)) = 0 along the line p(s) from s = 0 to 1, with one
 * path in each lane. A step of length h predicts along the tangent x' = -J^-1 df/ds and corrects by
 * Newton's method. It is accepted if the trapezoidal rule accounts for the move, that is, if
 *
 *     |x(s + h) - x(s) - h (x'(s) + x'(s + h)) / 2|
 *
 * is small beside h |x'|. A jump to another branch fails that test.
 *
 * This is the vector form of tc_steady_follow (equilibrium/continue_branch.c), which takes over any
 * path that fails here. tests/sweep/test_sweep_cells.c compares the two in every cell. */
#include "sweep/fast/batched_continuation.h"

#include <assert.h>

#include "equilibrium/steady.h"

enum { MOST_STEPS = 300, ITERATIONS = 6, SAMPLE_ITERATIONS = 9 };

/* A change in a state is measured in that state's own scale, and a step as a part of the path. */
static const double LONGEST_MOVE = 0.28;     /* in one step, unless the branch is straight */
static const double LARGEST_DEFECT = 0.03;   /* of the trapezoidal rule, as a part of the move */
static const double STRAIGHT = 0.003;        /* as a part of that largest defect */
static const double DEFECT_ROUNDING = 1e-11; /* a defect that is allowed even without a move */

/* Newton's method. */
static const double CONTRACTION = 0.3;      /* each correction is at most this part of the last */
static const double FINAL_TOLERANCE = 1e-9; /* a correction this short leaves only rounding */
static const double PATH_TOLERANCE = 1e-3;  /* before the end of the path, as a part of the move */
static const double LEAST_TOLERANCE = 1e-13;

/* Control of the step. The factors are not round, so that steps avoid special values. */
static const double STEP_GROWTH = 1.9, STEP_CUT = 0.37;
static const double EASY_DEFECT = 0.3; /* the step grows below this part of the largest defect */
static const double SHORTEST_STEP = 1e-8;
static const double REGULAR_STEP = 1e-4; /* a longer step is not yet closing in on a singularity */
static const double BLOW_UP = 20;        /* the growth of the slope that shows a fold or a pole */
static const double UNSCALED_SPEED = 1e30; /* only a state that leaves zero seems so fast */

/* This stands for the size of an equation whose terms are all 0. */
static const double ABSENT_SIZE = 1e-120;

static void list_functions(tc_batched_continuation *c, tc_arena *arena)
{
    const tc_tape *tape = &c->plan->steady;
    c->functions = TC_NEW(arena, const tc_node *, tape->length);
    for (int k = 1; c->functions && k < tape->length; k++)
        if (tc_has_features(tape->steps[k].op) && tape->steps[k].uses & TC_USES_STATE)
            c->functions[c->function_count++] = &tape->steps[k];
    c->arguments = tc_lanes_new(c->function_count, arena);
}

tc_batched_continuation *tc_batched_continuation_new(const tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    int n = model->states;
    assert(plan->in_lanes);
    tc_batched_continuation made = {.targets = tc_lanes_new(model->parameters, arena),
                                    .state = tc_lanes_new(n, arena),
                                    .plan = plan,
                                    .inputs = tc_lanes_new(model->block + model->parameters, arena),
                                    .steady = tc_lane_tape_new(&plan->steady, arena),
                                    .rows = tc_lanes_new(n * (n + 2), arena),
                                    .slope = tc_lanes_new(n, arena),
                                    .regular_slope = tc_lanes_new(n, arena),
                                    .weights = tc_lanes_new(n, arena),
                                    .inverse_scale = tc_lanes_new(n, arena)};
    list_functions(&made, arena);
    return arena->failed ? NULL : TC_COPY(arena, tc_batched_continuation, &made, 1);
}

static inline int states_of(const tc_batched_continuation *c)
{
    return c->plan->model->states;
}

static inline tc_lanes *row_of(const tc_batched_continuation *c, int i)
{
    return c->rows + i * (states_of(c) + 2);
}

static inline const double *new_slope_of(const tc_batched_continuation *c, int j)
{
    return row_of(c, j)[states_of(c) + 1].at;
}

/* After a solve: the largest scaled component of the correction, or of the slope. */
enum { CORRECTION, SLOPE };
static inline tc_lanes scaled_norm(const tc_batched_continuation *c, int which)
{
    tc_lanes norm = {{0}};
    for (int j = 0; j < states_of(c); j++) {
        const double *component = row_of(c, j)[states_of(c) + which].at;
        TC_EACH_LANE (l)
            norm.at[l] = tc_max_or_nan(norm.at[l], fabs(component[l]) * c->inverse_scale[j].at[l]);
    }
    return norm;
}

/* Equations are scaled as in tc_steady_evaluate. That of an absent species has no size. Its huge
 * weight makes it the pivot of its own column, so that the species stays at exactly zero. */
static inline void find_scales(tc_batched_continuation *c)
{
    const tc_model *model = c->plan->model;
    int n = model->states;
    tc_lane_tape_measure(&c->steady, n);
    for (int i = 0; i < n; i++) {
        TC_EACH_LANE (l) {
            c->weights[i].at[l] = tc_lane_size(&c->steady, i)->at[l];
            c->inverse_scale[i].at[l] = 0;
        }
    }
    for (int e = 0; e < model->entries; e++) {
        const double *value = tc_lane_output(&c->steady, n + e)->at;
        const double *x = tc_batched_point(c)[model->entry_list[e].column].at;
        double *size = c->weights[model->entry_list[e].row].at;
        TC_EACH_LANE (l)
            size[l] += fabs(value[l] * x[l]);
    }
    for (int i = 0; i < n; i++)
        TC_EACH_LANE (l) {
            double size = c->weights[i].at[l];
            c->weights[i].at[l] = 1 / (size + (size > 0 ? TC_UNDERFLOW_SCALE : ABSENT_SIZE));
        }
    for (int e = 0; e < model->entries; e++) {
        const double *value = tc_lane_output(&c->steady, n + e)->at;
        const double *weight = c->weights[model->entry_list[e].row].at;
        double *inverse_scale = c->inverse_scale[model->entry_list[e].column].at;
        TC_EACH_LANE (l)
            inverse_scale[l] = tc_max(inverse_scale[l], fabs(value[l]) * weight[l]);
    }
}

static inline void fill_rows(tc_batched_continuation *c, bool parameters_are_new, bool rescale)
{
    const tc_model *model = c->plan->model;
    int n = model->states;
    tc_lane_tape_run(&c->steady, parameters_are_new ? 1 : c->steady.tape->fixed, c->inputs);
    if (rescale)
        find_scales(c);
    for (int i = 0; i < n; i++) {
        tc_lanes *row = row_of(c, i);
        const double *f = tc_lane_output(&c->steady, i)->at;
        const double *drift = tc_lane_output(&c->steady, n + model->entries + i)->at;
        memset(row, 0, (size_t)n * sizeof *row);
        TC_EACH_LANE (l) {
            row[n].at[l] = -f[l] * c->weights[i].at[l];
            row[n + 1].at[l] = -drift[l] * c->weights[i].at[l];
        }
    }
    for (int e = 0; e < model->entries; e++) {
        const double *value = tc_lane_output(&c->steady, n + e)->at;
        const double *weight = c->weights[model->entry_list[e].row].at;
        double *sum = row_of(c, model->entry_list[e].row)[model->entry_list[e].column].at;
        TC_EACH_LANE (l)
            sum[l] += value[l] * weight[l];
    }
}

/* Newton's correction and the slope of the branch, at the trial point. */
static inline void solve(tc_batched_continuation *c, bool parameters_are_new)
{
    fill_rows(c, parameters_are_new, parameters_are_new);
    tc_lanes_solve(states_of(c), states_of(c) + 2, c->rows);
}

/* Puts the parameters at p(next_s), and the trial point on the tangent. */
static inline void predict(tc_batched_continuation *c)
{
    const tc_plan *plan = c->plan;
    for (int k = 0; k < plan->model->parameters; k++) {
        const double *direction = c->inputs[plan->model->block + k].at;
        if (plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[k].at[l] = c->targets[k].at[l] - (1 - c->next_s.at[l]) * direction[l];
    }
    for (int j = 0; j < states_of(c); j++) {
        double *trial = tc_batched_point(c)[j].at;
        TC_EACH_LANE (l)
            trial[l] = c->state[j].at[l] + (c->next_s.at[l] - c->s.at[l]) * c->slope[j].at[l];
    }
}

/* Newton's method, until each lane's correction is below its `tolerance` or stops shrinking. A lane
 * then rests with that correction pending, however long the others take. Gives its length. */
static inline tc_lanes correct(tc_batched_continuation *c, const tc_lanes *tolerance)
{
    tc_lanes allowed;
    TC_EACH_LANE (l)
        allowed.at[l] = LONGEST_MOVE;
    for (int k = 0;; k++) {
        solve(c, k == 0);
        tc_lanes length = scaled_norm(c, CORRECTION);
        int moving = 0;
        for (int l = 0; l < TC_LANES; l++) {
            bool moves = (length.at[l] > tolerance->at[l]) & (length.at[l] < allowed.at[l]);
            double next = CONTRACTION * length.at[l];
            allowed.at[l] = moves ? next : 0;
            moving += moves;
        }
        if (moving == 0 || k + 1 == ITERATIONS)
            return length;
        for (int j = 0; j < states_of(c); j++) {
            double *trial = tc_batched_point(c)[j].at;
            TC_EACH_LANE (l) {
                double step = tc_batched_correction(c, j)[l];
                trial[l] += allowed.at[l] > 0 ? step : 0;
            }
        }
    }
}

/* The defect of the trapezoidal rule, as a multiple of what is allowed, which is at least
 * `rounding`. */
static inline tc_lanes measure_defect(const tc_batched_continuation *c, double rounding)
{
    tc_lanes defect = {{0}};
    for (int j = 0; j < states_of(c); j++) {
        const double *trial = tc_batched_point(c)[j].at;
        TC_EACH_LANE (l) {
            double h = c->next_s.at[l] - c->s.at[l];
            double inverse_scale = c->inverse_scale[j].at[l];
            tc_hermite path = {c->state[j].at[l], h * c->slope[j].at[l],
                               trial[l] + tc_batched_correction(c, j)[l],
                               h * new_slope_of(c, j)[l]};
            double move = tc_max(fabs(path.s0), fabs(path.s1)) * inverse_scale;
            double allowed = LARGEST_DEFECT * (move + 0.01 * h * c->speed.at[l]) + rounding;
            defect.at[l] =
                tc_max_or_nan(defect.at[l], tc_hermite_defect(path) * inverse_scale / allowed);
        }
    }
    return defect;
}

/* A step must not pass over a whole period of a sine, or the switch of a sigmoid. */
static inline void forbid_leaps(const tc_batched_continuation *c, tc_lanes *defect)
{
    for (int k = 0; k < c->function_count; k++) {
        tc_op op = c->functions[k]->op;
        const double *before = c->arguments[k].at;
        const double *after = c->steady.registers[c->functions[k]->a].at;
        TC_EACH_LANE (l)
            defect->at[l] += tc_argument_leaps(op, before[l], after[l]) ? INFINITY : 0;
    }
}

/* `accepted` holds the length of each step that is accepted, and 0 for the others. */
static inline void accept_where(tc_batched_continuation *c, const tc_lanes *accepted)
{
    for (int j = 0; j < states_of(c); j++) {
        const double *trial = tc_batched_point(c)[j].at;
        TC_EACH_LANE (l) {
            double state[] = {c->state[j].at[l], trial[l] + tc_batched_correction(c, j)[l]};
            double slope[] = {c->slope[j].at[l], new_slope_of(c, j)[l]};
            c->state[j].at[l] = accepted->at[l] > 0 ? state[1] : state[0];
            c->slope[j].at[l] = accepted->at[l] > 0 ? slope[1] : slope[0];
            double regular = c->regular_slope[j].at[l];
            c->regular_slope[j].at[l] = accepted->at[l] > REGULAR_STEP ? slope[1] : regular;
        }
    }
    for (int k = 0; k < c->function_count; k++) {
        const double *after = c->steady.registers[c->functions[k]->a].at;
        TC_EACH_LANE (l) {
            double argument[] = {c->arguments[k].at[l], after[l]};
            c->arguments[k].at[l] = accepted->at[l] > 0 ? argument[1] : argument[0];
        }
    }
}

/* Steps that shrink to nothing show the end of the branch only if the slope has blown up
 * meanwhile. The scale alone may shrink too, where all the terms of an equation vanish at once. */
static inline tc_path_status path_status(const tc_batched_continuation *c, int l)
{
    if (c->s.at[l] == 1)
        return TC_PATH_COMPLETE;
    if (c->step_length.at[l] > SHORTEST_STEP)
        return TC_PATH_ACTIVE;
    double excess = 0;
    for (int j = 0; j < states_of(c); j++)
        excess += (fabs(c->slope[j].at[l]) - BLOW_UP * fabs(c->regular_slope[j].at[l])) *
                  c->inverse_scale[j].at[l];
    bool blows_up = excess > 1 && c->s.at[l] > REGULAR_STEP && c->s.at[l] < 1 - 0.1 * REGULAR_STEP;
    return blows_up ? TC_PATH_BRANCH_ENDS : TC_PATH_FAILED;
}

/* A long move must be nearly straight, or it could pass over a pair of folds. */
static inline bool control_step(tc_batched_continuation *c, int l, bool solved, double defect,
                                double speed)
{
    double h = c->next_s.at[l] - c->s.at[l];
    bool is_long = h * c->speed.at[l] > 1.1 * LONGEST_MOVE || h * speed > 1;
    if (!(solved && defect <= (is_long ? STRAIGHT : 1))) {
        c->step_length.at[l] = STEP_CUT * h;
        return false;
    }
    c->s.at[l] = c->next_s.at[l];
    c->speed.at[l] = speed;
    c->step_length.at[l] = (defect < EASY_DEFECT ? STEP_GROWTH : 1) * h;
    if (defect > 0.1 * STRAIGHT)
        c->step_length.at[l] = tc_min(c->step_length.at[l], LONGEST_MOVE / speed);
    return true;
}

/* Returns how many lanes are still active. */
TC_WIDE static int take_step(tc_batched_continuation *c)
{
    tc_lanes tolerance;
    tc_lanes accepted = {{0}};
    for (int l = 0; l < TC_LANES; l++) {
        bool active = c->paths[l] == TC_PATH_ACTIVE;
        double h = active ? c->step_length.at[l] : 0;
        c->next_s.at[l] = tc_min(c->s.at[l] + h, 1);
        tolerance.at[l] =
            c->next_s.at[l] == 1
                ? FINAL_TOLERANCE
                : PATH_TOLERANCE * tc_min(h * c->speed.at[l], LONGEST_MOVE) + LEAST_TOLERANCE;
        tolerance.at[l] = active ? tolerance.at[l] : INFINITY;
    }
    predict(c);
    tc_lanes length = correct(c, &tolerance);
    tc_lanes speed = scaled_norm(c, SLOPE);
    tc_lanes defect = measure_defect(c, DEFECT_ROUNDING);
    forbid_leaps(c, &defect);
    for (int l = 0; l < TC_LANES; l++) {
        double h = c->next_s.at[l] - c->s.at[l];
        if (c->paths[l] == TC_PATH_ACTIVE &&
            control_step(c, l, length.at[l] <= tolerance.at[l], defect.at[l], speed.at[l]))
            accepted.at[l] = h;
    }
    accept_where(c, &accepted);
    int active_lanes = 0;
    for (int l = 0; l < TC_LANES; l++) {
        if (c->paths[l] == TC_PATH_ACTIVE)
            c->paths[l] = path_status(c, l);
        active_lanes += c->paths[l] == TC_PATH_ACTIVE;
    }
    return active_lanes;
}

TC_WIDE static void start_paths(tc_batched_continuation *c)
{
    const tc_plan *plan = c->plan;
    for (int k = 0; k < plan->model->parameters; k++)
        if (plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[plan->model->block + k].at[l] = c->targets[k].at[l] - c->inputs[k].at[l];
    memcpy(tc_batched_point(c), c->state, (size_t)states_of(c) * sizeof *c->state);
    solve(c, true);
    for (int k = 0; k < c->function_count; k++)
        c->arguments[k] = c->steady.registers[c->functions[k]->a];
    c->s = (tc_lanes){{0}};
    c->speed = scaled_norm(c, SLOPE);
    for (int j = 0; j < states_of(c); j++)
        c->regular_slope[j] = c->slope[j] = row_of(c, j)[states_of(c) + SLOPE];
    for (int l = 0; l < TC_LANES; l++) {
        /* A state that leaves zero has no scale yet, and its speed means nothing. */
        c->speed.at[l] = c->speed.at[l] > UNSCALED_SPEED ? 0 : c->speed.at[l];
        c->step_length.at[l] = tc_min(1, LONGEST_MOVE / c->speed.at[l]);
        c->paths[l] = c->paths[l] == TC_PATH_COMPLETE ? path_status(c, l) : TC_PATH_FAILED;
    }
}

void tc_batched_follow_on(tc_batched_continuation *c)
{
    start_paths(c);
    for (int steps = 0; steps < MOST_STEPS && take_step(c) > 0; steps++)
        continue;
    for (int l = 0; l < TC_LANES; l++)
        if (c->paths[l] == TC_PATH_ACTIVE)
            c->paths[l] = TC_PATH_FAILED;
    for (int k = 0; k < c->plan->model->parameters; k++)
        if (c->plan->moves[k])
            c->inputs[k] = c->targets[k];
    memcpy(tc_batched_point(c), c->state, (size_t)states_of(c) * sizeof *c->state);
}

void tc_batched_follow(tc_batched_continuation *c, const double *parameters, const double *x,
                       int count)
{
    assert(count > 0 && count <= TC_LANES);
    for (int k = 0; k < c->plan->model->parameters; k++)
        if (c->plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[k].at[l] = parameters[k];
    for (int j = 0; j < states_of(c); j++)
        TC_EACH_LANE (l)
            c->state[j].at[l] = x[j];
    for (int l = 0; l < TC_LANES; l++)
        c->paths[l] = l < count ? TC_PATH_COMPLETE : TC_PATH_FAILED;
    tc_batched_follow_on(c);
}

/* Newton's method with no guard, since join_neighbours judges the result. The scales are found anew
 * after a long move. Gives the length of the last correction, which is left pending. */
static inline tc_lanes correct_freely(tc_batched_continuation *c)
{
    double longest = INFINITY;
    for (int k = 0;; k++) {
        fill_rows(c, k == 0, longest > LONGEST_MOVE);
        tc_lanes_solve(states_of(c), states_of(c) + 2, c->rows);
        tc_lanes length = scaled_norm(c, CORRECTION);
        longest = 0;
        for (int l = 0; l < TC_LANES && !isnan(length.at[l]); l++)
            longest = tc_max(longest, length.at[l]);
        if (longest <= FINAL_TOLERANCE || k + 1 == SAMPLE_ITERATIONS)
            return length;
        for (int j = 0; j < states_of(c); j++)
            TC_EACH_LANE (l)
                tc_batched_point(c)[j].at[l] += tc_batched_correction(c, j)[l];
    }
}

/* Gives each lane the value of the one before it. The first keeps its own. */
static inline void shift(tc_lanes *x)
{
    memmove(x->at + 1, x->at, (TC_LANES - 1) * sizeof *x->at);
}

/* Takes the way to each lane from the one before it as a step, and gives the defect of that. */
static inline tc_lanes join_neighbours(tc_batched_continuation *c, const double *x)
{
    c->s = c->next_s;
    shift(&c->s);
    c->speed = scaled_norm(c, SLOPE);
    for (int j = 0; j < states_of(c); j++) {
        TC_EACH_LANE (l)
            c->state[j].at[l] = tc_batched_point(c)[j].at[l] + tc_batched_correction(c, j)[l];
        c->slope[j] = row_of(c, j)[states_of(c) + SLOPE];
        shift(&c->state[j]);
        shift(&c->slope[j]);
        c->state[j].at[0] = x[j];
    }
    for (int k = 0; k < c->function_count; k++) {
        c->arguments[k] = c->steady.registers[c->functions[k]->a];
        shift(&c->arguments[k]);
    }
    tc_lanes defect = measure_defect(c, FINAL_TOLERANCE);
    forbid_leaps(c, &defect);
    return defect;
}

TC_WIDE static int sample(tc_batched_continuation *c, const double *x, const double *slope)
{
    for (int j = 0; j < states_of(c); j++)
        TC_EACH_LANE (l)
            tc_batched_point(c)[j].at[l] = x[j] + c->next_s.at[l] * slope[j];
    tc_lanes length = correct_freely(c);
    tc_lanes defect = join_neighbours(c, x);
    for (int j = 0; j < states_of(c); j++) {
        TC_EACH_LANE (l)
            c->state[j].at[l] = tc_batched_point(c)[j].at[l] += tc_batched_correction(c, j)[l];
        c->slope[j] = row_of(c, j)[states_of(c) + SLOPE];
    }
    int reached = 0;
    while (reached < TC_LANES && length.at[reached] <= FINAL_TOLERANCE && defect.at[reached] <= 1)
        reached++;
    return reached;
}

int tc_batched_sample(tc_batched_continuation *c, const double *parameters, const double *x,
                      const double *slope, int moving, const tc_lanes *offsets)
{
    const tc_model *model = c->plan->model;
    assert(offsets->at[0] == 0);
    for (int k = 0; k < model->parameters; k++) {
        if (!c->plan->moves[k])
            continue;
        double rate = k == moving;
        TC_EACH_LANE (l) {
            c->inputs[k].at[l] = parameters[k] + rate * offsets->at[l];
            c->inputs[model->block + k].at[l] = rate;
        }
    }
    c->next_s = *offsets;
    return sample(c, x, slope);
}

/* Newton's method on f / x has J - f / x on the diagonal. */
TC_WIDE static tc_lanes solve_deflated(tc_batched_continuation *c, const tc_lanes *deflated)
{
    int n = states_of(c);
    fill_rows(c, true, true);
    for (int j = 0; j < n; j++) {
        tc_lanes *row = row_of(c, j);
        const double *x = tc_batched_point(c)[j].at;
        for (int l = 0; l < TC_LANES; l++)
            if (deflated[j].at[l] > 0 && x[l] != 0)
                row[j].at[l] += row[n].at[l] / x[l];
    }
    tc_lanes_solve(n, n + 2, c->rows);
    return scaled_norm(c, CORRECTION);
}

tc_lanes tc_batched_solve(tc_batched_continuation *c, const tc_lanes *deflated)
{
    return solve_deflated(c, deflated);
}
