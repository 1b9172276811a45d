/* From a figure to its layout and its script, without gnuplot. */
#include "support/support.h"

#include <stdlib.h>

#include "report/figure/contour.h"
#include "report/figure/script.h"
#include "report/page/html.h"
#include "report/text.h"

typedef struct capture {
    FILE *stream;
    char *text;
    size_t size;
} capture;

static FILE *begin(capture *c)
{
    c->stream = open_memstream(&c->text, &c->size);
    assert_non_null(c->stream);
    return c->stream;
}

static const char *end(capture *c, tc_arena *arena)
{
    assert_int_equal(fclose(c->stream), 0);
    const char *text = tc_arena_text(arena, c->text, c->size);
    free(c->text);
    return text;
}

static tc_layout layout_of(const tc_figure *figure)
{
    tc_layout layout;
    assert_int_equal(tc_layout_make(figure, &layout), TC_OK);
    return layout;
}

static const char *rows_of(const tc_series *series)
{
    capture c;
    tc_layout layout = layout_of(series->figure);
    tc_script_series_rows(layout.frames, series, begin(&c));
    return end(&c, series->figure->arena);
}

static tc_series *new_line(tc_arena *arena)
{
    tc_figure *figure = TC_COPY(arena, tc_figure, &(tc_figure){.arena = arena}, 1);
    assert_non_null(figure);
    return tc_panel_series(tc_figure_panel(figure, "x", "y"), TC_SOLID, 0, NULL);
}

/* The rows, read back as a series of another figure. */
static const tc_series *thinned(const tc_series *series)
{
    tc_series *kept = new_line(series->figure->arena);
    for (const char *row = rows_of(series); *row; row = strchr(row, '\n') + 1) {
        char *rest = NULL;
        double x = strtod(row, &rest);
        tc_series_add(kept, x, strtod(rest, NULL));
    }
    return kept;
}

TEST(only_whole_printable_characters_pass)
{
    const char *bad[] = {"",         "\n",       "\x7F",         "\x80",         "\xC2\x9B",
                         "\xC0\xBC", "\xE2\x82", "\xED\xA0\x80", "\xEF\xBF\xBF", "\xF4\x90\x80\x80",
                         "\xFF"};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_int_equal(tc_text_printable(bad[k]), 0);
    const char *good[] = {"a", "τ", "€", "𝜏"};
    for (int k = 0; k < 4; k++)
        assert_int_equal(tc_text_printable(good[k]), k + 1);
}

TEST(a_string_holds_nothing_that_gnuplot_acts_on)
{
    tc_arena arena = {0};
    char every_byte[256] = {0};
    for (int k = 1; k < 256; k++)
        every_byte[k - 1] = (char)k;
    capture c;
    tc_script_text(begin(&c), every_byte, INFINITY);
    const char *text = end(&c, &arena);
    assert_int_equal(1 + strcspn(text + 1, "\"'`@$#;{}\n\r"), strlen(text) - 1);
    tc_script_text(begin(&c), "\"1`", INFINITY);
    assert_string_equal(end(&c, &arena), "\"\\042\\061\\140\"");
    tc_script_text(begin(&c), "ττττττ", 3.5 * TC_CHARACTER_WIDTH);
    assert_string_equal(end(&c, &arena), "\"τττ…\"");
    tc_arena_release(&arena);
}

TEST(axes_hold_the_data_at_any_scale)
{
    for (int k = 0; k < 4 * 59; k++) {
        tc_arena arena = {0};
        tc_figure figure = {.arena = &arena};
        double low = pow(10, 10 * (k % 59) - 290);
        double high = low * (double[]){1, 1 + 1e-14, 1 + 1e-7, 1e6}[k / 59];
        tc_panel *panel = tc_figure_panel(&figure, "x", "y");
        tc_series *points = tc_panel_series(panel, TC_DISCS, 0, NULL);
        panel->y.logarithmic = true;
        tc_series_add(points, -low, low);
        tc_series_add(points, -high, high);
        tc_series_add(points, INFINITY, NAN);
        const tc_frame *frame = layout_of(&figure).frames;
        assert_true(frame->x.from < -high && -low < frame->x.to);
        assert_true(0 < frame->y.from && frame->y.from < low && high < frame->y.to);
        assert_in_range((uintmax_t)((frame->x.to - frame->x.from) / frame->x.step), 2, 12);
        assert_true(frame->box.right - frame->box.left > TC_FIGURE_WIDTH / 2.0);
        tc_arena_release(&arena);
    }
}

