/* The typed equations are copied step by step into a new graph. Where a step applies a kernel to a
 * formula, or reads a derivative or a moving delay, the copy reads a new variable w, whose equation
 * is 0 = formula - w. The derivative of a state has that state's right-hand side as its formula. */
#include "continuation/orbits/collocation/system.h"

#include "model/expression/derive.h"
#include "model/terms.h"

/* Stands for zero, at which a ratio such as S I / (S + I) would not be defined. */
static const double NEXT_TO_NOTHING = 0x1p-200;

enum { NO_TERM = -1 };

typedef struct builder {
    tc_orbit_system *system;
    tc_arena *arena, scratch;
    tc_graph graph;
    int *formulas; /* the node of each variable: its right-hand side, or what it stands for */
    int *guard_nodes;
    int *operand_nodes;
    int formula_capacity, argument_capacity, entry_capacity;
} builder;

tc_status tc_orbits_check_model(const tc_model *model, const char *who, tc_error *error)
{
    const char *path = model->source.path;
    if (model->boundary != TC_NO_DOMAIN)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s:%d: %s does not take a model with diffusion. Use simulate, or write the "
                       "model on a grid as an indexed network, u[1..N]",
                       path, model->source.domain.line, who);
    for (int k = 1; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        if (term->op == &tc_caputo_derivative || term->op == &tc_power_of_lambda)
            return TC_FAIL(error, TC_BAD_INPUT,
                           "%s:%d: %s does not take the %s %.200s: a solution that remembers all "
                           "its past is never exactly periodic. Use simulate",
                           path, term->line, who,
                           term->op == &tc_power_of_lambda ? "power" : "Caputo derivative",
                           term->text);
    }
    for (int a = 0; a < model->typed_arguments; a++) {
        tc_argument argument = model->argument_list[a];
        if (model->left_sides[argument.state] == TC_CONSTRAINT &&
            tc_term_count(model, argument.term, &tc_derivative) > 0)
            return TC_FAIL(error, TC_BAD_INPUT,
                           "%s:%d: %s does not take the derivative of %s, which a constraint gives",
                           path, model->term_list[argument.term].line, who,
                           model->state_names[argument.state]);
    }
    return TC_OK;
}

bool tc_orbits_can_hold_totals(const tc_model *model)
{
    for (int k = 1; k < model->typed_terms; k++)
        if (model->term_list[k].op->gain != TC_GAIN_ONE || model->term_list[k].state_dependent)
            return false;
    return model->source.constraint_count == 0;
}

static int apply(builder *b, tc_op op, int first, int second)
{
    return tc_graph_binary(&b->graph, op, first, second);
}

static int multiple(builder *b, double factor, int node)
{
    return apply(b, TC_OP_MULTIPLY, tc_graph_exact(&b->graph, factor), node);
}

static int argument_node(builder *b, int variable, int term)
{
    tc_orbit_system *s = b->system;
    int a = 0;
    while (a < s->arguments &&
           (s->argument_list[a].state != variable || s->argument_list[a].term != term))
        a++;
    if (!TC_RESERVE(b->arena, s->argument_list, b->argument_capacity, a + 1))
        return TC_ZERO;
    s->argument_list[a] = (tc_argument){variable, term};
    s->arguments += a == s->arguments;
    s->reads_term[term] = true;
    return tc_graph_input(&b->graph, s->first_argument + a, TC_USES_STATE);
}

static int new_variable(builder *b, int formula)
{
    tc_orbit_system *s = b->system;
    if (!TC_RESERVE(&b->scratch, b->formulas, b->formula_capacity, s->variables + 1))
        return 0;
    b->formulas[s->variables] = formula;
    return s->variables++;
}

/* Kernels on one formula share its variable. */
static int variable_of(builder *b, int formula)
{
    for (int j = b->system->model->states; j < b->system->variables; j++)
        if (b->formulas[j] == formula && formula != TC_ZERO)
            return j;
    return new_variable(b, formula);
}

