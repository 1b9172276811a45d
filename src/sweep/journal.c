#include "sweep/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LABEL_SIZE = 64, BLOCK = 1 << 14 };

uint64_t tc_hash(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t k = 0; k < size; k++)
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * UINT64_C(0x100000001B3);
    return hash;
}

bool tc_journal_is_possible(const char *path)
{
    struct stat old;
    return stat(path, &old) != 0 || S_ISREG(old.st_mode);
}

static tc_status cannot_write(const char *path, tc_error *error)
{
    return TC_FAIL(error, TC_IO_ERROR, "cannot write %s: %s", path, strerror(errno ? errno : EIO));
}

static FILE *open_beside(const char *path, int flags, const char *mode)
{
    int descriptor = open(path, flags | O_CLOEXEC | O_NOFOLLOW, 0666);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (descriptor >= 0 && !stream)
        close(descriptor);
    return stream;
}

static bool label_matches(const tc_journal *j)
{
    char found[LABEL_SIZE] = "";
    FILE *file = fopen(j->label, "re");
    if (!file)
        return false;
    bool read = fread(found, 1, sizeof found - 1, file) > 0;
    fclose(file);
    return read && strcmp(found, j->job) == 0;
}

static tc_status write_label(const tc_journal *j, tc_error *error)
{
    FILE *file = open_beside(j->label, O_WRONLY | O_CREAT | O_TRUNC, "w");
    if (!file)
        return cannot_write(j->label, error);
    fputs(j->job, file);
    return fclose(file) == 0 ? TC_OK : cannot_write(j->label, error);
}

/* Cuts the last field off the line, and returns it; or "" if there is no other. */
static const char *cut_field(char *line)
{
    char *comma = strrchr(line, ',');
    if (!comma)
        return "";
    *comma = '\0';
    return comma + 1;
}

/* The last fields of a row, which never hold a comma. False if they make no sense. */
static bool read_row_end(char *line, int format, tc_cell *cell)
{
    bool marked = format != TC_UNMARKED_FORMAT;
    bool switched = marked && strcmp(cut_field(line), "true\n") == 0;
    bool infeasible = marked && strcmp(cut_field(line), "false") == 0;
    int outcome = tc_outcome_named(cut_field(line));
    if (outcome < 0)
        return false;
    *cell = tc_cell_at_equilibrium(outcome, infeasible);
    cell->switched = switched;
    if (outcome == TC_CELL_OK)
        cell->value = strtod(cut_field(line), NULL);
    return true;
}

/* A crash may leave half a row, or a hole full of zeros. A quoted field may span lines. */
static tc_status find_whole_rows(tc_journal *j, long most, tc_row_function found, void *user)
{
    char *line = NULL;
    size_t capacity = 0;
    bool quoted = false;
    long offset = 0;
    for (long rows = -1; rows < most;) {
        ssize_t length = getline(&line, &capacity, j->stream);
        if (length <= 0 || line[length - 1] != '\n' || strlen(line) != (size_t)length)
            break;
        offset += length;
        for (const char *c = line; (c = strchr(c, '"')); c++)
            quoted = !quoted;
        tc_cell cell;
        if (quoted)
            continue;
        if (rows >= 0 && !read_row_end(line, j->format, &cell))
            break;
        if (rows++ >= 0)
            found(user, cell);
        j->kept = offset;
    }
    free(line);
    return ferror(j->stream) ? TC_IO_ERROR : TC_OK;
}

/* Beside the file that the path leads to, so that a symbolic link stays one. */
static tc_status name_files(tc_journal *j, tc_arena *arena)
{
    char resolved[PATH_MAX];
    j->target = tc_arena_printf(arena, "%s", realpath(j->path, resolved) ? resolved : j->path);
    j->partial = tc_arena_printf(arena, "%s.partial", j->target);
    j->label = tc_arena_printf(arena, "%s.resume", j->target);
    j->job = tc_arena_printf(arena, "taucrit resume %d\njob %016" PRIx64 "\n", j->format,
                             j->fingerprint);
    return tc_arena_status(arena);
}

bool tc_journal_was_begun(tc_journal j, tc_arena *arena)
{
    struct stat partial;
    return name_files(&j, arena) == TC_OK && stat(j.partial, &partial) == 0 &&
           partial.st_size > 0 && label_matches(&j);
}