TEST(a_narrow_axis_still_has_two_ticks)
{
    for (int k = 1; k < 200; k++) {
        const tc_scale data = {.from = -0.3 - 1.3e-4 * k, .to = -0.3 + 7e-7 * k * k};
        tc_scale scale = data;
        tc_scale_divide(&scale, 2.5);
        assert_true(floor(scale.to / scale.step) > ceil(scale.from / scale.step));
        assert_true(scale.from <= data.from && scale.to >= data.to);
        assert_true(scale.to - scale.from < 1.6 * (data.to - data.from));
    }
}

TEST(what_an_axis_cannot_show_is_a_gap)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    tc_series *line = tc_panel_series(panel, TC_SOLID, 0, NULL);
    const double values[] = {1, 2, NAN, INFINITY, 3, -1, 4};
    panel->y.logarithmic = true;
    for (int k = 0; k < 7; k++)
        tc_series_add(line, k, values[k]);
    assert_string_equal(rows_of(line), "0 1\n1 2\n\n4 3\n\n6 4\n");
    tc_arena_release(&arena);
}

TEST(a_thinned_graph_keeps_its_spike)
{
    tc_arena arena = {0};
    tc_series *line = new_line(&arena);
    for (int k = 0; k < 100000; k++)
        tc_series_add(line, k, k == 54321 ? 7 : sin(k));
    assert_in_range(thinned(line)->count, 1000, 6100);
    assert_contains(rows_of(line), "\n54321 7\n");
    tc_arena_release(&arena);
}

TEST(a_thinned_circle_stays_round)
{
    tc_arena arena = {0};
    tc_series *line = new_line(&arena);
    for (int k = 0; k <= 50000; k++)
        tc_series_add(line, cos(k * TC_PI / 25000), sin(k * TC_PI / 25000));
    const tc_series *kept = thinned(line);
    assert_in_range(kept->count, 50, 300);
    assert_close(kept->points[kept->count - 1].x, 1, 0, 1e-12);
    for (const tc_figure_point *p = kept->points + 1; p < kept->points + kept->count; p++)
        assert_close(hypot(p->x + p[-1].x, p->y + p[-1].y) / 2, 1, 0, 1e-3);
    tc_arena_release(&arena);
}

TEST(the_legend_names_once_what_is_shown)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    tc_series_add(tc_panel_series(panel, TC_SOLID, 0, "twice"), 0, 0);
    tc_series_add(tc_panel_series(panel, TC_SOLID, 0, "twice"), 1, 1);
    tc_series_gap(tc_panel_series(panel, TC_SOLID, 0, "empty"));
    tc_series_add(tc_panel_series(panel, TC_DISCS, 0, "above the view"), 0.5, 9);
    panel->y = (tc_figure_axis){.from = 0, .to = 1};
    tc_panel_band(panel, 5, INFINITY, TC_GREEN, "out of view");
    tc_panel_band(panel, -INFINITY, 0.5, TC_GREEN, "band");
    const tc_frame *frame = layout_of(&figure).frames;
    assert_int_equal(frame->legend_count, 2);
    assert_string_equal(frame->legend[0].text, "twice");
    assert_string_equal(frame->legend[1].text, "band");
    tc_arena_release(&arena);
}

TEST(texts_at_one_place_take_a_corner_each_and_do_not_repeat)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_series *marks = tc_panel_series(tc_figure_panel(&figure, "x", "y"), TC_DISCS, 0, NULL);
    for (int k = 0; k < 6; k++)
        tc_series_mark(marks, 1, 1, "H");
    assert_int_equal(layout_of(&figure).frames->label_count, 1);
    for (int k = 0; k < 6; k++)
        tc_series_mark(marks, 1, 1, tc_arena_printf(&arena, "%d", k));
    assert_int_equal(layout_of(&figure).frames->label_count, 4);
    tc_arena_release(&arena);
}

TEST(a_map_of_one_column_on_a_logarithmic_axis)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    panel->y.logarithmic = true;
    panel->map = (tc_heat_map){
        1, 3, (double[]){10}, (double[]){100, 1, 0.01}, (double[]){2, NAN, 4}, TC_COUNTS, "none"};
    const tc_frame *frame = layout_of(&figure).frames;
    assert_close(frame->y.from, 1e-3, 1e-12, 0);
    assert_close(frame->y.to, 1e3, 1e-12, 0);
    assert_close(frame->z.from, -0.5, 0, 0);
    assert_string_equal(frame->legend[0].text, "none");
    capture c;
    tc_script_map_rows(frame, begin(&c));
    assert_contains(end(&c, &arena), "9.5 100 2\n10.5 100 2\n\n9.5 1 NaN\n");
    tc_arena_release(&arena);
}