/* Returns the input of its side. */
static int add_guard(builder *b, int node, tc_guard guard)
{
    tc_orbit_system *s = b->system;
    int k = 0;
    while (k < s->guards &&
           (b->guard_nodes[k] != node || s->guard_list[k].is_delay != guard.is_delay))
        k++;
    if (k == s->guards && s->first_side + k < s->first_argument) {
        b->guard_nodes[s->guards] = node;
        s->guard_list[s->guards++] = guard;
    }
    return tc_graph_input(&b->graph, s->first_side + k, TC_USES_TIME);
}

/* The formulas of the variables that this adds are filled in once the tapes have been copied. */
static int copy_argument(builder *b, tc_argument argument)
{
    tc_orbit_system *s = b->system;
    const tc_term *term = &s->model->term_list[argument.term];
    int variable = argument.state;
    if (tc_term_count(s->model, argument.term, &tc_derivative) > 0) {
        if (s->derivatives[variable] == 0)
            s->derivatives[variable] = new_variable(b, TC_ZERO);
        variable = s->derivatives[variable];
    }
    if (term->state_dependent && s->delay_variables[argument.term] == 0)
        s->delay_variables[argument.term] = new_variable(b, TC_ZERO);
    return argument_node(b, variable, term->op == &tc_derivative ? 0 : argument.term);
}

/* The operands of the step are nodes of the new graph. Sets *term to the one that it reads. */
static int copy_step(builder *b, tc_node step, int *term)
{
    const tc_model *model = b->system->model;
    if (step.op == TC_OP_INPUT && step.uses == TC_USES_STATE) {
        *term = model->argument_list[step.a - model->first_argument].term;
        return copy_argument(b, model->argument_list[step.a - model->first_argument]);
    }
    if (step.op == TC_OP_OPERATOR) {
        *term = tc_operator_term(&step);
        return argument_node(b, variable_of(b, step.a), *term);
    }
    if (step.op == TC_OP_STEP && b->graph.nodes[step.a].uses & TC_USES_STATE)
        return add_guard(b, step.a, (tc_guard){step.text, false});
    return tc_graph_add(&b->graph, step);
}

/* Gives the node of each output. Whatever the term `silent` reads is taken as zero. */
static void copy_tape(builder *b, const tc_tape *tape, int silent, int *outputs)
{
    int *nodes = TC_NEW(&b->scratch, int, tape->length);
    for (int k = 1; nodes && k < tape->length; k++) {
        tc_node step = tape->steps[k];
        int term = 0;
        if (tc_op_operands(step.op) > 0) {
            step.a = nodes[step.a];
            step.b = nodes[step.b];
        }
        nodes[k] = copy_step(b, step, &term);
        if (term == silent)
            nodes[k] = multiple(b, NEXT_TO_NOTHING, nodes[k]);
    }
    for (int k = 0; nodes && k < tape->output_count; k++)
        outputs[k] = nodes[tape->outputs[k]];
}

/* The mean lag of a kernel of mass 1 is a linear function of its operands. */
static int mean_lag(builder *b, const tc_term *term)
{
    int mean = TC_ZERO;
    for (int j = 0; j < term->op->operands; j++) {
        double unit[TC_MOST_OPERANDS] = {j == 0, j == 1};
        mean = apply(b, TC_OP_ADD, mean,
                     multiple(b, term->op->lags(unit, unit).mean,
                              b->operand_nodes[term->first_operand + j]));
    }
    return mean;
}

/* Over a period, the P of equilibrium/totals.h has the same mean as x + sum dk Gk. */
static void add_totals(builder *b, const tc_totals *totals)
{
    tc_orbit_system *s = b->system;
    const tc_model *model = s->model;
    int n = model->states;
    int *content = TC_NEW(&b->scratch, int, 2 * n);
    if (!content)
        return;
    int *without = content + n;
    for (int i = 0; i < n; i++)
        content[i] = argument_node(b, i, 0);
    for (int k = 1; k < model->typed_terms; k++) {
        copy_tape(b, &model->equations, k, without);
        for (int i = 0; i < n; i++) {
            if (without[i] == b->formulas[i])
                continue;
            int flux = apply(b, TC_OP_SUBTRACT, b->formulas[i], without[i]);
            content[i] = apply(b, TC_OP_ADD, content[i],
                               apply(b, TC_OP_MULTIPLY, mean_lag(b, &model->term_list[k]), flux));
        }
    }
    for (int m = 0; m < totals->count; m++) {
        int total = TC_ZERO;
        for (int i = 0; i < n; i++)
            total = apply(b, TC_OP_ADD, total, multiple(b, totals->laws[n * m + i], content[i]));
        s->total_variables[m] = new_variable(b, total);
        s->redundant_rows[m] = totals->rows[m];
    }
}

