/* Which simulations the page shows. */
#include <stdlib.h>

#include "base/number.h"
#include "command/page/builder.h"
#include "command/page/sides.h"
#include "report/views/simulation/simulation.h"

enum {
    RETRIES = 2,          /* of a run that does not show what it should */
    CLOSER_BY = 3,        /* a retry above the critical value is this many times closer to it */
    LONGER_BY = 5,        /* a retry of a run that has not settled is this many times longer, */
    CHEAP_STEPS = 100000, /* unless it has taken this many steps already */
    SHOWN_GROWTH = 100,   /* a run that escapes is drawn until it has grown this many times */
};

static const tc_simulation *simulation_of(const tc_section_run *section)
{
    return &((const tc_simulation_report *)section->job.data)->simulation;
}

static double size_in_bin(const tc_plot_samples *samples, int bin)
{
    double size = 0;
    for (int curve = 0; curve < samples->quantities.curves; curve++) {
        tc_extent extent = samples->bins[curve * TC_PLOT_BINS + bin];
        size = fmax(size, fmax(extent.max, -extent.min));
    }
    return size;
}

/* When a run that goes far beyond it, and never settles, first reaches SHOWN_GROWTH times its size
 * at the start. NaN for any other run. */
static double time_of_escape(const tc_simulation *run)
{
    const tc_plot_samples *samples = &run->samples;
    tc_behaviour behaviour = run->stats.summary.behaviour;
    if (!samples->bins || (behaviour != TC_BEHAVIOUR_FAILED && behaviour != TC_BEHAVIOUR_GROWING &&
                           behaviour != TC_BEHAVIOUR_DRIFTING))
        return NAN;
    double limit = SHOWN_GROWTH * size_in_bin(samples, 0);
    int first = 0;
    for (int bin = 1; limit > 0 && bin < TC_PLOT_BINS; bin++) {
        double size = size_in_bin(samples, bin);
        first = first == 0 && size > limit ? bin : first;
        if (size > SHOWN_GROWTH * limit)
            return samples->from + first * (samples->to - samples->from) / TC_PLOT_BINS;
    }
    return NAN;
}

/* The same run, up to an earlier time. */
static tc_section_run *shortened(tc_page_builder *builder, const tc_section_run *whole,
                                 double until)
{
    tc_section_run *section = tc_section_run_new(builder, &tc_command_simulate);
    const tc_settings *settings = &whole->options.settings;
    for (int k = section->options.settings.count; k < settings->count; k++)
        if (strcmp(settings->items[k].name, "until") != 0)
            tc_section_run_set(section, settings->items[k].name, "%s", settings->items[k].text);
    tc_section_run_set(section, "until", "%.6g", until);
    return section;
}

/* The caption goes on to say where the run settled. Of a run that escapes, only the start is drawn,
 * since the rest would flatten it. */
static void add_simulation(tc_page_builder *builder, tc_page_section_name name,
                           tc_section_run *section, const char *caption)
{
    tc_arena *arena = builder->job->context.arena;
    bool sound = tc_section_run_execute(builder, section) == TC_OK;
    double escape = section->job.data ? time_of_escape(simulation_of(section)) : NAN;
    const char *failure = section->error.message;
    if (sound)
        caption = tc_arena_printf(arena, "%s: %s", caption,
                                  tc_simulation_verdict(section->job.data, arena));
    if (!isnan(escape)) {
        section = shortened(builder, section, escape);
        caption = tc_arena_printf(arena,
                                  "%s. The figure stops at t = %.6g, before the run passes %d "
                                  "times its first size",
                                  caption, escape, SHOWN_GROWTH);
    }
    tc_page_builder_add(builder, name, section, tc_arena_printf(arena, "%s.", caption));
    if (!sound && !isnan(escape))
        tc_page_builder_fail(builder, name, section, failure);
}

static tc_section_run *section_beside(tc_page_builder *builder, double side)
{
    tc_side chosen = tc_side_choose(&builder->critical->crossings, side);
    char value[TC_NUMBER_SIZE];
    snprintf(value, sizeof value, "%.14g", chosen.value);
    tc_section_run *section = tc_section_run_at(builder, &tc_command_simulate, strtod(value, NULL));
    if (isfinite(chosen.until))
        tc_section_run_set(section, "until", "%.6g", chosen.until);
    return section;
}

