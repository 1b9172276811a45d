/* What the figures of the roots mark, and what the page says. These pass without gnuplot too. */
#include "support/support.h"

#include <stdlib.h>

#include "command/job/result.h"
#include "report/figure/figure.h"
#include "report/page/mathml.h"
#include "report/page/page.h"
#include "report/views/continuation/diagram.h"
#include "report/views/simulation/simulation.h"

#define WRIGHT                                                                                     \
    "parameters = { tau = 1; }; equations = { x = \"-x(t-tau)*(1 + x)\"; };"                       \
    "equilibrium = { x = 0; };"

static const tc_series *series_named(const tc_panel *panel, const char *start)
{
    const tc_series *series = panel->series;
    while (series && !(series->label && strncmp(series->label, start, strlen(start)) == 0))
        series = series->next;
    assert_non_null(series);
    return series;
}

static const tc_page_section *section_of(const outcome *run, tc_page_section_name name)
{
    const tc_page *page = run->result->job.data;
    assert_non_null(page);
    return &page->sections[name];
}

static tc_figure figure_of(const outcome *run, tc_page_section_name name)
{
    tc_figure figure = {.arena = &run->result->arena};
    const tc_page_section *section = section_of(run, name);
    section->view->figure(section->data, &figure);
    return figure;
}

static tc_behaviour behaviour_of(const outcome *run, tc_page_section_name name)
{
    const tc_simulation_report *simulation = section_of(run, name)->data;
    return simulation->simulation.stats.summary.behaviour;
}

/* x' = -x(t - tau) has the roots +-i at tau = pi/2, and a second pair crosses at 5 pi/2. */
TEST(the_page_of_wrights_equation)
{
    outcome run = run_ok(WRIGHT "claims = ({ quantity = \"critical\"; value = \"1.60\"; });",
                         "report --scan tau=1:8");
    const char *order[] = {"lost at tau_crit = 1.570796327",
                           "-x(t-tau)*(1 + x)",
                           "id='equilibria'",
                           "<b>M1</b>",
                           "<b>M2</b>",
                           ">−1<",
                           ">7.853981634<",
                           "Below the critical",
                           "Above the critical",
                           "id='diagram'",
                           "class='refuted'",
                           tc_version(),
                           "--scan tau=1:8</pre>",
                           "equilibrium = { x = 0; };"};
    const char *rest = run.output;
    for (size_t k = 0; k < sizeof order / sizeof *order; k++) {
        assert_contains(rest, order[k]);
        rest = strstr(rest, order[k]);
    }
    assert_true(has_note(&run, "refutes 1 of"));
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 2, 1e-12, 0);
    for (int k = 0; k < TC_PAGE_SECTIONS; k++)
        assert_non_null(section_of(&run, k)->data);
    assert_int_equal(behaviour_of(&run, TC_PAGE_ABOVE), TC_BEHAVIOUR_PERIODIC);
    assert_true(behaviour_of(&run, TC_PAGE_BELOW) == TC_BEHAVIOUR_SHRINKING ||
                behaviour_of(&run, TC_PAGE_BELOW) == TC_BEHAVIOUR_EQUILIBRIUM);

    const tc_panel *panel = figure_of(&run, TC_PAGE_CRITICAL).panels;
    const tc_series *rightmost = series_named(panel, "rightmost");
    assert_true(rightmost->count > 100);
    for (const tc_figure_point *p = rightmost->points; p < rightmost->points + rightmost->count;
         p++)
        assert_int_equal(p->y > 0, p->x > TC_PI / 2);
    assert_close(series_named(panel, "critical")->points[0].x, TC_PI / 2, 1e-12, 0);
    assert_close(series_named(panel, "crossing to the right")->points[0].x, 2.5 * TC_PI, 1e-12, 0);
    assert_close(panel->guides->next->to, TC_PI / 2, 1e-12, 0);

    const tc_series *pair = series_named(figure_of(&run, TC_PAGE_ROOTS).panels, "on the axis");
    assert_int_equal(pair->count, 2);
    assert_close(pair->points[0].y * pair->points[1].y, -1, 1e-9, 0);
    release(&run);
}

TEST(the_simulations_stay_between_the_crossings)
{
    outcome run = run_ok("configs/pocket.cfg", "report");
    for (int k = 0; k < 2; k++) {
        const char *command = section_of(&run, TC_PAGE_BELOW + k)->command;
        assert_contains(command, "--set tau=");
        double tau = strtod(strstr(command, "tau=") + 4, NULL);
        assert_true(tau < tc_result_number(run.result, "crossings/%d/value", k));
        assert_true(tau > (k ? tc_result_number(run.result, "critical") : 0));
    }
    release(&run);
}