static void copy_model(builder *b, const tc_totals *totals)
{
    tc_orbit_system *s = b->system;
    const tc_model *model = s->model;
    int *equations = TC_NEW(&b->scratch, int, model->states);
    for (int i = 0; i < model->states; i++)
        argument_node(b, new_variable(b, TC_ZERO), 0);
    if (b->scratch.failed)
        return;
    copy_tape(b, &model->equations, NO_TERM, equations);
    copy_tape(b, &model->operands, NO_TERM, b->operand_nodes);
    for (int i = 0; i < model->states; i++)
        b->formulas[s->derivatives[i] > 0 ? s->derivatives[i] : i] = b->formulas[i] = equations[i];
    for (int k = 1; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        int *delay = &b->operand_nodes[term->first_operand];
        if (s->delay_variables[k] > 0) {
            b->formulas[s->delay_variables[k]] = *delay;
            add_guard(b, *delay, (tc_guard){term->text, true});
        }
        if (term->state_dependent)
            *delay = TC_ZERO;
    }
    if (totals->count > 0)
        add_totals(b, totals);
    for (int j = model->states; j < s->variables; j++)
        b->formulas[j] = apply(b, TC_OP_SUBTRACT, b->formulas[j], argument_node(b, j, 0));
}

/* Appends the nodes of the entries to the formulas. */
static void find_entries(builder *b)
{
    tc_orbit_system *s = b->system;
    tc_node_set used = {0};
    int *adjoints = TC_NEW(&b->scratch, int, b->graph.count);
    bool *in_piece = TC_NEW(&b->scratch, bool, b->graph.count);
    s->row_starts = TC_NEW(b->arena, int, s->variables + 1);
    for (int i = 0; adjoints && in_piece && s->row_starts && i < s->variables; i++) {
        tc_graph_gradient(&b->graph, b->formulas[i], &used, adjoints, in_piece);
        for (int k = 0; k < used.count; k++) {
            const tc_node *node = &b->graph.nodes[used.nodes[k]];
            if (node->op != TC_OP_INPUT || adjoints[used.nodes[k]] == TC_ZERO)
                continue;
            if (!TC_RESERVE(b->arena, s->entry_list, b->entry_capacity, s->entries + 1) ||
                !TC_RESERVE(&b->scratch, b->formulas, b->formula_capacity,
                            s->variables + s->entries + 1))
                return;
            int a = node->a - s->first_argument;
            tc_argument read = s->argument_list[a];
            b->formulas[s->variables + s->entries] = adjoints[used.nodes[k]];
            s->entry_list[s->entries++] =
                (tc_entry){.row = i, .column = read.state, .term = read.term, .argument = a};
            s->is_neutral |= read.term > 0 && !tc_is_kernel(s->model, read.term) &&
                             !tc_is_differential(s, i) && !tc_is_differential(s, read.state);
        }
        s->row_starts[i + 1] = s->entries;
    }
}

static tc_status compile_tapes(builder *b)
{
    tc_orbit_system *s = b->system;
    const tc_graph *graph = &b->graph;
    int *watched = TC_NEW(&b->scratch, int, s->variables + s->guards);
    if (b->scratch.failed || b->arena->failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < s->variables + s->guards; k++)
        watched[k] = k < s->variables ? b->formulas[k] : b->guard_nodes[k - s->variables];
    s->block = s->first_argument + s->arguments;
    TC_TRY(tc_tape_compile(&s->values, graph, b->formulas, s->variables, b->arena));
    TC_TRY(tc_tape_compile(&s->jacobian, graph, b->formulas, s->variables + s->entries, b->arena));
    TC_TRY(tc_tape_compile(&s->watched, graph, watched, s->variables + s->guards, b->arena));
    TC_TRY(
        tc_tape_compile(&s->constants, graph, b->operand_nodes, s->model->operand_count, b->arena));
    TC_TRY(tc_tape_differentiate(&s->variation, &s->values, TC_USES_PARAMETER, s->block, b->arena));
    TC_TRY(tc_tape_differentiate(&s->constant_rates, &s->constants, TC_USES_PARAMETER, s->block,
                                 b->arena));
    const tc_tape *tapes[] = {&s->jacobian, &s->watched, &s->variation, &s->constants,
                              &s->constant_rates};
    for (size_t k = 0; k < sizeof tapes / sizeof(tc_tape *); k++)
        if (tapes[k]->length > s->longest_tape)
            s->longest_tape = tapes[k]->length;
    return TC_OK;
}

