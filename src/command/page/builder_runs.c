/* Which simulations the page shows. */
#include <stdlib.h>

#include "base/number.h"
#include "command/page/builder.h"
#include "command/page/sides.h"
#include "report/views/simulation/simulation.h"

enum { CHEAP_STEPS = 100000, FEWEST_PERIODS = 15 };

/* The caption goes on to say where the run settled. */
static void add_simulation(tc_page_builder *m, tc_page_part_name name, tc_section_run *part,
                           const char *caption)
{
    tc_page_part *shown = &m->page->parts[name];
    tc_arena *arena = m->job->context.arena;
    if (tc_page_builder_add(m, name, part, tc_arena_printf(arena, "%s.", caption)) == TC_OK)
        shown->caption = tc_arena_printf(arena, "%s: %s.", caption,
                                         tc_simulation_verdict(shown->result.data, arena));
}

/* Leaves the parameter's value in `value`. */
static tc_section_run *part_beside(tc_page_builder *m, double side, char value[TC_NUMBER_SIZE])
{
    tc_side chosen = tc_side_choose(&m->critical->crossings, side);
    snprintf(value, TC_NUMBER_SIZE, "%.14g", chosen.value);
    tc_section_run *part = tc_page_builder_at(m, "simulate", strtod(value, NULL));
    if (part && isfinite(chosen.until))
        tc_section_run_set(part, "until", "%.6g", chosen.until);
    return part;
}

static const tc_simulation *simulation_of(const tc_section_run *part)
{
    return &((const tc_simulation_report *)part->job.data)->simulation;
}

static bool returns_to_equilibrium(tc_page_builder *m, tc_section_run *part)
{
    if (!part || tc_page_builder_attempt(m, part) != TC_OK)
        return false;
    const double *end = simulation_of(part)->stats.summary.equilibrium;
    tc_job quiet = part->job;
    double *x = NULL;
    quiet.context = (tc_context){.arena = quiet.context.arena, .error = &(tc_error){""}};
    return end && tc_job_equilibrium(&quiet, quiet.parameters, &x) == TC_OK &&
           tc_same_state(quiet.model, end, x, simulation_of(part)->stats.peak);
}

/* The usual start may lie outside the basin of the equilibrium, as beside a subcritical point. Then
 * the figure is of a start close by, and the caption tells of both. */
static void add_below(tc_page_builder *m)
{
    static const char *const kicks[] = {"0.01", "0.0001"};
    tc_arena *arena = m->job->context.arena;
    char value[TC_NUMBER_SIZE];
    tc_section_run *usual = part_beside(m, -1, value);
    if (tc_page_builder_attempt(m, usual) == TC_BAD_INPUT)
        return; /* there is nothing below a delay of zero */
    tc_section_run *part = usual;
    bool returns = returns_to_equilibrium(m, part);
    for (int k = 0; k < 2 && !returns; k++) {
        if ((part = part_beside(m, -1, value)))
            tc_section_run_set(part, "kick", "%s", kicks[k]);
        returns = returns_to_equilibrium(m, part);
    }
    if (!returns)
        part = usual;
    add_simulation(m, TC_PAGE_BELOW, part,
                   tc_arena_printf(arena, "Below the critical value, at %s = %s", m->name, value));
    tc_page_part *shown = &m->page->parts[TC_PAGE_BELOW];
    if (part != usual && usual && usual->job.data)
        shown->caption =
            tc_arena_printf(arena, "%s It started close by; without --kick, %s.", shown->caption,
                            tc_simulation_verdict(usual->job.data, arena));
}

/* The stable orbits of a supercritical point may end soon after it: if a run fails, go closer. */
static void add_above(tc_page_builder *m)
{
    char value[TC_NUMBER_SIZE];
    tc_section_run *part = part_beside(m, 1, value);
    bool supercritical = m->crossing->form.criticality == TC_SUPERCRITICAL;
    for (int k = 1; k <= 2 && supercritical && tc_page_builder_attempt(m, part) != TC_OK; k++) {
        char closer_value[TC_NUMBER_SIZE];
        tc_section_run *closer = part_beside(m, pow(3, -k), closer_value);
        if (tc_page_builder_attempt(m, closer) == TC_OK) {
            part = closer;
            memcpy(value, closer_value, sizeof value);
        }
    }
    add_simulation(m, TC_PAGE_ABOVE, part,
                   tc_arena_printf(m->job->context.arena, "Above the critical value, at %s = %s",
                                   m->name, value));
}

static bool wants_longer(const tc_simulation *run)
{
    const tc_summary *s = &run->stats.summary;
    bool short_swing =
        s->behaviour == TC_BEHAVIOUR_SHRINKING && run->schedule.until < FEWEST_PERIODS * s->period;
    return (s->behaviour == TC_BEHAVIOUR_DRIFTING || short_swing) &&
           run->integrator.effort.steps < CHEAP_STEPS;
}

/* The default length knows only the delays and the fastest time scale. */
static void add_lone_simulation(tc_page_builder *m)
{
    tc_section_run *part = tc_page_builder_at(m, "simulate", NAN);
    for (int k = 0; k < 2 && part && tc_page_builder_attempt(m, part) == TC_OK &&
                    wants_longer(simulation_of(part));
         k++) {
        double until = 5 * simulation_of(part)->schedule.until;
        if ((part = tc_page_builder_at(m, "simulate", NAN)))
            tc_section_run_set(part, "until", "%.6g", until);
    }
    add_simulation(
        m, TC_PAGE_BELOW, part,
        "With no critical value to go either side of, one run at the model's parameters");
}

void tc_page_builder_add_runs(tc_page_builder *m)
{
    if (m->crossing) {
        add_below(m);
        add_above(m);
    } else {
        add_lone_simulation(m);
    }
}
