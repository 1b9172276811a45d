/* What to scan when the user does not say. */
#include "hopf/critical.h"

int tc_default_scan_parameter(const tc_model *model, const double *parameters, tc_arena *arena)
{
    const tc_tape *tape = &model->delays;
    double *registers = TC_NEW(arena, double, tape->length);
    int *degrees = TC_NEW(arena, int, tape->length);
    if (!registers || !degrees)
        return -1;
    tc_tape_run(tape, parameters, registers);
    int best = -1;
    double longest = -1;
    for (int parameter = 0; parameter < model->parameters; parameter++) {
        if (!tc_tape_reads(tape, parameter))
            continue;
        tc_tape_degrees(tape, parameter, degrees);
        for (int k = 1; k < model->terms; k++) {
            /* Of a + b, or of a * b, prefer the larger; and a parameter to its square. */
            int degree = degrees[tape->outputs[k]];
            double length = (registers[tape->outputs[k]] + 1e-6 * fabs(parameters[parameter])) /
                            (degree == 1 ? 1 : 1e6);
            if (degree > 0 && length > longest) {
                longest = length;
                best = parameter;
            }
        }
    }
    return best;
}

tc_scan tc_default_scan(const tc_model *model, const double *parameters, tc_arena *arena)
{
    tc_scan scan = {tc_default_scan_parameter(model, parameters, arena), 0, NAN};
    double *at_zero = TC_COPY(arena, double, parameters, model->parameters);
    if (scan.parameter < 0 || !at_zero)
        return scan;
    at_zero[scan.parameter] = 0;
    if (tc_model_check_delays(model, at_zero, NULL) != TC_OK)
        scan.from = parameters[scan.parameter];
    return scan;
}

/* The next of 1, 2, 5, 10, ... */
static double round_up(double x)
{
    double decade = pow(10, floor(log10(x)));
    double digit = x / decade;
    if (digit <= 2)
        return (digit <= 1 ? 1 : 2) * decade;
    return (digit <= 5 ? 5 : 10) * decade;
}

/* The first rung of the earliest ladder, and half the way to its second; 0 if there is none. */
static double past_first_rung(const tc_ladder *ladder)
{
    double earliest = INFINITY;
    for (int k = 0; k < ladder->frequencies->count; k++) {
        tc_frequency f = ladder->frequencies->items[k];
        earliest = tc_min(earliest, (f.phase + (f.phase < 0 ? 3 : 1) * TC_PI) / f.omega);
    }
    return isfinite(earliest) ? ladder->origin + earliest / ladder->rate : 0;
}

/* Ten times the time in which the delayed terms act. */
static double feedback_time(tc_solver *solver, const double *parameters, const double *x)
{
    if (tc_solver_load(solver, parameters, x) != TC_OK)
        return 0;
    const tc_characteristic *delta = solver->spectrum->delta;
    double strongest = 0;
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++)
        if (c->term > 0)
            strongest = tc_max(strongest, fabs(c->value));
    return strongest > 0 ? 10 / strongest : 0;
}

double tc_default_scan_end(tc_solver *solver, const double *parameters, const double *x,
                           int parameter, double current)
{
    tc_ladder *ladder = tc_ladder_new(solver);
    double end = 0;
    if (ladder && tc_ladder_prepare(ladder, parameters, parameter, x) == TC_OK)
        end = past_first_rung(ladder);
    if (end == 0)
        end = tc_max(feedback_time(solver, parameters, x), 4 * current);
    end = tc_max(end, 1.5 * current);
    return end > 0 ? round_up(end) : 10;
}