static int count_steps(const tc_tape *tape)
{
    int count = 0;
    for (int k = 0; k < tape->length; k++)
        count += tape->steps[k].op == TC_OP_STEP;
    return count;
}

static tc_status build(builder *b, const tc_model *model, const tc_totals *totals)
{
    int copies = totals->count > 0 ? model->typed_terms : 1;
    int most_guards =
        copies * count_steps(&model->equations) + count_steps(&model->operands) + model->terms;
    *b->system = (tc_orbit_system){
        .model = model,
        .first_side = model->parameters + 1,
        .first_argument = model->parameters + 1 + most_guards,
        .guard_list = TC_NEW(b->arena, tc_guard, most_guards),
        .derivatives = TC_NEW(b->arena, int, model->states),
        .delay_variables = TC_NEW(b->arena, int, model->terms),
        .reads_term = TC_NEW(b->arena, bool, model->terms),
        .totals = totals->count,
        .laws = TC_COPY(b->arena, double, totals->laws, totals->count * model->states),
        .total_variables = TC_NEW(b->arena, int, totals->count),
        .redundant_rows = TC_NEW(b->arena, int, totals->count)};
    b->guard_nodes = TC_NEW(&b->scratch, int, most_guards);
    b->operand_nodes = TC_NEW(&b->scratch, int, model->operand_count);
    if (tc_graph_init(&b->graph, &b->scratch) != TC_OK || b->scratch.failed || b->arena->failed)
        return TC_NO_MEMORY;
    copy_model(b, totals);
    if (b->scratch.failed || b->arena->failed)
        return TC_NO_MEMORY;
    find_entries(b);
    return compile_tapes(b);
}

tc_status tc_orbit_system_init(tc_orbit_system *system, const tc_model *model,
                               const tc_totals *totals, tc_arena *arena)
{
    assert(model->autonomous && tc_orbits_check_model(model, "", NULL) == TC_OK);
    assert(totals->count == 0 || tc_orbits_can_hold_totals(model));
    builder b = {.system = system, .arena = arena};
    tc_status status = build(&b, model, totals);
    tc_arena_release(&b.scratch);
    return status;
}

/* A guard's formula precedes every use of its side, but not the input itself, which may stand
 * anywhere in the tape. So the marks are carried down again whenever a new guard counts. */
void tc_orbit_system_mark_guards(const tc_orbit_system *s, const double *registers, bool *needed,
                                 bool *counts)
{
    const tc_tape *tape = &s->watched;
    memset(needed, 0, (size_t)tape->length * sizeof *needed);
    for (int i = 0; i < s->variables; i++)
        needed[tape->outputs[i]] = true;
    for (int g = 0; g < s->guards; g++)
        counts[g] = s->guard_list[g].is_delay;
    for (bool changed = true; changed;) {
        changed = false;
        for (int k = tape->length - 1; k > 0; k--) {
            const tc_node *step = &tape->steps[k];
            int g = step->a - s->first_side;
            if (needed[k] && tc_op_operands(step->op) > 0) {
                needed[step->a] = true;
                needed[step->b] |= step->op != TC_OP_SCALE || registers[step->a] != 0;
            } else if (needed[k] && step->op == TC_OP_INPUT && step->uses == TC_USES_TIME &&
                       !counts[g]) {
                changed = counts[g] = needed[tape->outputs[s->variables + g]] = true;
            }
        }
    }
}
