/* Each step of the typed equations is copied once for each point of the grid. A step under a
 * Laplacian is copied for the points just beyond the ends too. Equal formulas are one node, and so
 * share an added state. */
#include "model/lowering.h"

#include "model/jacobian.h"

typedef struct added_state {
    int left_side;
    int origin; /* the node that defines it, or the state whose derivative it is */
    const char *name;
} added_state;

typedef struct lowering {
    const tc_model *typed;
    const tc_grid *grid;
    tc_model *model;
    int shown; /* states, before the added ones */
    tc_graph graph;
    double *operands; /* registers of the typed operands; those of parameters alone hold */
    added_state *added;
    int added_capacity, argument_capacity;
    tc_context *context;
} lowering;

static double *run_operands(const tc_model *model, const double *parameters, tc_arena *arena)
{
    double *inputs = TC_NEW(arena, double, model->block);
    double *registers = TC_NEW(arena, double, model->operands.length);
    if (!inputs || !registers)
        return NULL;
    tc_vector_copy(model->parameters, parameters, inputs);
    tc_tape_run(&model->operands, inputs, registers);
    return registers;
}

static int operand_register(const tc_model *model, int term)
{
    return model->operands.outputs[model->term_list[term].first_operand];
}

tc_status tc_model_grid(tc_grid *grid, const tc_model *model, const double *parameters, int points,
                        tc_arena *arena)
{
    *grid = (tc_grid){.points = 1};
    for (int term = 1; term < model->terms; term++) {
        if (!model->term_list[term].op->spatial)
            continue;
        const double *registers = run_operands(model, parameters, arena);
        if (!registers)
            return TC_NO_MEMORY;
        double angle = model->boundary == TC_PERIODIC ? 2 * TC_PI : TC_PI;
        *grid =
            tc_grid_make(model->boundary, angle / registers[operand_register(model, term)], points);
        break;
    }
    return TC_OK;
}

static int argument_node(lowering *l, int state, int term)
{
    tc_model *m = l->model;
    int a = term == 0 && state < l->shown ? state : l->shown;
    while (a < m->arguments &&
           (m->argument_list[a].state != state || m->argument_list[a].term != term))
        a++;
    if (a == m->arguments) {
        if (!TC_RESERVE(l->context->arena, m->argument_list, l->argument_capacity, a + 1))
            return TC_ZERO;
        m->argument_list[m->arguments++] = (tc_argument){state, term};
    }
    return tc_graph_input(&l->graph, m->first_argument + a, TC_USES_STATE);
}

/* Returns the number of the state, which may have been added before. */
static int add_state(lowering *l, added_state state)
{
    int count = l->model->states - l->shown;
    for (int k = 0; k < count; k++)
        if (l->added[k].left_side == state.left_side && l->added[k].origin == state.origin)
            return l->shown + k;
    if (!TC_RESERVE(l->graph.arena, l->added, l->added_capacity, count + 1))
        return 0;
    l->added[count] = state;
    return l->model->states++;
}

/* The term without its delay, if that is 0. */
static int without_zero_delay(const lowering *l, int term)
{
    const tc_term *t = &l->typed->term_list[term];
    if (t->op != &tc_discrete_delay)
        return term;
    int delay = operand_register(l->typed, term);
    return delay < l->typed->operands.fixed && l->operands[delay] == 0 ? t->inner : term;
}

static int lower_argument(lowering *l, tc_argument typed, int point)
{
    int sign = 1;
    int state = typed.state * l->grid->points + tc_grid_reflect(l->grid, point, &sign);
    int term = without_zero_delay(l, typed.term);
    if (l->typed->term_list[term].op == &tc_derivative) {
        const char *name = l->typed->term_list[typed.term].text;
        state = add_state(l, (added_state){TC_CONSTRAINT, state, name});
        term = 0;
    }
    return tc_graph_binary(&l->graph, TC_OP_MULTIPLY, tc_graph_exact(&l->graph, sign),
                           argument_node(l, state, term));
}

