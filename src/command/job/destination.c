/* The files that a job is to write. */
#include "command/job/result.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "command/job/figure_options.h"

static const char *format_by_extension(const char *path)
{
    static const char *const extensions[] = {".json", ".csv", ".txt", ".tex", ".html", ".htm"};
    static const char *const formats[] = {"json", "csv", "text", "latex", "html", "html"};
    int index = tc_path_extension_index(path, extensions, sizeof extensions / sizeof *extensions);
    return index < 0 ? NULL : formats[index];
}

/* Whether other programs would expect, under this name, a format that no command writes. Names such
 * as out.dat and run.log promise no format. */
static bool names_foreign_format(const char *path)
{
    static const char *const extensions[] = {
        ".tsv",   ".tab",    ".xls",   ".xlsx", ".xlsm",   ".xlsb", ".ods",  ".numbers", ".mat",
        ".fig",   ".npy",    ".npz",   ".pkl",  ".pickle", ".rds",  ".rda",  ".rdata",   ".jld",
        ".jld2",  ".h5",     ".hdf",   ".hdf5", ".nc",     ".fits", ".vtk",  ".parquet", ".feather",
        ".arrow", ".sav",    ".dta",   ".db",   ".sqlite", ".xml",  ".yaml", ".yml",     ".toml",
        ".jsonl", ".ndjson", ".ipynb", ".doc",  ".docx",   ".odt",  ".rtf",  ".ppt",     ".pptx",
        ".gz",    ".bz2",    ".xz",    ".zst",  ".zip",    ".7z",   ".tar",  ".tgz",     ".jpg",
        ".jpeg",  ".gif",    ".bmp",   ".tif",  ".tiff",   ".webp", ".eps",  ".ps"};
    return tc_path_extension_index(path, extensions, sizeof extensions / sizeof *extensions) >= 0;
}

/* "-" stands for the standard input. */
static bool is_same_file(const char *path, const char *input)
{
    struct stat file;
    struct stat other;
    int failure = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &file) : stat(input, &file);
    return !failure && S_ISREG(file.st_mode) && stat(path, &other) == 0 &&
           file.st_dev == other.st_dev && file.st_ino == other.st_ino;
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
        return TC_REFUSE(job, "the output would overwrite the input %s; choose another name", path);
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
        return TC_REFUSE(job, "--plot and --output both name %s", path);
    TC_TRY(tc_plot_check_name(path, job->context.error));
    return check_file(job, path);
}

tc_status tc_job_check_figure(tc_job *job)
{
    const char *path = NULL;
    for (int cursor = 0; (path = tc_job_next(job, "plot", &cursor));)
        TC_TRY(check_plot(job, path));
    for (int k = 0; !tc_job_text(job, "plot") && k < TC_FIGURE_OPTIONS; k++)
        if (tc_job_flag(job, tc_figure_option_list[k].name))
            return TC_REFUSE(job, "--%s is for a figure; add --plot FILE",
                             tc_figure_option_list[k].name);
    return tc_job_figure_options(job, &(tc_figure_options){0});
}

/* A file whose name promises another format than it has is of no use to anyone, so only --format
 * can ask for one. */
static tc_status check_extension(tc_job *job, const char *path)
{
    tc_error *error = job->context.error;
    if (tc_job_text(job, "format"))
        return TC_OK;
    if (tc_plot_check_name(path, NULL) == TC_OK)
        return TC_REFUSE(job, "--output cannot write a picture such as %s%s", path,
                         job->command->view->figure ? "; --plot draws one" : "");
    if (!names_foreign_format(path))
        return TC_OK;
    tc_error_set(error, "--output %.300s: taucrit does not write %s files. The formats of %s are ",
                 path, strrchr(path, '.'), job->command->info.name);
    tc_format_list(job->command, error);
    tc_error_append(error, "; name the file after one, or choose one with --format");
    return TC_BAD_INPUT;
}

/* Commands that write files of their own beside the output see only a path that may be replaced:
 * an open file becomes a stream, and a link to a missing file becomes the name of that file. */
static tc_status resolve_output(tc_job *job)
{
    tc_output *output = &job->output;
    tc_path_target target;
    if (!tc_path_follow(output->path, &target))
        return TC_OK; /* opening it will say why */
    if (target.is_stream) {
        tc_status status = tc_output_open(output, &job->context);
        output->path = NULL;
        return status;
    }
    if (access(target.path, F_OK) != 0)
        output->path = tc_arena_printf(job->context.arena, "%s", target.path);
    return tc_arena_status(job->context.arena);
}

tc_status tc_job_choose_destinations(tc_job *job)
{
    const char *path = tc_job_text(job, "output");
    if (path && strcmp(path, "-") == 0)
        path = NULL;
    job->output = (tc_output){.path = path, .stream = path ? NULL : job->options->stream};
    const char *choices[] = {tc_job_text(job, "format"), path ? format_by_extension(path) : NULL,
                             job->command->format, "text"};
    for (int k = 0; !job->format; k++)
        job->format = choices[k];
    if (path) {
        TC_TRY(check_extension(job, path));
        TC_TRY(check_file(job, path));
    }
    TC_TRY(tc_job_check_figure(job));
    return job->output.path ? resolve_output(job) : TC_OK;
}
