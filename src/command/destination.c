#include "command/destination.h"

#include <strings.h>
#include <sys/stat.h>

#include "command/plot.h"

static const char *format_by_extension(const char *path)
{
    static const char *const formats[][2] = {{".json", "json"}, {".csv", "csv"},
                                             {".txt", "text"},  {".tex", "latex"},
                                             {".html", "html"}, {".htm", "html"}};
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (size_t k = 0; extension && k < sizeof formats / sizeof *formats; k++)
        if (strcasecmp(extension, formats[k][0]) == 0)
            return formats[k][1];
    return NULL;
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_an_input(const tc_job *job, const char *path)
{
    const char *option = job->command->info.operand_option;
    int cursor = 0;
    for (const char *operand = NULL; option && (operand = tc_job_next(job, option, &cursor));)
        if (is_same_file(path, operand))
            return true;
    return job->model && is_same_file(path, job->model->source.path);
}

/* Tries the file, and leaves it as it was. A pipe or a device would notice, and is not tried. */
static tc_status check_file(tc_job *job, const char *path)
{
    struct stat old;
    if (is_an_input(job, path))
        return TC_FAIL(job->context.error, TC_BAD_INPUT,
                       "the output would overwrite the input %s; choose another name", path);
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode) && !S_ISDIR(old.st_mode))
        return TC_OK;
    tc_output trial = {.path = path};
    tc_status status = tc_output_open(&trial, &job->context);
    tc_output_close(&trial, false, NULL);
    return status;
}

static tc_status check_plot(tc_job *job, const char *path)
{
    const char *output = job->output.path;
    if (output && (strcmp(path, output) == 0 || is_same_file(path, output)))
        return TC_FAIL(job->context.error, TC_BAD_INPUT, "--plot and --output both name %s", path);
    tc_status status = tc_plot_check_name(path, job->context.error);
    return status == TC_OK ? check_file(job, path) : status;
}

/* Numbers in a file that is named as a picture would be of no use to anyone. */
static tc_status check_output(tc_job *job, const char *path)
{
    if (tc_job_text(job, "format") || tc_plot_check_name(path, NULL) != TC_OK)
        return check_file(job, path);
    tc_error_set(job->context.error, "--output cannot write a picture such as %s", path);
    if (job->command->view->figure)
        tc_error_append(job->context.error, "; --plot draws one");
    return TC_BAD_INPUT;
}

tc_status tc_job_choose_destinations(tc_job *job)
{
    const char *path = tc_job_text(job, "output");
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    job->output = (tc_output){.path = path, .stream = path ? NULL : job->options->stream};
    const char *choices[] = {tc_job_text(job, "format"), format_by_extension(path),
                             job->command->format, "text"};
    for (int k = 0; !job->format; k++)
        job->format = choices[k];
    tc_status status = path ? check_output(job, path) : TC_OK;
    for (int cursor = 0; status == TC_OK && (path = tc_job_next(job, "plot", &cursor));)
        status = check_plot(job, path);
    return status;
}
