#include "sweep/fast/batched_continuation.h"

enum { MOST_STEPS = 300, ITERATIONS = 6 };

/* Lengths are measured in each state's own scale, and strides as parts of the way. */
static const double LONGEST_MOVE = 0.28; /* unless it is straight */
static const double MOST_BEND = 0.03;    /* the trapezoidal rule's defect over the move */
static const double STRAIGHT = 0.003;    /* as a part of that */
static const double SETTLED = 1e-9;      /* after a Newton step this short, only rounding is left */
static const double CALM = 1e-4;
static const double SHORTEST = 1e-8;

static void list_functions(tc_carrier *c, tc_arena *arena)
{
    const tc_tape *tape = &c->plan->steady;
    c->functions = TC_NEW(arena, const tc_node *, tape->length);
    for (int k = 1; c->functions && k < tape->length; k++)
        if (tc_has_features(tape->steps[k].op) && tape->steps[k].uses & TC_USES_STATE)
            c->functions[c->function_count++] = &tape->steps[k];
    c->arguments = tc_lanes_new(c->function_count, arena);
}

tc_carrier *tc_carrier_new(const tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    int n = model->states;
    tc_carrier made = {.targets = tc_lanes_new(model->parameters, arena),
                       .state = tc_lanes_new(n, arena),
                       .plan = plan,
                       .inputs = tc_lanes_new(model->block + model->parameters, arena),
                       .steady = tc_lane_tape_new(&plan->steady, arena),
                       .drift = tc_lane_tape_new(&plan->drift, arena),
                       .rows = tc_lanes_new(n * (n + 2), arena),
                       .slope = tc_lanes_new(n, arena),
                       .calm_slope = tc_lanes_new(n, arena),
                       .weights = tc_lanes_new(n, arena),
                       .fineness = tc_lanes_new(n, arena)};
    list_functions(&made, arena);
    return arena->failed ? NULL : TC_COPY(arena, tc_carrier, &made, 1);
}

static inline int states_of(const tc_carrier *c)
{
    return c->plan->model->states;
}

static inline tc_lanes *row_of(const tc_carrier *c, int i)
{
    return c->rows + i * (states_of(c) + 2);
}

static inline const double *new_slope_of(const tc_carrier *c, int j)
{
    return row_of(c, j)[states_of(c) + 1].at;
}

/* The equation of an absent species has no size. Its huge weight makes it the pivot of its own
 * column, so that the species stays at exactly zero. */
static inline void find_scales(tc_carrier *c)
{
    const tc_model *model = c->plan->model;
    int n = model->states;
    tc_lane_tape_measure(&c->steady, n);
    for (int i = 0; i < n; i++) {
        TC_EACH_LANE (l) {
            c->weights[i].at[l] = tc_lane_size(&c->steady, i)->at[l] + 1e-120;
            c->fineness[i].at[l] = 0;
        }
    }
    for (int e = 0; e < model->entries; e++) {
        const double *value = tc_lane_output(&c->steady, n + e)->at;
        const double *x = tc_carrier_point(c)[model->entry_list[e].column].at;
        double *size = c->weights[model->entry_list[e].row].at;
        TC_EACH_LANE (l)
            size[l] += fabs(value[l] * x[l]);
    }
    for (int i = 0; i < n; i++)
        TC_EACH_LANE (l)
            c->weights[i].at[l] = 1 / c->weights[i].at[l];
    for (int e = 0; e < model->entries; e++) {
        const double *value = tc_lane_output(&c->steady, n + e)->at;
        const double *weight = c->weights[model->entry_list[e].row].at;
        double *fineness = c->fineness[model->entry_list[e].column].at;
        TC_EACH_LANE (l)
            fineness[l] = tc_max(fineness[l], fabs(value[l]) * weight[l]);
    }
}