TEST(a_colour_bar_leaves_out_a_spike_but_not_a_sign)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    double grid[100];
    double values[100];
    for (int k = 0; k < 100; k++)
        grid[k] = values[k] = k + 1;
    panel->map = (tc_heat_map){100, 1, grid, grid, values, TC_SIGNED, NULL};
    assert_false(layout_of(&figure).frames->z.cut);
    values[0] = -1000;
    values[99] = 1e6;
    tc_scale bar = layout_of(&figure).frames->z;
    assert_true(bar.cut && bar.from < 0 && bar.to > 90 && bar.to < 100);
    tc_arena_release(&arena);
}

/* With `set ytics 1e12`, gnuplot 5.4 counts through 1e12 minor ticks. */
TEST(ticks_many_decades_apart_are_listed)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    panel->y = (tc_figure_axis){.from = 1e-60, .to = 1e60, .logarithmic = true};
    capture c;
    assert_int_equal(tc_script_write(&figure, TC_SVG, begin(&c)), TC_OK);
    assert_contains(end(&c, &arena), "set ytics (1e-60, 1e-48, ");
    tc_arena_release(&arena);
}

TEST(ticks_a_decade_apart_start_at_a_power_of_ten)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena};
    tc_panel *panel = tc_figure_panel(&figure, "x", "y");
    panel->y = (tc_figure_axis){.from = 90, .to = 2e5, .logarithmic = true};
    capture c;
    assert_int_equal(tc_script_write(&figure, TC_SVG, begin(&c)), TC_OK);
    assert_contains(end(&c, &arena), "set ytics 1e1, 10\n");
    tc_arena_release(&arena);
}

TEST(a_picture_gets_ids_of_its_own_and_keeps_its_text)
{
    tc_arena arena = {0};
    capture c;
    tc_html_svg(begin(&c),
                "<?xml?><svg a='1'><title>Gnuplot</title><g id=\"gnuplot_plot_1\"><path id='p'/>"
                "<use xlink:href='#p' fill='url(#p)'/><text> id='p'</text></g></svg>",
                "<&", 7);
    const char *svg = end(&c, &arena);
    assert_memory_equal(svg, "<svg a='1' ", 11);
    assert_contains(svg, "<title>&#60;&#38;</title><g><path id='f7-p'/><use xlink:href='#f7-p' "
                         "fill='url(#f7-p)'/><text> id='p'</text></g></svg>");
    tc_html_print(begin(&c), "%.6g <b>%s</b> %.*g %d", -1.25e-9, "<%s>", 2, 1.0 / 3, 7);
    assert_string_equal(end(&c, &arena), "−1.25×10<sup>−9</sup> <b>&#60;%s&#62;</b> 0.33 7");
    tc_arena_release(&arena);
}

TEST(names_are_printed_as_in_a_paper)
{
    static const char *const cases[][2] = {{"tau1", "τ₁"},
                                           {"beta", "β"},
                                           {"N_12", "N₁₂"},
                                           {"betaS", "β_{S}"},
                                           {"K_m", "K_{m}"},
                                           {"x'(t-tau)", "x'(t − τ)"},
                                           {"Omega = -1e5", "Ω = −1e5"},
                                           {"zero-Hopf", "zero-Hopf"},
                                           {"prey_1", "prey_1"},
                                           {"mucus", "mucus"},
                                           {"x_", "x_"},
                                           {"K_m^2 @x", "K_m^2 @x"}};
    tc_arena arena = {0};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        tc_lettering made = tc_lettering_of(cases[k][0], &arena);
        assert_string_equal(made.text, cases[k][1]);
        assert_int_equal(made.lowered, strchr(made.text, '{') != NULL);
    }
    tc_arena_release(&arena);
}