static int lower_kernel(lowering *l, int term, int formula)
{
    const tc_node node = l->graph.nodes[formula];
    if (node.op == TC_OP_INPUT && node.uses == TC_USES_STATE) {
        tc_argument argument = l->model->argument_list[node.a - l->model->first_argument];
        if (argument.term == 0)
            return argument_node(l, argument.state, term);
    }
    const char *name =
        tc_arena_printf(l->context->arena, "the formula in %.200s", l->typed->term_list[term].text);
    return argument_node(l, add_state(l, (added_state){TC_DEFINED, formula, name}), term);
}

/* `images` are those of the tape's steps at this point, and `stride` further at the next. */
static int lower_step(lowering *l, tc_node step, int point, const int *images, int stride)
{
    const tc_model *typed = l->typed;
    if (step.op == TC_OP_INPUT && step.uses == TC_USES_STATE)
        return lower_argument(l, typed->argument_list[step.a - typed->first_argument], point);
    if (step.op == TC_OP_OPERATOR) {
        int term = tc_operator_term(&step);
        const tc_operator *op = typed->term_list[term].op;
        if (op == &tc_laplacian)
            return tc_grid_laplacian(l->grid, &l->graph, images + step.a, stride);
        if (op == &tc_space_mean)
            return tc_grid_mean(l->grid, &l->graph, images + step.a - point * stride, stride);
        return lower_kernel(l, term, images[step.a]);
    }
    if (tc_op_operands(step.op) > 0) {
        step.a = images[step.a];
        step.b = images[step.b];
    }
    return tc_graph_add(&l->graph, step);
}

static bool is_operator(const tc_model *model, const tc_node *step, const tc_operator *op)
{
    return step->op == TC_OP_OPERATOR && model->term_list[tc_operator_term(step)].op == op;
}

/* Marks the steps that a Laplacian reads beyond the ends. */
static tc_status mark_beyond(const lowering *l, const tc_tape *tape, bool *beyond)
{
    for (int k = tape->length - 1; k > 0; k--) {
        const tc_node *step = &tape->steps[k];
        bool is_laplacian = is_operator(l->typed, step, &tc_laplacian);
        if (is_laplacian && beyond[k])
            return TC_FAIL(l->context->error, TC_BAD_INPUT,
                           "%s: a Laplacian inside another cannot be simulated",
                           l->typed->source.path);
        if (tc_op_operands(step->op) > 0 && (beyond[k] || is_laplacian))
            beyond[step->a] = beyond[step->b] = true;
    }
    return TC_OK;
}

/* Leaves in nodes[k * points + p] output k at each point p below `points`. */
static tc_status lower_tape(lowering *l, const tc_tape *tape, int points, int *nodes)
{
    int reach = l->grid->reach;
    int stride = tape->length;
    int *images =
        TC_NEW(l->graph.arena, int, (size_t)(l->grid->points + 2 * reach) * (size_t)stride);
    bool *beyond = TC_NEW(l->graph.arena, bool, stride);
    if (!images || !beyond)
        return TC_NO_MEMORY;
    TC_TRY(mark_beyond(l, tape, beyond));
    images += reach * stride;
    for (int k = 0; k < stride && l->graph.status == TC_OK; k++)
        for (int p = -reach * beyond[k]; p < l->grid->points + reach * beyond[k]; p++)
            images[p * stride + k] = lower_step(l, tape->steps[k], p, images + p * stride, stride);
    for (int k = 0; k < tape->output_count; k++)
        for (int p = 0; p < points; p++)
            nodes[k * points + p] = images[p * stride + tape->outputs[k]];
    return l->graph.arena->failed ? TC_NO_MEMORY : l->graph.status;
}

/* A Caputo derivative of order 1 is the first derivative. */
static void describe_shown_state(lowering *l, int state)
{
    tc_model *m = l->model;
    int points = l->grid->points;
    const char *name = l->typed->state_names[state / points];
    int side = l->typed->left_sides[state / points];
    bool whole = side > 0 && l->operands[operand_register(l->typed, side)] == 1;
    m->left_sides[state] = whole ? TC_FIRST_DERIVATIVE : side;
    m->fractional |= m->left_sides[state] > 0;
    m->state_names[state] =
        points > 1 ? tc_arena_printf(l->context->arena, "%s[%d]", name, state % points + 1) : name;
}

