#include "command/job/figure_options.h"

#include <stdlib.h>

#include "model/expression/expression.h"

const tc_option_info tc_figure_option_list[TC_FIGURE_OPTIONS] = {
    {"plot", "FILE", "also draw it, as .svg, .png or .pdf; .gp keeps the script (repeatable)"},
    {"title", "TEXT", "the figure's title; '' for none"},
    {"xlabel", "TEXT", "the label of its horizontal axis"},
    {"ylabel", "TEXT", "the label of its first vertical axis"},
    {"xrange", "FROM:TO", "the range of the horizontal axis; one end may be left out"},
    {"yrange", "FROM:TO", "the range of the first vertical axis"},
    {"size", "WxH", "its size, as in 8.6x6cm, 3.4x2.5in or 800x600px"},
    {"no-parameters", NULL, "leave out the figure's line of parameter values"},
};

enum {
    MOST_INCHES = 50, /* larger numbers without a unit are pixels */
    LEAST_POINTS = 72,
    MOST_POINTS = 72 * MOST_INCHES,
    MOST_PIXELS = 10000,
};

bool tc_is_figure_option(const char *name)
{
    for (int k = 0; k < TC_FIGURE_OPTIONS; k++)
        if (strcmp(name, tc_figure_option_list[k].name) == 0)
            return true;
    return false;
}

static tc_status parse_range(tc_job *job, const char *text, double ends[2])
{
    const char *parts[3];
    if (tc_split(text, ':', parts, 3, job->context.arena) != 2 || !(*parts[0] || *parts[1]))
        return TC_REFUSE(job, "write FROM:TO, as in 0:10, or 0: to fit the other end to the data");
    for (int k = 0; k < 2; k++)
        if (*parts[k])
            TC_TRY(tc_constant_value(parts[k], &ends[k], job->context.error));
    if (ends[0] >= ends[1] || isinf(ends[1] - ends[0]))
        return TC_REFUSE(job, "FROM must be less than TO");
    return TC_OK;
}

static tc_status read_axis(tc_job *job, const char *label, const char *range, tc_axis_options *axis)
{
    const char *text = tc_job_text(job, range);
    *axis = (tc_axis_options){tc_job_text(job, label), text, {NAN, NAN}};
    return text ? tc_job_blame(job, range, text, parse_range(job, text, axis->range)) : TC_OK;
}

/* One side of a size. `points` is set to the length of its unit, if it names one. */
static bool parse_length(const char *text, const char *end, double *length, double *points)
{
    static const struct {
        const char *name;
        double points;
    } units[] = {{"in", 72}, {"cm", 72 / 2.54}, {"mm", 72 / 25.4}, {"pt", 1}, {"px", TC_PIXEL}};
    const char *rest = text + strspn(text, "0123456789.");
    char number[32];
    char *unread = NULL;
    snprintf(number, sizeof number, "%.*s", (int)(rest - text), text);
    *length = strtod(number, &unread);
    for (size_t k = 0; end - rest == 2 && k < sizeof units / sizeof *units; k++)
        if (strncmp(rest, units[k].name, 2) == 0)
            *points = units[k].points;
    return *length > 0 && !*unread && (rest == end || *points > 0);
}

static tc_status parse_size(tc_job *job, const char *text, tc_figure_options *options)
{
    const char *cross = strchr(text, 'x');
    cross = cross && cross > text && cross[-1] == 'p' ? strchr(cross + 1, 'x') : cross;
    double sides[2];
    double units[2] = {0, 0};
    if (!cross || !parse_length(text, cross, sides, units) ||
        !parse_length(cross + 1, cross + strlen(cross), sides + 1, units + 1) ||
        (units[0] > 0 && units[0] != units[1]))
        return TC_REFUSE(job,
                         "write WxH and one of the units in, cm, mm, pt and px, as in 8.6x6cm");
    double longest = fmax(sides[0], sides[1]);
    double unit = units[1] > 0 ? units[1] : (longest > MOST_INCHES ? TC_PIXEL : 72);
    options->in_pixels = unit == TC_PIXEL;
    options->width = unit * sides[0];
    options->height = unit * sides[1];
    if (fmin(options->width, options->height) < LEAST_POINTS ||
        longest > (options->in_pixels ? MOST_PIXELS : MOST_POINTS / unit))
        return TC_REFUSE(job, "each side must be from 1 to %d inches, or from %g to %d pixels",
                         MOST_INCHES, LEAST_POINTS / TC_PIXEL, MOST_PIXELS);
    return TC_OK;
}

tc_status tc_job_figure_options(tc_job *job, tc_figure_options *options)
{
    const char *size = tc_job_text(job, "size");
    *options = (tc_figure_options){.title = tc_job_text(job, "title"),
                                   .hides_parameters = tc_job_flag(job, "no-parameters")};
    TC_TRY(read_axis(job, "xlabel", "xrange", &options->x));
    TC_TRY(read_axis(job, "ylabel", "yrange", &options->y));
    return size ? tc_job_blame(job, "size", size, parse_size(job, size, options)) : TC_OK;
}

static bool is_named(const char *label, const char *name)
{
    return label && strcmp(label, name) == 0;
}

static bool varies(const tc_figure *figure, const char *name)
{
    bool found = is_named(figure->varied, name);
    for (const tc_panel *panel = figure->panels; panel; panel = panel->next)
        found |= is_named(panel->x.label, name) || is_named(panel->y.label, name) ||
                 is_named(panel->z.label, name);
    return found;
}

/* A fraction such as 1/70 stays as it was typed. */
static const char *value_text(const tc_job *job, int k, tc_arena *arena)
{
    const char *typed = job->parameter_texts[k];
    const char *number = tc_arena_printf(arena, "%.10g", job->parameters[k]);
    bool is_fraction = typed && strchr(typed, '/') && !typed[strspn(typed, "-0123456789./")];
    return is_fraction && strlen(typed) < strlen(number) ? typed : number;
}

/* Those that differ from the file come first, since a long list is cut short. */
void tc_job_state_parameters(const tc_job *job, tc_figure *figure)
{
    const tc_model *model = job->model;
    figure->parameters = TC_NEW(figure->arena, const char *, model->parameters);
    for (int pass = 0; figure->parameters && pass < 2; pass++)
        for (int k = 0; k < model->parameters; k++)
            if ((job->parameters[k] == model->defaults[k]) == pass &&
                !varies(figure, model->parameter_names[k]))
                figure->parameters[figure->parameter_count++] =
                    tc_arena_printf(figure->arena, "%s = %s", model->parameter_names[k],
                                    value_text(job, k, figure->arena));
}