/* Its stable orbits end at a fold of cycles near tau = 2.21, and past that a run blows up. */
TEST(the_run_above_moves_in_to_find_the_cycle)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "report --scan tau=2.05:2.9");
    assert_null(section_of(&run, TC_PAGE_ABOVE)->failure);
    assert_contains(section_of(&run, TC_PAGE_ABOVE)->command, "tau=2.1");
    release(&run);
}

/* The scan starts in an unstable stretch, so its first Hopf point is a gain of stability. */
TEST(the_orbits_start_at_the_critical_value)
{
    outcome run = run_ok("parameters = { tau = 1; }; equilibrium = { x = 0; v = 0; };"
                         "equations = { x = \"v\"; v = \"-0.1*v - x - 0.2*x(t-tau) - v^3\"; };"
                         "scan = { parameter = \"tau\"; from = 2; to = 9; };",
                         "report");
    json_t *orbits = json_object();
    tc_page_section diagram = *section_of(&run, TC_PAGE_DIAGRAM);
    diagram.view->json(diagram.data, orbits);
    json_t *first = json_array_get(json_object_get(orbits, "special"), 0);
    assert_close(json_number_value(json_object_get(json_object_get(first, "parameters"), "tau")),
                 tc_result_number(run.result, "critical"), 1e-8, 0);
    assert_contains(section_of(&run, TC_PAGE_DIAGRAM)->command, "--hopf 2");
    json_decref(orbits);
    release(&run);
}

/* Stability is lost at 2.072398 and returns at 6.572946. */
TEST(the_diagram_has_the_orbits_at_both_ends_of_an_unstable_stretch)
{
    outcome run = run_ok("configs/kundu-maitra.cfg", "report");
    const tc_diagram_report *orbits = section_of(&run, TC_PAGE_DIAGRAM)->data;
    assert_null(section_of(&run, TC_PAGE_DIAGRAM)->failure);
    assert_int_equal(orbits->diagram.count, 2);
    assert_close(orbits->diagram.branches[0].points->values[0], 2.072398, 0, 1e-6);
    assert_close(orbits->diagram.branches[1].points->values[0], 6.572946, 0, 1e-6);
    assert_contains(section_of(&run, TC_PAGE_DIAGRAM)->command, "--scan tau=0:9 --hopf all");
    release(&run);
}

/* The file's history lies in the basin of a large cycle, on both sides of a subcritical point. */
TEST(the_run_below_starts_inside_the_basin)
{
    outcome run = run_ok("configs/neural-pair.cfg", "report");
    const tc_page_section *below = section_of(&run, TC_PAGE_BELOW);
    assert_contains(below->command, "--kick");
    assert_contains(below->caption, "the stable equilibrium");
    assert_contains(below->caption, "without --kick, the run settled on a cycle");
    assert_null(section_of(&run, TC_PAGE_DIAGRAM)->failure);
    tc_figure_axis x = figure_of(&run, TC_PAGE_DIAGRAM).panels->x;
    assert_true(x.from > -0.2 && x.to < 0.2);
    release(&run);
}

TEST(no_run_is_below_a_delay_of_zero)
{
    outcome run = run_ok("parameters = { tau = 0; }; equilibrium = { x = 1; y = 1; };"
                         "equations = { x = \"x*(1 - y)\"; y = \"y*(x(t-tau) - 1)\"; };",
                         "report --scan tau=0:0.1");
    assert_null(section_of(&run, TC_PAGE_BELOW)->command);
    assert_null(section_of(&run, TC_PAGE_ABOVE)->failure);
    release(&run);
}

/* The slow state needs some thousands of time units; the default run has 200. */
TEST(a_lone_run_is_lengthened_until_it_settles)
{
    outcome run = run_ok("parameters = { tau = 1; }; history = { x = 2; y = 2; };"
                         "equations = { x = \"y(t-tau) - x\"; y = \"(1 - y)/200\"; };",
                         "report");
    assert_int_equal(behaviour_of(&run, TC_PAGE_BELOW), TC_BEHAVIOUR_EQUILIBRIUM);
    release(&run);
}

/* The orbits of a pendulum under delayed control fold again for each further turn that they make.
 */
TEST(a_branch_without_end_is_cut_short)
{
    outcome run = run_ok("parameters = { tau = 0.2; }; equilibrium = { x = 0; v = 0; };"
                         "equations = { x = \"v\"; v = \"sin(x) - 2*x(t-tau) - 2*v(t-tau)\"; };",
                         "report");
    assert_null(section_of(&run, TC_PAGE_DIAGRAM)->failure);
    assert_contains(run.output, "--max-folds");
    release(&run);
}

