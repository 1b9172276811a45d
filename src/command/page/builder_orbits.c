/* Which orbits the page's diagram shows. */
#include "base/number.h"
#include "command/page/builder.h"
#include "command/page/sides.h"
#include "report/views/continuation/diagram.h"

enum {
    MOST_BRANCHES = 6,
    FIRST_POINTS = 100, /* of each, and ten times as many if they are cheap */
    CHEAP_INTERVALS = 100,
};

static int hopf_points_up_to(const tc_crossings *list, double value)
{
    int count = 0;
    for (int k = 0; k < list->count; k++)
        count += list->items[k].kind == TC_HOPF && list->items[k].value <= value;
    return count;
}

/* Unless the user gave a scan, the diagram keeps near the first unstable stretch. Where stability
 * returns, the orbits at both ends of that stretch belong to the story. */
static tc_section_run *part_for_orbits(tc_page_builder *m, int points, bool *all)
{
    const tc_crossings *list = &m->critical->crossings;
    tc_section_run *part = tc_page_builder_along_scan(m, "orbits");
    if (!part)
        return NULL;
    char from[TC_NUMBER_SIZE];
    double to = tc_job_text(m->job, "scan") ? list->scan.to : tc_side_far_end(list);
    int number = hopf_points_up_to(list, m->crossing->value);
    int count = hopf_points_up_to(list, to);
    *all = tc_side_regained(list) && count > number && count <= MOST_BRANCHES;
    tc_number_format(list->scan.from, from);
    if (to < list->scan.to)
        tc_section_run_set(part, "scan", "%s=%s:%.6g", m->name, from, to);
    if (*all)
        tc_section_run_set(part, "hopf", "all");
    else if (number > 1)
        tc_section_run_set(part, "hopf", "%d", number);
    tc_section_run_set(part, "max-points", "%d", points);
    return part;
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
static void close_in(tc_diagram *orbits)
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
    if (share > 1e-6 && share < 0.1)
        *window = (tc_scan){window->parameter, fmax(window->from, 2 * low - high),
                            fmin(window->to, 2 * high - low)};
}

static tc_diagram *orbits_of(tc_page_builder *m, tc_section_run *part)
{
    tc_page_builder_attempt(m, part);
    return part && part->job.data ? &((tc_diagram_report *)part->job.data)->diagram : NULL;
}

void tc_page_builder_add_orbits(tc_page_builder *m)
{
    bool all = false;
    tc_section_run *part = part_for_orbits(m, FIRST_POINTS, &all);
    tc_diagram *orbits = orbits_of(m, part);
    if (orbits && wants_more_points(orbits)) {
        part = part_for_orbits(m, 10 * FIRST_POINTS, &all);
        orbits = orbits_of(m, part);
    }
    if (orbits && !tc_job_text(m->job, "scan"))
        close_in(orbits);
    tc_page_builder_add(
        m, TC_PAGE_DIAGRAM, part,
        tc_arena_printf(m->job->context.arena,
                        "The periodic orbits that are born at %s: the least and greatest value of "
                        "each state, and the period.",
                        all ? "each Hopf point" : "the critical value"));
}