TEST(a_contour_of_signs_is_rounder_than_its_cells)
{
    enum { N = 41 };
    tc_arena arena = {0};
    tc_series *line = new_line(&arena);
    tc_panel *panel = line->figure->panels;
    double grid[N];
    double levels[N * N];
    for (int k = 0; k < N; k++)
        grid[k] = k - 20;
    for (int k = 0; k < N * N; k++)
        levels[k] = hypot(grid[k % N], grid[k / N]) > 14.3 ? INFINITY : -INFINITY;
    panel->map = (tc_heat_map){N, N, grid, grid, levels, TC_SIGNED, NULL};
    tc_contour_trace(panel, levels, line);
    double length = 0;
    for (const tc_figure_point *p = line->points + 1; p < line->points + line->count - 1; p++) {
        assert_close(hypot(p->x, p->y), 14.3, 0, 0.5);
        length += hypot(p->x - p[-1].x, p->y - p[-1].y);
    }
    assert_close(length, 2 * TC_PI * 14.3, 0.015, 0); /* the staircase is 5% longer */
    tc_contour_name_region(panel, levels, false, "inside");
    assert_close(hypot(line->next->points->x, line->next->points->y), 0, 0, 1.5);
    tc_arena_release(&arena);
}

TEST(a_pole_does_not_flatten_a_line_but_growth_is_kept)
{
    tc_arena arena = {0};
    tc_series *pole = new_line(&arena);
    tc_series *growth = new_line(&arena);
    for (int k = 0; k < 1000; k++) {
        tc_series_add(pole, k, 1 / (1 - k / 999.001));
        tc_series_add(growth, k, exp(k / 200.0));
    }
    pole->figure->panels->trims_runaways = growth->figure->panels->trims_runaways = true;
    assert_in_range((uintmax_t)layout_of(pole->figure).frames->y.to, 10, 50);
    assert_true(layout_of(growth->figure).frames->y.to > exp(999 / 200.0));
    tc_arena_release(&arena);
}

TEST(panels_stay_inside_any_size)
{
    for (int k = 0; k < 32; k++) {
        tc_arena arena = {0};
        const char *parameters[100];
        for (int j = 0; j < 100; j++)
            parameters[j] = "alpha1 = 0.123";
        tc_figure figure = {.arena = &arena,
                            .title = "T",
                            .columns = 1 + k / 16,
                            .parameters = parameters,
                            .parameter_count = 100};
        for (int j = 0; j < 6; j++)
            tc_series_add(tc_panel_series(tc_figure_panel(&figure, "x", "y"), TC_DISCS, j, "a"), j,
                          j);
        tc_figure_options options = {.width = 72 << k % 4, .height = 72 << k / 4 % 4};
        assert_true(tc_figure_restyle(&figure, &options));
        tc_layout layout = layout_of(&figure);
        assert_close(layout.zoom * layout.width, options.width, 1e-12, 0);
        assert_close(layout.zoom * layout.height, options.height, 1e-12, 0);
        for (const tc_frame *f = layout.frames; f < layout.frames + layout.count; f++) {
            assert_true(0 < f->box.left && f->box.left < f->box.right &&
                        f->box.right < layout.width);
            assert_true(layout.foot_lines * TC_LINE_HEIGHT < f->box.bottom);
            assert_true(f->box.bottom < f->box.top && f->box.top < layout.height);
        }
        tc_arena_release(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_whole_printable_characters_pass),
        cmocka_unit_test(a_string_holds_nothing_that_gnuplot_acts_on),
        cmocka_unit_test(axes_hold_the_data_at_any_scale),
        cmocka_unit_test(a_narrow_axis_still_has_two_ticks),
        cmocka_unit_test(what_an_axis_cannot_show_is_a_gap),
        cmocka_unit_test(a_thinned_graph_keeps_its_spike),
        cmocka_unit_test(a_thinned_circle_stays_round),
        cmocka_unit_test(the_legend_names_once_what_is_shown),
        cmocka_unit_test(texts_at_one_place_take_a_corner_each_and_do_not_repeat),
        cmocka_unit_test(a_map_of_one_column_on_a_logarithmic_axis),
        cmocka_unit_test(a_colour_bar_leaves_out_a_spike_but_not_a_sign),
        cmocka_unit_test(ticks_many_decades_apart_are_listed),
        cmocka_unit_test(ticks_a_decade_apart_start_at_a_power_of_ten),
        cmocka_unit_test(a_picture_gets_ids_of_its_own_and_keeps_its_text),
        cmocka_unit_test(names_are_printed_as_in_a_paper),
        cmocka_unit_test(a_contour_of_signs_is_rounder_than_its_cells),
        cmocka_unit_test(a_pole_does_not_flatten_a_line_but_growth_is_kept),
        cmocka_unit_test(panels_stay_inside_any_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
