#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/path.h"
#include "command/job/arguments.h"
#include "model/read/latex/latex.h"
#include "report/views/reports.h"

static const tc_option_info option_file = {
    "file", "FILE", "the new file: NAME.dde, NAME.cfg or NAME.ode (default: print a .cfg)"};
static const tc_option_info option_latex = {
    "from-latex", "FILE", "convert the equations in this LaTeX (- for standard input) to a .dde"};

/* Whether writing to the path would destroy something, as it would not for a device or a pipe. */
static bool is_taken(const char *path)
{
    struct stat old;
    if (lstat(path, &old) != 0)
        return false;
    return stat(path, &old) != 0 || !(S_ISCHR(old.st_mode) || S_ISFIFO(old.st_mode));
}

static const char *starter_for(const char *path)
{
    int index = path ? tc_path_extension_index(path, (const char *[]){".dde", ".ode"}, 2) : -1;
    return index < 0 ? tc_starter_config : index == 0 ? tc_starter_dde : tc_starter_ode;
}

static tc_status convert_latex(tc_job *job, const char *latex, const char **model)
{
    const char *path = job->output.path;
    if (path && tc_path_extension_index(path, (const char *[]){".cfg", ".ode"}, 2) >= 0)
        return TC_REFUSE(job, "--from-latex writes plain equations, so %s should end in .dde",
                         path);
    char *bytes = NULL;
    size_t size = 0;
    latex = strcmp(latex, "-") == 0 ? "/dev/stdin" : latex;
    TC_TRY(tc_file_read(latex, (TC_LATEX_MAX_KIB << 10) + 1, &bytes, &size, job->context.error));
    tc_status status = tc_latex_convert(latex, bytes, size, model, &job->context);
    free(bytes);
    return status;
}

static tc_status run(tc_job *job)
{
    int cursor = 0;
    const char *file = tc_job_next(job, "file", &cursor);
    if (file && (job->output.path || tc_job_next(job, "file", &cursor)))
        return TC_REFUSE(job, "init writes one file; name only one");
    if (file && strcmp(file, "-") != 0)
        job->output = (tc_output){.path = tc_arena_printf(job->context.arena, "%s", file)};
    const char *path = job->output.path;
    if (path && is_taken(path))
        return TC_REFUSE(job, "%s exists, and is left as it is; choose another name", path);
    const char *model = starter_for(path);
    if (tc_job_text(job, "from-latex"))
        TC_TRY(convert_latex(job, tc_job_text(job, "from-latex"), &model));
    TC_TRY(tc_output_open(&job->output, &job->context));
    job->data = model;
    if (path)
        tc_note(&job->context, "edit the new model, and run it: taucrit %s", path);
    return TC_OK;
}

const tc_command tc_command_init = {
    .info = {"init", "write a starter model, or one from LaTeX", "[FILE]", "file", false},
    .options = {&option_file, &option_latex},
    .view = &tc_starter_view,
    .run = run,
};