/* About x = 2 the slope is -2, and about x = -2 it is -6. */
TEST(every_section_keeps_to_the_equilibrium_that_was_asked_for)
{
    outcome run = run_ok("parameters = { tau = 1; }; definitions = { y = \"x(t-tau)\"; };"
                         "equations = { x = \"-(y-2)*(y-1)*(y+2)/2\"; }; equilibrium = { x = 2; };",
                         "report --near x=-2.1 --scan tau=0:1");
    const tc_linearization_report *linear = section_of(&run, TC_PAGE_LINEARIZATION)->data;
    assert_close(tc_result_number(run.result, "critical"), TC_PI / 12, 1e-12, 0);
    assert_close(linear->state[0], -2, 1e-12, 0);
    assert_contains(section_of(&run, TC_PAGE_ABOVE)->command, "--near x=-2");
    release(&run);
}

TEST(a_section_that_fails_leaves_the_rest_of_the_page)
{
    outcome run =
        run_ok(WRIGHT "history = { x = -3; }; claims = ({ quantity = \"zzz\"; value = 1; });",
               "report --scan tau=0:1");
    assert_contains(run.output, "is stable for tau from 0 to 1");
    assert_contains(run.output, "With no critical value");
    assert_contains(run.output, "This is incomplete: ");
    assert_contains(run.output, "This could not be computed: ");
    assert_contains(tc_result_string(run.result, "parts/claims/error"), "zzz");
    assert_true(has_note(&run, "simulate fell short"));
    release(&run);
}

TEST(without_an_equilibrium_the_page_says_so_and_the_command_fails)
{
    outcome run = run_command("parameters = { tau = 1; }; history = { x = 0; };"
                              "equations = { x = \"2 + sin(x(t-tau))\"; };",
                              "report");
    assert_int_equal(run.status, TC_NO_CONVERGENCE);
    assert_contains(run.output, "</h1>\n<p class='failure'>This could not be computed: ");
    assert_non_null(section_of(&run, TC_PAGE_BELOW)->data);
    release(&run);
}

TEST(bad_input_gives_no_page)
{
    outcome run = run_command(WRIGHT, "report --scan sigma=0:1");
    assert_true(run.status == TC_BAD_INPUT && !*run.output);
    assert_contains(run.error.message, "sigma");
    release(&run);
}

/* Wright's equation at two speeds: both lose stability at a = pi/2. */
TEST(orbits_are_not_called_stable_where_two_pairs_cross)
{
    outcome run =
        run_ok("parameters = { a = 1; }; equilibrium = { x = 0; y = 0; };"
               "equations = { x = \"-a*x(t-1)*(1 + x)\"; y = \"-2*a*y(t-0.5)*(1 + y)\"; };",
               "critical --scan a=1:2");
    assert_contains(run.output, "Another root crosses at the same value");
    assert_null(strstr(run.output, "stable, above"));
    assert_null(strstr(run.output, "stable oscillations"));
    release(&run);
}

TEST(the_answer_names_a_state_that_dies_out)
{
    outcome run = run_ok("parameters = { h = 0.5; }; equilibrium = { x = 0.5; y = 1; };"
                         "equations = { x = \"x*(1 - h - x(t-1))\"; y = \"1 - y\"; };",
                         "critical --scan h=0.5:1.4");
    assert_contains(run.output, "meets another there: x reaches zero.");
    assert_contains(run.output, "Equilibrium: (at h_crit) x = ");
    release(&run);
}

static int stop_at_once(double done, double total, void *user)
{
    (void)user;
    return done <= total;
}

TEST(an_interruption_gives_no_page)
{
    tc_model *model = load_model(WRIGHT);
    tc_options *options = tc_options_new();
    tc_result *result = NULL;
    tc_options_set_progress(options, stop_at_once, NULL);
    assert_int_equal(tc_run("report", model, options, &result, NULL), TC_INTERRUPTED);
    assert_null(result->job.data);
    tc_result_free(result);
    tc_options_free(options);
    tc_model_free(model);
}

/* n = p - 1 is negative below p = 1, and y has Hopf points where (p - 1.2)^2 = pi/2 - 1.2. */
static void check_page_with_infeasible_crossing(double p)
{
    outcome run = run_ok("parameters = { p = 2; }; equations = {"
                         "n = \"n*(p - 1 - n)\"; y = \"-(1.2 + (p-1.2)^2)*y(t-1)*(1 + y)\"; };",
                         "report --scan p=0:1.9 --set p=%g --near n=%g,y=0", p, p - 1);
    assert_contains(run.output, "This is the equilibrium n = ");
    const char *marked = strstr(run.output, "<td>Hopf (infeasible)</td>");
    assert_non_null(marked);
    assert_contains(marked, "<td>Hopf</td>");
    const tc_diagram_report *orbits = section_of(&run, TC_PAGE_DIAGRAM)->data;
    assert_int_equal(orbits->diagram.count, 1);
    assert_close(orbits->diagram.branches->points->values[0], 1.2 + sqrt(TC_PI / 2 - 1.2), 1e-8, 0);
    release(&run);
}