static bool returns_to_equilibrium(tc_page_builder *builder, tc_section_run *section)
{
    if (tc_section_run_execute(builder, section) != TC_OK)
        return false;
    const double *end = simulation_of(section)->stats.summary.equilibrium;
    tc_job quiet = section->job;
    double *x = NULL;
    quiet.context = (tc_context){.arena = quiet.context.arena, .error = &(tc_error){""}};
    return end && tc_job_equilibrium(&quiet, quiet.parameters, &x) == TC_OK &&
           tc_same_state(quiet.model, end, x, simulation_of(section)->stats.peak);
}

/* The usual start may lie outside the basin of the equilibrium, as beside a subcritical point. Then
 * the figure is of a start close by, and the caption tells of both. */
static void add_below(tc_page_builder *builder)
{
    static const char *const kicks[RETRIES] = {"0.01", "0.0001"};
    tc_arena *arena = builder->job->context.arena;
    tc_section_run *usual = section_beside(builder, -1);
    if (tc_section_run_execute(builder, usual) == TC_BAD_INPUT)
        return; /* there is nothing below a delay of zero */
    tc_section_run *section = usual;
    bool returns = returns_to_equilibrium(builder, section);
    for (int k = 0; k < RETRIES && !returns; k++) {
        section = section_beside(builder, -1);
        tc_section_run_set(section, "kick", "%s", kicks[k]);
        returns = returns_to_equilibrium(builder, section);
    }
    if (!returns)
        section = usual;
    add_simulation(builder, TC_PAGE_BELOW, section,
                   tc_arena_printf(arena, "Below the critical value, at %s = %.14g",
                                   builder->critical->parameter, section->value));
    tc_page_section *shown = &builder->page->sections[TC_PAGE_BELOW];
    if (section != usual && usual->job.data)
        shown->caption =
            tc_arena_printf(arena, "%s It started close by; without --kick, %s.", shown->caption,
                            tc_simulation_verdict(usual->job.data, arena));
}

/* Whether the run fails, or a state grows with no oscillation. */
static bool runs_away(tc_page_builder *builder, tc_section_run *section)
{
    if (tc_section_run_execute(builder, section) != TC_OK)
        return true;
    const tc_statistics *stats = &simulation_of(section)->stats;
    bool grows = false;
    for (int i = 0; i < stats->states; i++)
        grows |= stats->summary.trends[i] == TC_TREND_GROWING;
    return grows && stats->summary.behaviour == TC_BEHAVIOUR_DRIFTING;
}

/* The stable orbits of a supercritical point may end soon after it: if a run runs away, go closer.
 */
static void add_above(tc_page_builder *builder)
{
    tc_section_run *section = section_beside(builder, 1);
    bool supercritical = builder->crossing->form.criticality == TC_SUPERCRITICAL;
    for (int k = 1; k <= RETRIES && supercritical && runs_away(builder, section); k++) {
        tc_section_run *closer = section_beside(builder, pow(CLOSER_BY, -k));
        if (!runs_away(builder, closer))
            section = closer;
    }
    add_simulation(builder, TC_PAGE_ABOVE, section,
                   tc_arena_printf(builder->job->context.arena,
                                   "Above the critical value, at %s = %.14g",
                                   builder->critical->parameter, section->value));
}

static bool wants_longer(const tc_simulation *run)
{
    const tc_summary *s = &run->stats.summary;
    bool short_swing = s->behaviour == TC_BEHAVIOUR_SHRINKING &&
                       run->schedule.until < TC_FEWEST_PERIODS * s->period;
    return (s->behaviour == TC_BEHAVIOUR_DRIFTING || short_swing) &&
           run->integrator.effort.steps < CHEAP_STEPS;
}

/* The default length knows only the delays and the fastest time scale. */
static void add_lone_simulation(tc_page_builder *builder)
{
    tc_section_run *section = tc_section_run_at(builder, &tc_command_simulate, NAN);
    for (int k = 0; k < RETRIES && tc_section_run_execute(builder, section) == TC_OK &&
                    wants_longer(simulation_of(section));
         k++) {
        double until = LONGER_BY * simulation_of(section)->schedule.until;
        section = tc_section_run_at(builder, &tc_command_simulate, NAN);
        tc_section_run_set(section, "until", "%.6g", until);
    }
    add_simulation(
        builder, TC_PAGE_BELOW, section,
        "With no critical value to go either side of, one run at the model's parameters");
}

void tc_page_builder_add_simulations(tc_page_builder *builder)
{
    if (builder->crossing) {
        add_below(builder);
        add_above(builder);
    } else {
        add_lone_simulation(builder);
    }
}
