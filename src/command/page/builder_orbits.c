/* Which orbits the page's diagram shows. */
#include "base/number.h"
#include "command/page/builder.h"
#include "command/page/sides.h"
#include "report/views/continuation/diagram.h"

enum {
    MOST_BRANCHES = 6,     /* with more Hopf points, only the critical one gets its branch */
    FIRST_POINTS = 100,    /* on each branch at first */
    MOST_POINTS = 1000,    /* on each branch, if some were cut short and their orbits are cheap */
    CHEAP_INTERVALS = 100, /* an orbit is cheap if its mesh has at most this many intervals */
};

/* The view narrows to orbits whose share of the scan is between these. Below the first the branch
 * is vertical, and has no width to show. */
static const double VERTICAL_SHARE = 1e-6;
static const double NARROW_SHARE = 0.1;

static tc_diagram *diagram_of(tc_page_builder *builder, tc_section_run *section)
{
    tc_section_run_execute(builder, section);
    return section->job.data ? &((tc_diagram_report *)section->job.data)->diagram : NULL;
}

/* Whether --hopf numbers the Hopf points at infeasible states after all the others. That depends on
 * the branch of equilibria from which `orbits` starts. */
static bool infeasible_come_last(tc_page_builder *builder)
{
    if (builder->critical->crossings.infeasible_count == 0)
        return false;
    tc_section_run *section = tc_section_run_along_scan(builder, &tc_command_branch);
    const tc_diagram *equilibria = diagram_of(builder, section);
    return equilibria && equilibria->count > 0 &&
           tc_left_feasible(equilibria->branches, &(tc_branch_point){.feasible = false});
}

static int hopf_points_up_to(const tc_crossings *list, double value, bool feasible_only)
{
    int count = 0;
    for (int k = 0; k < list->count && list->items[k].value <= value; k++)
        count += list->items[k].kind == TC_HOPF && (list->items[k].feasible || !feasible_only);
    return count;
}

/* Unless the user gave a scan, the diagram keeps near the first unstable stretch. Where stability
 * returns, the orbits at both ends of that stretch are shown. */
static tc_section_run *section_for_orbits(tc_page_builder *builder, int points, bool *all)
{
    const tc_crossings *list = &builder->critical->crossings;
    tc_section_run *section = tc_section_run_along_scan(builder, &tc_command_orbits);
    char from[TC_NUMBER_SIZE];
    double to = tc_job_text(builder->job, "scan") ? list->scan.to : tc_side_far_end(list);
    bool feasible_only = infeasible_come_last(builder);
    int number = hopf_points_up_to(list, builder->crossing->value, feasible_only);
    int count = hopf_points_up_to(list, to, feasible_only);
    *all = tc_side_regained(list) && count > number && count <= MOST_BRANCHES;
    tc_number_format(list->scan.from, from);
    if (to < list->scan.to)
        tc_section_run_set(section, "scan", "%s=%s:%.6g", builder->critical->parameter, from, to);
    if (*all)
        tc_section_run_set(section, "hopf", "all");
    else if (number > 1)
        tc_section_run_set(section, "hopf", "%d", number);
    tc_section_run_set(section, "max-points", "%d", points);
    return section;
}

/* A branch that was cut short goes on, unless its orbits need ever finer meshes: one that snakes
 * without end would hold up the page for hours. */
static bool wants_more_points(const tc_diagram *orbits)
{
    bool cut = false;
    for (int b = 0; b < orbits->count; b++) {
        const tc_branch *branch = &orbits->branches[b];
        if (branch->ends[1] != TC_END_MAX_POINTS)
            continue;
        if (branch->points[branch->count - 1].orbit->intervals > CHEAP_INTERVALS)
            return false;
        cut = true;
    }
    return cut;
}

/* Orbits that fill a sliver of the scan get a window of three times their own width. */
static void narrow_window(tc_diagram *orbits)
{
    tc_scan *window = &orbits->window.ranges[0];
    double low = INFINITY;
    double high = -INFINITY;
    for (int b = 0; b < orbits->count; b++)
        for (int k = 0; k < orbits->branches[b].count; k++) {
            low = fmin(low, orbits->branches[b].points[k].values[0]);
            high = fmax(high, orbits->branches[b].points[k].values[0]);
        }
    double share = (high - low) / (window->to - window->from);
    if (share > VERTICAL_SHARE && share < NARROW_SHARE)
        *window = (tc_scan){window->parameter, fmax(window->from, 2 * low - high),
                            fmin(window->to, 2 * high - low)};
}

void tc_page_builder_add_orbits(tc_page_builder *builder)
{
    bool all = false;
    tc_section_run *section = section_for_orbits(builder, FIRST_POINTS, &all);
    tc_diagram *orbits = diagram_of(builder, section);
    if (orbits && wants_more_points(orbits)) {
        section = section_for_orbits(builder, MOST_POINTS, &all);
        orbits = diagram_of(builder, section);
    }
    if (orbits && !tc_job_text(builder->job, "scan"))
        narrow_window(orbits);
    tc_page_builder_add(
        builder, TC_PAGE_DIAGRAM, section,
        tc_arena_printf(builder->job->context.arena,
                        "The periodic orbits that are born at %s: the least and greatest value of "
                        "each state, and the period.",
                        all ? "each Hopf point" : "the critical value"));
}
