/* Partial evaluation of the model for one sweep: parameters that never change become constants,
 * and the tapes of the fast path are compiled from what is left. */
#include "sweep/plan.h"

#include "base/random.h"
#include "equilibrium/totals.h"
#include "model/expression/derive.h"
#include "model/terms.h"

enum { LONGEST_TAPE = 10000 }; /* a longer one is left to the general solver */

static const double NUDGE = 1e-3; /* of a parameter, to tell symmetry from coincidence */

const char *const tc_map_quantity_names[TC_DERIVED] = {"critical", "unstable", "abscissa",
                                                       "l1",       "omega",    "period"};

typedef struct specialization {
    const tc_plan *plan;
    tc_graph *graph;
} specialization;

/* At an equilibrium a delayed state is the state itself, and most parameters are just numbers. */
static int specialize_input(void *context, tc_node step)
{
    const tc_plan *plan = ((specialization *)context)->plan;
    tc_graph *graph = ((specialization *)context)->graph;
    const tc_model *model = plan->model;
    int input = step.a;
    if (input >= model->first_argument) {
        int state = model->argument_list[input - model->first_argument].state;
        return tc_graph_input(graph, model->first_argument + state, TC_USES_STATE);
    }
    if (input == model->parameters)
        return TC_ZERO;
    return plan->moves[input] ? tc_graph_input(graph, input, TC_USES_PARAMETER)
                              : tc_graph_exact(graph, plan->parameters[input]);
}

/* The expansion holds only for discrete delays, and along a scan only if that moves them at
 * constant rates. This is the one place where the fast path asks: all its methods for the roots
 * work from the expansion, and are not used without it. */
static bool expansion_serves(const tc_plan *plan, tc_arena *scratch)
{
    const tc_model *model = plan->model;
    if (plan->derived || !model->discrete || model->has_corners)
        return false;
    if (!tc_map_quantity_needs_scan(plan->quantity))
        return true;
    int *degrees = TC_NEW(scratch, int, tc_term_registers(model));
    return degrees && tc_term_degrees(model, plan->scan.parameter, degrees) <= 1;
}

/* The entries of the matrices on the base point's branch, or NULL. */
static double *entries_at(const tc_plan *plan, tc_steady *steady, const double *parameters,
                          tc_arena *scratch)
{
    const tc_model *model = plan->model;
    double *x = TC_COPY(scratch, double, plan->base_state, model->states);
    double *values = TC_NEW(scratch, double, model->entries);
    if (scratch->failed ||
        (parameters != plan->base_parameters &&
         tc_steady_follow(steady, plan->base_parameters, parameters, x, NULL) != TC_OK))
        return NULL;
    tc_steady_evaluate(steady, parameters, x);
    for (int e = 0; e < model->entries; e++)
        values[e] = steady->registers[model->jacobian.outputs[model->states + e]];
    return values;
}

/* By the symmetry that the base point keeps as the sweep's parameters move. */
static tc_splitting split(const tc_plan *plan, tc_block whole, tc_graph *graph)
{
    const tc_model *model = plan->model;
    tc_random random = {0};
    tc_steady *steady = tc_steady_new(model, graph->arena);
    double *nudged = TC_COPY(graph->arena, double, plan->base_parameters, model->parameters);
    if (graph->arena->failed)
        return (tc_splitting){0};
    for (int k = 0; k < model->parameters; k++)
        if (plan->moves[k])
            nudged[k] += tc_random_uniform(&random, 0, NUDGE) * (nudged[k] != 0 ? nudged[k] : 1);
    const double *first = entries_at(plan, steady, plan->base_parameters, graph->arena);
    const double *second = entries_at(plan, steady, nudged, graph->arena);
    return first && second ? tc_symmetry_split(whole, first, second, graph) : (tc_splitting){0};
}