TEST(an_infeasible_crossing_is_marked_and_starts_no_orbits)
{
    check_page_with_infeasible_crossing(2);
    check_page_with_infeasible_crossing(0.3);
}

/* Writes the text of a MathML element, with frac{a|b} for a fraction, and likewise sup and sub.
 * Returns what follows the element. */
static const char *outline_element(const char *c, char **out)
{
    const char *tag = c + 2;
    bool has_parts =
        strstr(c, "<mfrac>") == c || strstr(c, "<msup>") == c || strstr(c, "<msub>") == c;
    c = strchr(c, '>') + 1;
    if (c[-2] == '/')
        return c;
    if (has_parts)
        *out += sprintf(*out, "%.*s{", (int)(c - 1 - tag), tag);
    for (int parts = 0; strncmp(c, "</", 2) != 0; parts++) {
        if (has_parts && parts > 0)
            *(*out)++ = '|';
        if (*c == '<')
            c = outline_element(c, out);
        else
            *(*out)++ = *c++;
    }
    if (has_parts)
        *(*out)++ = '}';
    return strchr(c, '>') + 1;
}

TEST(a_run_that_escapes_is_drawn_only_at_first)
{
    outcome run = run_ok("x' = -x(t-tau) - x(t-tau)^3\ntau = 1", "report");
    const tc_series *line = figure_of(&run, TC_PAGE_ABOVE).panels->series;
    double largest = 0;
    for (int k = 0; k < line->count; k++)
        largest = isfinite(line->points[k].y) ? fmax(largest, fabs(line->points[k].y)) : largest;
    assert_true(largest > 0.3 && largest < 1.1); /* it starts at 0.01 */
    assert_contains(section_of(&run, TC_PAGE_ABOVE)->failure, "blows up");
    const char *note = strstr(run.output, "Note: chose the equilibrium");
    assert_non_null(note);
    assert_null(strstr(note + 1, "Note: chose the equilibrium"));
    release(&run);
}

TEST(equations_keep_their_grouping_when_typeset)
{
    static const char *const cases[][2] = {
        {"-a*x/(1 + x)/tau*2", "−frac{ax|(1+x)τ}⋅2"},
        {"a/(x*tau1) - x^-a^2", "frac{a|xsub{τ|1}}−sup{x|−sup{a|2}}"},
        {"(a + x)^(a/2)*-x", "sup{(a+x)|frac{a|2}}⋅−x"},
        {"exp(-a*x)*exp(x)**2", "sup{e|−ax}sup{exp(x)|2}"},
        {"|a - |x||/2 + 3e-05", "frac{|a−|x|||2}+3×sup{10|−5}"},
        {"if(x <= 1 && a > 0, x'(t-1), prey*a)", "if(x≤1∧a&#62;0,x′(t−1),prey⋅a)"},
    };
    outcome run = run_ok(WRIGHT, "linearize");
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char *text = NULL;
        size_t size = 0;
        FILE *stream = open_memstream(&text, &size);
        tc_mathml_write(stream, run.result->job.model, cases[k][0]);
        fclose(stream);
        char outline[200];
        char *end = outline;
        assert_string_equal(outline_element(text, &end), "");
        *end = '\0';
        assert_string_equal(outline, cases[k][1]);
        free(text);
    }
    release(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_page_of_wrights_equation),
        cmocka_unit_test(the_simulations_stay_between_the_crossings),
        cmocka_unit_test(the_orbits_start_at_the_critical_value),
        cmocka_unit_test(the_diagram_has_the_orbits_at_both_ends_of_an_unstable_stretch),
        cmocka_unit_test(the_run_below_starts_inside_the_basin),
        cmocka_unit_test(no_run_is_below_a_delay_of_zero),
        cmocka_unit_test(a_lone_run_is_lengthened_until_it_settles),
        cmocka_unit_test(a_branch_without_end_is_cut_short),
        cmocka_unit_test(the_run_above_moves_in_to_find_the_cycle),
        cmocka_unit_test(every_section_keeps_to_the_equilibrium_that_was_asked_for),
        cmocka_unit_test(a_section_that_fails_leaves_the_rest_of_the_page),
        cmocka_unit_test(without_an_equilibrium_the_page_says_so_and_the_command_fails),
        cmocka_unit_test(an_infeasible_crossing_is_marked_and_starts_no_orbits),
        cmocka_unit_test(bad_input_gives_no_page),
        cmocka_unit_test(orbits_are_not_called_stable_where_two_pairs_cross),
        cmocka_unit_test(the_answer_names_a_state_that_dies_out),
        cmocka_unit_test(an_interruption_gives_no_page),
        cmocka_unit_test(a_run_that_escapes_is_drawn_only_at_first),
        cmocka_unit_test(equations_keep_their_grouping_when_typeset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