static inline void fill_rows(tc_carrier *c, bool parameters_are_new)
{
    const tc_model *model = c->plan->model;
    int n = model->states;
    tc_lane_tape_run(&c->steady, parameters_are_new ? 1 : c->steady.tape->fixed, c->inputs);
    tc_lane_tape_run(&c->drift, parameters_are_new ? 1 : c->drift.tape->fixed, c->inputs);
    if (parameters_are_new)
        find_scales(c);
    for (int i = 0; i < n; i++) {
        tc_lanes *row = row_of(c, i);
        const double *f = tc_lane_output(&c->steady, i)->at;
        const double *drift = tc_lane_output(&c->drift, i)->at;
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
static inline void solve(tc_carrier *c, bool parameters_are_new)
{
    fill_rows(c, parameters_are_new);
    tc_lanes_solve(states_of(c), states_of(c) + 2, c->rows);
}

/* Puts the parameters a part `aim` of the way, and the trial point on the tangent. */
static inline void predict(tc_carrier *c)
{
    const tc_plan *plan = c->plan;
    for (int k = 0; k < plan->model->parameters; k++) {
        const double *direction = c->inputs[plan->model->block + k].at;
        if (plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[k].at[l] = c->targets[k].at[l] - (1 - c->aim.at[l]) * direction[l];
    }
    for (int j = 0; j < states_of(c); j++) {
        double *trial = tc_carrier_point(c)[j].at;
        TC_EACH_LANE (l)
            trial[l] = c->state[j].at[l] + (c->aim.at[l] - c->done.at[l]) * c->slope[j].at[l];
    }
}

/* Newton's method, until each lane's correction is below its `tolerance` or stops shrinking. A lane
 * then rests with that correction pending, however long the others take. Gives its length. */
static inline tc_lanes correct(tc_carrier *c, const tc_lanes *tolerance)
{
    tc_lanes allowed;
    TC_EACH_LANE (l)
        allowed.at[l] = LONGEST_MOVE;
    for (int k = 0;; k++) {
        solve(c, k == 0);
        tc_lanes length = {{0}};
        for (int j = 0; j < states_of(c); j++)
            TC_EACH_LANE (l)
                length.at[l] = tc_worse(length.at[l], fabs(tc_carrier_correction(c, j)[l]) *
                                                          c->fineness[j].at[l]);
        int moving = 0;
        for (int l = 0; l < TC_LANES; l++) {
            bool moves = (length.at[l] > tolerance->at[l]) & (length.at[l] < allowed.at[l]);
            double next = 0.3 * length.at[l];
            allowed.at[l] = moves ? next : 0;
            moving += moves;
        }
        if (moving == 0 || k + 1 == ITERATIONS)
            return length;
        for (int j = 0; j < states_of(c); j++) {
            double *trial = tc_carrier_point(c)[j].at;
            TC_EACH_LANE (l) {
                double step = tc_carrier_correction(c, j)[l];
                trial[l] += allowed.at[l] > 0 ? step : 0;
            }
        }
    }
}

/* Two points lie on one branch if their slopes explain the way between them. Gives the defect over
 * what is allowed, and the new speed. */
static inline tc_lanes measure_bend(const tc_carrier *c, tc_lanes *speed)
{
    tc_lanes bend = {{0}};
    *speed = bend;
    for (int j = 0; j < states_of(c); j++) {
        const double *trial = tc_carrier_point(c)[j].at;
        TC_EACH_LANE (l) {
            double h = c->aim.at[l] - c->done.at[l];
            double fineness = c->fineness[j].at[l];
            tc_hermite path = {c->state[j].at[l], h * c->slope[j].at[l],
                               trial[l] + tc_carrier_correction(c, j)[l],
                               h * new_slope_of(c, j)[l]};
            double move = tc_max(fabs(path.s0), fabs(path.s1)) * fineness;
            double allowed = MOST_BEND * (move + 0.01 * h * c->speed.at[l]) + 1e-11;
            bend.at[l] = tc_worse(bend.at[l], tc_hermite_defect(path) * fineness / allowed);
            speed->at[l] = tc_worse(speed->at[l], fabs(new_slope_of(c, j)[l]) * fineness);
        }
    }
    return bend;
}

static inline void forbid_leaps(const tc_carrier *c, tc_lanes *bend)
{
    for (int k = 0; k < c->function_count; k++) {
        tc_op op = c->functions[k]->op;
        const double *before = c->arguments[k].at;
        const double *after = c->steady.registers[c->functions[k]->a].at;
        TC_EACH_LANE (l)
            bend->at[l] += tc_argument_leaps(op, before[l], after[l]) ? INFINITY : 0;
    }
}

/* `accepted` holds the stride of each step that is, and 0 for the others. */
static inline void accept_where(tc_carrier *c, const tc_lanes *accepted)
{
    for (int j = 0; j < states_of(c); j++) {
        const double *trial = tc_carrier_point(c)[j].at;
        TC_EACH_LANE (l) {
            double state[] = {c->state[j].at[l], trial[l] + tc_carrier_correction(c, j)[l]};
            double slope[] = {c->slope[j].at[l], new_slope_of(c, j)[l]};
            c->state[j].at[l] = accepted->at[l] > 0 ? state[1] : state[0];
            c->slope[j].at[l] = accepted->at[l] > 0 ? slope[1] : slope[0];
            double calm = c->calm_slope[j].at[l];
            c->calm_slope[j].at[l] = accepted->at[l] > CALM ? slope[1] : calm;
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

/* Strides that shrink to nothing show the end of the branch only if the slope has blown up
 * meanwhile. The scale alone may shrink too, where all the terms of an equation vanish at once. */
static inline tc_journey judge(const tc_carrier *c, int l)
{
    if (c->done.at[l] == 1)
        return TC_ARRIVED;
    if (c->stride.at[l] > SHORTEST)
        return TC_UNDER_WAY;
    double excess = 0;
    for (int j = 0; j < states_of(c); j++)
        excess +=
            (fabs(c->slope[j].at[l]) - 20 * fabs(c->calm_slope[j].at[l])) * c->fineness[j].at[l];
    bool racing = excess > 1 && c->done.at[l] > CALM && c->done.at[l] < 1 - 0.1 * CALM;
    return racing ? TC_BRANCH_ENDS : TC_GAVE_UP;
}

/* A long move must be nearly straight, or it could pass over a pair of folds. */
static inline bool weigh_step(tc_carrier *c, int l, bool solved, double bend, double speed)
{
    double h = c->aim.at[l] - c->done.at[l];
    bool is_long = h * c->speed.at[l] > 1.1 * LONGEST_MOVE || h * speed > 1;
    if (!(solved && bend <= (is_long ? STRAIGHT : 1))) {
        c->stride.at[l] = 0.37 * h;
        return false;
    }
    c->done.at[l] = c->aim.at[l];
    c->speed.at[l] = speed;
    c->stride.at[l] = (bend < 0.3 ? 1.9 : 1) * h;
    if (bend > 0.1 * STRAIGHT)
        c->stride.at[l] = tc_min(c->stride.at[l], LONGEST_MOVE / speed);
    return true;
}

/* Returns how many lanes are still under way. */
TC_WIDE static int take_step(tc_carrier *c)
{
    tc_lanes tolerance;
    tc_lanes speed;
    tc_lanes accepted = {{0}};
    for (int l = 0; l < TC_LANES; l++) {
        bool active = c->journeys[l] == TC_UNDER_WAY;
        double h = active ? c->stride.at[l] : 0;
        c->aim.at[l] = tc_min(c->done.at[l] + h, 1);
        tolerance.at[l] =
            c->aim.at[l] == 1 ? SETTLED : 1e-3 * tc_min(h * c->speed.at[l], LONGEST_MOVE) + 1e-13;
        tolerance.at[l] = active ? tolerance.at[l] : INFINITY;
    }
    predict(c);
    tc_lanes length = correct(c, &tolerance);
    tc_lanes bend = measure_bend(c, &speed);
    forbid_leaps(c, &bend);
    for (int l = 0; l < TC_LANES; l++) {
        double h = c->aim.at[l] - c->done.at[l];
        if (c->journeys[l] == TC_UNDER_WAY &&
            weigh_step(c, l, length.at[l] <= tolerance.at[l], bend.at[l], speed.at[l]))
            accepted.at[l] = h;
    }
    accept_where(c, &accepted);
    int under_way = 0;
    for (int l = 0; l < TC_LANES; l++) {
        if (c->journeys[l] == TC_UNDER_WAY)
            c->journeys[l] = judge(c, l);
        under_way += c->journeys[l] == TC_UNDER_WAY;
    }
    return under_way;
}

TC_WIDE static void set_out(tc_carrier *c)
{
    const tc_plan *plan = c->plan;
    for (int k = 0; k < plan->model->parameters; k++)
        if (plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[plan->model->block + k].at[l] = c->targets[k].at[l] - c->inputs[k].at[l];
    memcpy(tc_carrier_point(c), c->state, (size_t)states_of(c) * sizeof *c->state);
    solve(c, true);
    for (int k = 0; k < c->function_count; k++)
        c->arguments[k] = c->steady.registers[c->functions[k]->a];
    c->done = c->speed = (tc_lanes){{0}};
    for (int j = 0; j < states_of(c); j++) {
        TC_EACH_LANE (l) {
            c->calm_slope[j].at[l] = c->slope[j].at[l] = new_slope_of(c, j)[l];
            c->speed.at[l] =
                tc_worse(c->speed.at[l], fabs(c->slope[j].at[l]) * c->fineness[j].at[l]);
        }
    }
    for (int l = 0; l < TC_LANES; l++) {
        /* A state that leaves zero has no scale yet, and its speed means nothing. */
        c->speed.at[l] = c->speed.at[l] > 1e30 ? 0 : c->speed.at[l];
        c->stride.at[l] = tc_min(1, LONGEST_MOVE / c->speed.at[l]);
        c->journeys[l] = c->journeys[l] == TC_ARRIVED ? judge(c, l) : TC_GAVE_UP;
    }
}

void tc_carry_on(tc_carrier *c)
{
    set_out(c);
    for (int steps = 0; steps < MOST_STEPS && take_step(c) > 0; steps++)
        continue;
    for (int l = 0; l < TC_LANES; l++)
        if (c->journeys[l] == TC_UNDER_WAY)
            c->journeys[l] = TC_GAVE_UP;
    for (int k = 0; k < c->plan->model->parameters; k++)
        if (c->plan->moves[k])
            c->inputs[k] = c->targets[k];
    memcpy(tc_carrier_point(c), c->state, (size_t)states_of(c) * sizeof *c->state);
}

void tc_carry(tc_carrier *c, const double *parameters, const double *x, int count)
{
    for (int k = 0; k < c->plan->model->parameters; k++)
        if (c->plan->moves[k])
            TC_EACH_LANE (l)
                c->inputs[k].at[l] = parameters[k];
    for (int j = 0; j < states_of(c); j++)
        TC_EACH_LANE (l)
            c->state[j].at[l] = x[j];
    for (int l = 0; l < TC_LANES; l++)
        c->journeys[l] = l < count ? TC_ARRIVED : TC_GAVE_UP;
    tc_carry_on(c);
}

/* Newton's method on f / x has J - f / x on the diagonal. */
TC_WIDE static void solve_deflated(tc_carrier *c, const tc_lanes *deflated)
{
    int n = states_of(c);
    fill_rows(c, true);
    for (int j = 0; j < n; j++) {
        tc_lanes *row = row_of(c, j);
        const double *x = tc_carrier_point(c)[j].at;
        for (int l = 0; l < TC_LANES; l++)
            if (deflated[j].at[l] > 0 && x[l] != 0)
                row[j].at[l] += row[n].at[l] / x[l];
    }
    tc_lanes_solve(n, n + 2, c->rows);
}

void tc_carrier_solve(tc_carrier *c, const tc_lanes *deflated)
{
    solve_deflated(c, deflated);
}