/* `equations` has those of the shown states, and gets the others. */
static tc_status describe_states(lowering *l, int *equations)
{
    tc_model *m = l->model;
    m->left_sides = TC_NEW(l->context->arena, int, m->states);
    m->state_names = TC_NEW(l->context->arena, const char *, m->states);
    TC_TRY(tc_arena_status(l->context->arena));
    for (int i = 0; i < l->shown; i++)
        describe_shown_state(l, i);
    for (int i = l->shown; i < m->states; i++) {
        added_state state = l->added[i - l->shown];
        m->left_sides[i] = state.left_side;
        m->state_names[i] = state.name;
        equations[i] = state.origin;
        if (state.left_side == TC_DEFINED)
            continue;
        if (m->left_sides[state.origin] != TC_FIRST_DERIVATIVE)
            return TC_FAIL(
                l->context->error, TC_BAD_INPUT,
                "%s: %.200s cannot be simulated with no delay, since no equation gives it",
                m->source.path, state.name);
        equations[i] = tc_graph_binary(&l->graph, TC_OP_SUBTRACT, equations[state.origin],
                                       argument_node(l, i, 0));
    }
    return TC_OK;
}

static tc_status lower(lowering *l)
{
    const tc_model *typed = l->typed;
    tc_model *m = l->model;
    tc_arena *scratch = l->graph.arena;
    int capacity = 0;
    int *equations = NULL;
    int *operands = TC_NEW(scratch, int, typed->operand_count);
    if (!operands || !l->operands || !TC_RESERVE(scratch, equations, capacity, l->shown))
        return TC_NO_MEMORY;
    for (int i = 0; i < l->shown; i++)
        argument_node(l, i, 0);
    TC_TRY(tc_arena_status(l->context->arena));
    TC_TRY(lower_tape(l, &typed->equations, l->grid->points, equations));
    TC_TRY(lower_tape(l, &typed->operands, 1, operands));
    if (!TC_RESERVE(scratch, equations, capacity, m->states))
        return TC_NO_MEMORY;
    TC_TRY(describe_states(l, equations));
    m->block = m->first_argument + m->arguments;
    TC_TRY(tc_tape_compile(&m->rhs, &l->graph, equations, m->states, l->context->arena));
    return tc_jacobian_compile(m, &l->graph, equations, operands, l->context->arena);
}

static tc_status check_uniform_delays(const tc_model *model, tc_error *error)
{
    for (const tc_term *t = model->term_list; t < model->term_list + model->typed_terms; t++)
        if (t->state_dependent && model->boundary != TC_NO_DOMAIN)
            return TC_FAIL(error, TC_BAD_INPUT,
                           "%s:%d: the state-dependent %.200s cannot be simulated with diffusion",
                           model->source.path, t->line, t->text);
    return TC_OK;
}

tc_status tc_model_lower(tc_model *lowered, const tc_model *model, const double *parameters,
                         const tc_grid *grid, tc_context *context)
{
    TC_TRY(check_uniform_delays(model, context->error));
    tc_arena scratch = {0};
    *lowered = (tc_model){.source = model->source,
                          .states = model->states * grid->points,
                          .parameters = model->parameters,
                          .terms = model->typed_terms,
                          .parameter_names = model->parameter_names,
                          .term_list = model->term_list,
                          .operand_count = model->operand_count,
                          .boundary = model->boundary,
                          .autonomous = model->autonomous,
                          .has_corners = model->has_corners,
                          .first_argument = model->first_argument};
    lowering l = {.typed = model,
                  .grid = grid,
                  .model = lowered,
                  .shown = lowered->states,
                  .operands = run_operands(model, parameters, &scratch),
                  .context = context};
    tc_status status = tc_graph_init(&l.graph, &scratch);
    if (status == TC_OK)
        status = lower(&l);
    tc_arena_release(&scratch);
    if (status == TC_TOO_LARGE)
        tc_error_set(context->error,
                     "%s: on %d points the equations have over %d operations; lower --points",
                     model->source.path, grid->points, TC_MAX_NODES);
    return status;
}
