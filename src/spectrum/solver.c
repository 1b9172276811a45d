#include "spectrum/solver.h"

tc_solver *tc_solver_new(const tc_model *model, tc_arena *arena)
{
    tc_solver made = {model,
                      arena,
                      tc_steady_new(model, arena),
                      tc_linearization_new(model, arena),
                      tc_spectrum_new(model, arena),
                      tc_feasibility_new(model, arena)};
    return arena->failed ? NULL : TC_COPY(arena, tc_solver, &made, 1);
}

tc_status tc_solver_load(tc_solver *solver, const double *parameters, const double *x)
{
    tc_status status = tc_linearize(solver->steady, parameters, x, solver->system);
    if (status == TC_OK)
        tc_spectrum_load(solver->spectrum, solver->system);
    return status;
}

tc_status tc_solver_load_or_explain(tc_solver *solver, const double *parameters, const double *x,
                                    tc_context *context)
{
    return tc_linearize_explain(solver->steady, tc_solver_load(solver, parameters, x), context);
}

tc_status tc_equilibria_classify(tc_solver *solver, const double *parameters,
                                 tc_equilibria *equilibria)
{
    for (tc_equilibrium *e = equilibria->items; e && e < equilibria->items + equilibria->count;
         e++) {
        tc_stability stability;
        tc_status status = tc_solver_load(solver, parameters, e->state);
        if (status == TC_OK)
            status = tc_spectrum_stability(solver->spectrum, &stability);
        if (status == TC_NO_MEMORY)
            return status;
        e->unstable = status == TC_OK ? stability.unstable : -1;
        e->on_axis = status == TC_OK ? stability.on_axis : -1;
    }
    return TC_OK;
}
