#include "continuation/orbits/simulated_cycle.h"

/* The runs go from a part of the length that `simulate` would choose to a multiple of it, each so
 * much longer than the last. */
static const double SHORTEST_RUN = 1.0 / 16;
static const double LONGEST_RUN = 64;
static const double LENGTHENING = 4;

enum { DEGREE = TC_PIECE_TERMS - 1 };

static tc_status ignore_row(void *user, const double *row)
{
    (void)user;
    (void)row;
    return TC_OK;
}

/* Takes one more step, and makes it the next interval of the cycle. */
static tc_status add_step(tc_integrator *integrator, double start, tc_simulated_cycle *cycle,
                          int *capacity, tc_arena *arena)
{
    tc_mesh *mesh = &cycle->mesh;
    double from = integrator->stepper.time;
    TC_TRY(tc_integrator_step(integrator));
    double length = integrator->stepper.time - from;
    if (!(length > 0))
        return TC_OK;
    int used = tc_mesh_points(mesh) * mesh->states;
    if (!TC_RESERVE(arena, mesh->breaks, mesh->capacity, mesh->intervals + 2) ||
        !TC_RESERVE(arena, cycle->states, *capacity, used + DEGREE * mesh->states))
        return TC_NO_MEMORY;
    mesh->breaks[++mesh->intervals] = (from + length - start) / cycle->period;
    for (int r = 1; r <= DEGREE; r++)
        for (int j = 0; j < mesh->states; j++)
            cycle->states[used++] = tc_piece_value(tc_integrator_piece(integrator), j,
                                                   from + length * mesh->basis.nodes[r]);
    return TC_OK;
}

static tc_status record_period(tc_simulation *run, int n, tc_simulated_cycle *cycle,
                               tc_arena *arena)
{
    tc_integrator *integrator = &run->integrator;
    double start = integrator->stepper.time;
    int capacity = 0;
    *cycle = (tc_simulated_cycle){.period = run->stats.summary.period,
                                  .mesh = tc_mesh_new(n, DEGREE),
                                  .mean = TC_NEW(arena, double, n),
                                  .min = TC_NEW(arena, double, n),
                                  .max = TC_NEW(arena, double, n)};
    TC_TRY(tc_arena_status(arena));
    integrator->goal = start + cycle->period;
    while (integrator->stepper.time < integrator->goal)
        TC_TRY(add_step(integrator, start, cycle, &capacity, arena));
    cycle->mesh.breaks[cycle->mesh.intervals] = 1;
    for (int j = 0; j < n; j++) {
        for (int point = 0; point < tc_mesh_points(&cycle->mesh); point++) {
            if (run->stats.summary.trends[j] == TC_TREND_DYING)
                cycle->states[point * n + j] = 0;
            cycle->mean[j] += tc_mesh_weight(&cycle->mesh, point) * cycle->states[point * n + j];
        }
        tc_mesh_extremes(&cycle->mesh, cycle->states, j, &cycle->min[j], &cycle->max[j]);
    }
    return TC_OK;
}

static bool is_at_rest(tc_behaviour behaviour)
{
    return behaviour == TC_BEHAVIOUR_EQUILIBRIUM || behaviour == TC_BEHAVIOUR_STEADY;
}

static tc_status explain(tc_behaviour behaviour, double until, tc_error *error)
{
    if (is_at_rest(behaviour))
        return TC_FAIL(error, TC_NO_CONVERGENCE,
                       "the simulation comes to rest, and has no cycle to start from. Choose other "
                       "parameters with --set, or another start with --history");
    if (behaviour == TC_BEHAVIOUR_IRREGULAR)
        return TC_FAIL(error, TC_NO_CONVERGENCE,
                       "the simulation is still irregular at t = %g, and has no cycle to start "
                       "from. Choose other parameters with --set, or try a longer --until",
                       until);
    return TC_FAIL(error, TC_NO_CONVERGENCE,
                   "the simulation has not settled on a cycle by t = %g; try a longer --until, or "
                   "see what it does with simulate",
                   until);
}

tc_status tc_simulate_cycle(tc_history *history, double until, tc_accuracy accuracy,
                            tc_solver *solver, tc_progress progress, tc_simulated_cycle *cycle,
                            tc_context *context)
{
    tc_simulation *run = TC_NEW(context->arena, tc_simulation, 1);
    int notes = context->note_count;
    TC_TRY(run ? tc_simulation_init(run, history, (tc_schedule){0, until, until}, accuracy, NULL,
                                    context)
               : TC_NO_MEMORY);
    double usual = run->schedule.until;
    double last = isnan(until) ? LONGEST_RUN * usual : until;
    until = isnan(until) ? SHORTEST_RUN * usual : until;
    while (true) {
        TC_TRY(tc_simulation_init(run, history, (tc_schedule){0, until, until}, accuracy, NULL,
                                  context));
        TC_TRY(tc_simulation_run(run, solver, (tc_row_sink){ignore_row, NULL}, progress));
        context->note_count = notes; /* they are about rows and transients */
        tc_behaviour behaviour = run->stats.summary.behaviour;
        if (behaviour == TC_BEHAVIOUR_PERIODIC)
            return record_period(run, history->typed->states, cycle, context->arena);
        if (until >= last || (is_at_rest(behaviour) && until >= usual))
            return explain(behaviour, until, context->error);
        until *= LENGTHENING;
    }
}
