/* The option --plot. */
#include "command/job/result.h"

#include "base/path.h"
#include "command/job/figure_options.h"
#include "report/figure/script.h"
#include "report/page/html.h"
#include "report/text.h"

enum { SCRIPT = TC_PDF + 1, KINDS };

/* -1 if it is none that can be drawn. */
static int kind_of(const char *path)
{
    static const char *const extensions[] = {
        [TC_SVG] = ".svg", [TC_PNG] = ".png", [TC_PDF] = ".pdf", [SCRIPT] = ".gp"};
    return tc_path_extension_index(path, extensions, KINDS);
}

tc_status tc_plot_check_name(const char *path, tc_error *error)
{
    if (kind_of(path) >= 0)
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "--plot %.300s: the name must end in .svg, .png or .pdf, or in .gp for the "
                   "gnuplot script",
                   path);
}

bool tc_job_may_draw(const tc_job *job)
{
    return tc_job_text(job, "plot") || !(job->output.path || job->output.stream);
}

/* A script draws in the format of the first picture that is made with it. */
static tc_picture_format format_of_script(const tc_job *job)
{
    int cursor = 0;
    for (const char *path = NULL; (path = tc_job_next(job, "plot", &cursor));)
        if (kind_of(path) != SCRIPT)
            return kind_of(path);
    return TC_SVG;
}

static tc_status write_file(tc_job *job, const tc_figure *figure, const char *path, tc_error *error)
{
    int kind = kind_of(path);
    tc_picture picture = {"", 0};
    tc_output output = {.path = path};
    tc_status status = kind == SCRIPT ? TC_OK : tc_gnuplot_draw(figure, kind, &picture, error);
    if (status != TC_OK) {
        tc_error_prepend(error, "%.300s was not drawn: ", path);
        return status;
    }
    TC_TRY(tc_output_open(&output, &(tc_context){.arena = figure->arena, .error = error}));
    if (kind == SCRIPT)
        status = tc_script_write(figure, format_of_script(job), output.stream);
    else if (kind == TC_SVG)
        tc_html_svg(output.stream, picture.bytes, figure->title, 1);
    else
        fwrite(picture.bytes, 1, picture.size, output.stream);
    tc_status closed = tc_output_close(&output, status == TC_OK, error);
    return status == TC_OK ? closed : status;
}

static tc_status make_figure(tc_job *job, tc_job *request, tc_figure *figure, tc_error *error)
{
    tc_figure_options options;
    TC_TRY(tc_job_figure_options(request, &options));
    tc_job_prepare_figure(job);
    TC_TRY(tc_arena_status(job->context.arena));
    job->command->view->figure(job->data, figure);
    tc_job_state_parameters(job, figure);
    TC_TRY(tc_arena_status(figure->arena));
    if (figure->panels && !tc_figure_restyle(figure, &options))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "the figure was not drawn: its axis is logarithmic, so --xrange or --yrange "
                       "must be positive");
    return TC_OK;
}

tc_status tc_job_plot(tc_job *job, tc_job *request, tc_error *error)
{
    tc_arena arena = {0};
    tc_figure figure = {.arena = &arena, .title = tc_model_title(job->model)};
    tc_status status = make_figure(job, request, &figure, error);
    if (status == TC_OK && !figure.panels)
        tc_note(&job->context, "the result has nothing to draw, so --plot wrote no file");
    bool drawable = status == TC_OK && figure.panels;
    int cursor = 0;
    for (const char *path = NULL; drawable && (path = tc_job_next(request, "plot", &cursor));) {
        /* A script is kept even if gnuplot is missing. */
        tc_error unheard;
        tc_status written = write_file(request, &figure, path, status == TC_OK ? error : &unheard);
        status = status == TC_OK ? written : status;
    }
    tc_arena_release(&arena);
    return tc_error_complete(error, status);
}