static tc_status open_partial(tc_journal *j, tc_context *context)
{
    struct stat old;
    TC_TRY(name_files(j, context->arena));
    j->stream = open_beside(j->partial, O_RDWR | O_CREAT, "r+");
    if (!j->stream)
        return cannot_write(j->partial, context->error);
    /* Some network file systems have no locks; that is no reason to stop. */
    if (flock(fileno(j->stream), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return TC_FAIL(context->error, TC_IO_ERROR, "another run is writing %s", j->partial);
    if (stat(j->target, &old) == 0)
        fchmod(fileno(j->stream), old.st_mode & 0777);
    return TC_OK;
}

tc_status tc_journal_open(tc_journal *j, long most, tc_row_function found, void *user,
                          tc_context *context)
{
    struct stat partial;
    TC_TRY(open_partial(j, context));
    bool begun = fstat(fileno(j->stream), &partial) != 0 || partial.st_size > 0;
    bool same = begun && label_matches(j);
    if (begun && !same && j->resume)
        return TC_FAIL(context->error, TC_BAD_INPUT,
                       "cannot resume: %s was begun with a different model, grid, table, option or "
                       "version of taucrit. Repeat that command, or leave out --resume to start "
                       "again",
                       j->partial);
    if (begun && !same)
        tc_note(context, "discarded %s, the unfinished result of a different job", j->partial);
    if (same && find_whole_rows(j, most, found, user) != TC_OK)
        return TC_FAIL(context->error, TC_IO_ERROR, "cannot read %s", j->partial);
    if (fseek(j->stream, j->kept, SEEK_SET) != 0 || ftruncate(fileno(j->stream), j->kept) != 0)
        return cannot_write(j->partial, context->error);
    if (!begun && j->resume)
        j->earlier = fopen(j->target, "re");
    tc_status status = same ? TC_OK : write_label(j, context->error);
    j->worthless = status != TC_OK;
    return status;
}

/* Nothing records which job a finished file came from, but the same job gives the same bytes. */
static bool repeats_earlier(tc_journal *j)
{
    char ours[BLOCK];
    char theirs[BLOCK];
    for (ssize_t count = 0; (count = pread(fileno(j->stream), ours, BLOCK, j->compared)) > 0;) {
        j->compared += count;
        if (memcmp(ours, theirs, fread(theirs, 1, (size_t)count, j->earlier)) != 0)
            return false;
    }
    return true;
}

static tc_status refuse_to_replace(tc_journal *j, tc_error *error)
{
    j->worthless = true;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "cannot resume: %s is the result of a different model, grid, table, option or "
                   "version of taucrit. Leave out --resume to replace it",
                   j->path);
}

tc_status tc_journal_flush(tc_journal *j, tc_error *error)
{
    if (fflush(j->stream) != 0 || ferror(j->stream))
        return cannot_write(j->partial, error);
    return !j->earlier || repeats_earlier(j) ? TC_OK : refuse_to_replace(j, error);
}

static tc_status put_in_place(tc_journal *j, tc_error *error)
{
    TC_TRY(tc_journal_flush(j, error));
    if (j->earlier && fgetc(j->earlier) != EOF)
        return refuse_to_replace(j, error);
    /* An earlier result gives way only to one that is safely on the disk. */
    if (access(j->target, F_OK) == 0 && fsync(fileno(j->stream)) != 0)
        return cannot_write(j->partial, error);
    /* A network file system may report a failed write only when a descriptor is closed. */
    int copy = fcntl(fileno(j->stream), F_DUPFD_CLOEXEC, 0);
    if ((copy >= 0 && close(copy) != 0) || rename(j->partial, j->target) != 0)
        return cannot_write(j->path, error);
    remove(j->label);
    return TC_OK;
}

tc_status tc_journal_close(tc_journal *j, bool whole, tc_error *error)
{
    if (!j->stream)
        return TC_OK;
    tc_status status = whole ? put_in_place(j, error) : TC_OK;
    if (j->worthless) {
        remove(j->partial);
        remove(j->label);
    }
    if (j->earlier)
        fclose(j->earlier);
    fclose(j->stream);
    j->stream = j->earlier = NULL;
    return status;
}