/* The stability switches need plain powers of lambda, and only the abscissa never uses them. */
static tc_status expand(tc_plan *plan, tc_graph *graph, const int *entries, tc_arena *arena)
{
    const tc_model *model = plan->model;
    tc_block whole = {model->states, 1, model->entries, model->entry_list, entries};
    tc_splitting parts = split(plan, whole, graph);
    bool centred = plan->quantity == TC_ABSCISSA;
    if (parts.blocks > 0)
        TC_TRY(tc_determinant_expand(&plan->expansion, model, parts, centred, graph, arena));
    if (plan->expansion.factors > 0)
        return TC_OK;
    parts = (tc_splitting){.blocks = 1, .block_list = &whole};
    return tc_determinant_expand(&plan->expansion, model, parts, centred, graph, arena);
}

/* To the nodes of f and the entries, this adds those of the derivative of f. */
static tc_status compile_steady(tc_plan *plan, tc_graph *graph, const int *given, tc_arena *arena)
{
    const tc_model *model = plan->model;
    int count = model->states + model->entries;
    tc_tape rhs;
    tc_tape drift;
    TC_TRY(tc_tape_compile(&rhs, graph, given, model->states, graph->arena));
    TC_TRY(tc_tape_differentiate(&drift, &rhs, TC_USES_PARAMETER, model->block, graph->arena));
    int *nodes = TC_NEW(graph->arena, int, drift.length);
    int *outputs = TC_NEW(graph->arena, int, count + model->states);
    if (!nodes || !outputs)
        return TC_NO_MEMORY;
    memcpy(outputs, given, (size_t)count * sizeof *outputs);
    tc_tape_import(&drift, graph, nodes);
    for (int i = 0; i < model->states; i++)
        outputs[count++] = nodes[drift.outputs[i]];
    return tc_tape_compile(&plan->steady, graph, outputs, count, arena);
}

static tc_status compile(tc_plan *plan, tc_arena *scratch, tc_arena *arena)
{
    const tc_model *model = plan->model;
    tc_graph graph;
    TC_TRY(tc_graph_init(&graph, scratch));
    int *outputs = tc_tape_substitute(&model->jacobian, &graph, specialize_input,
                                      &(specialization){plan, &graph});
    if (!outputs)
        return TC_NO_MEMORY;
    TC_TRY(compile_steady(plan, &graph, outputs, arena));
    if (expansion_serves(plan, scratch))
        TC_TRY(expand(plan, &graph, outputs + model->states, arena));
    return tc_arena_status(scratch);
}

double tc_plan_scan_unit(const tc_plan *plan)
{
    assert(plan->scan.parameter >= 0);
    double from = plan->scan.from;
    double value = plan->base_parameters[plan->scan.parameter];
    double unit = value > from ? value - from : tc_max(fabs(value), fabs(from));
    return unit > 0 ? unit : 1;
}

/* Sets cannot share an equilibrium that moves with their delays, as it does if those hold part of
 * a conserved total. */
static tc_status find_moving(tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    tc_steady *steady = tc_steady_new(model, arena);
    plan->moves = TC_NEW(arena, bool, model->parameters);
    for (int k = 0; !arena->failed && k < model->parameters; k++) {
        plan->moves[k] =
            (plan->sets.varies[k] || k == plan->scan.parameter ||
             plan->parameters[k] != plan->base_parameters[k]) &&
            tc_equilibrium_moves_with(steady, plan->base_parameters, plan->base_state, k);
        if (plan->moves[k] && !tc_parameter_in_equations(model, k)) {
            plan->sets.run = 1;
            plan->sets.period = plan->sets.count;
        }
    }
    return tc_arena_status(arena);
}

tc_status tc_plan_prepare(tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    assert(tc_map_quantity_needs_scan(plan->quantity) == (plan->scan.parameter >= 0));
    TC_TRY(find_moving(plan, arena));
    plan->in_lanes =
        model->states <= TC_MOST_EXPANDED_STATES && model->jacobian.length <= LONGEST_TAPE;
    tc_arena scratch = {0};
    tc_status status = plan->in_lanes ? compile(plan, &scratch, arena) : TC_OK;
    tc_arena_release(&scratch);
    return status;
}
