#include "model/read/left_side.h"

/* If a bracket with no other of its kind in it opens at *text: its inside, with *text after it. */
static const char *read_bracket(const char **text, const char pair[3])
{
    if (**text != pair[0])
        return NULL;
    const char *inside = *text + 1;
    const char *end = inside + strcspn(inside, pair);
    if (*end != pair[1])
        return NULL;
    *text = end + 1;
    return inside;
}

static int read_primes(const char **text)
{
    int count = 0;
    while (tc_accept(text, "'"))
        count++;
    return count;
}

tc_left_side tc_left_side_read(const char *text)
{
    tc_left_side side = {.name = text, .length = tc_name_length(text)};
    side.end = text + side.length;
    if (side.length == 0)
        return side;
    side.primes = read_primes(&side.end);
    side.indices = read_bracket(&side.end, "[]");
    side.primes += read_primes(&side.end);
    const char *after = tc_skip_spaces(side.end);
    side.arguments = read_bracket(&after, "()");
    if (side.arguments)
        side.end = after;
    return side;
}

bool tc_left_side_is_at(const tc_left_side *side, const char *word)
{
    const char *c = side->arguments ? tc_skip_spaces(side->arguments) : "";
    size_t length = strlen(word);
    return strncmp(c, word, length) == 0 && *tc_skip_spaces(c + length) == ')';
}

static tc_status read_formals(const tc_reader *r, const char *text, tc_settings *formals)
{
    int line = formals->line;
    size_t length = 0;
    do {
        text = tc_skip_spaces(text);
        length = tc_name_length(text);
        if (length == 0 || length > TC_MAX_NAME)
            break;
        if (tc_formal_index(formals, text, length) >= 0)
            return TC_REFUSE(r, line, "two arguments are named '%.*s'; rename one", (int)length,
                             text);
        if (formals->count == TC_MAX_FORMALS)
            return TC_REFUSE_SIZE(r, line, "a function may have at most %d arguments",
                                  TC_MAX_FORMALS);
        tc_setting formal = {tc_arena_text(r->arena, text, length), "", line};
        if (tc_settings_add(formals, formal, r->arena) != TC_OK)
            return TC_NO_MEMORY;
        text += length;
    } while (tc_accept(&text, ","));
    if (length > 0 && tc_accept(&text, ")"))
        return TC_OK;
    return TC_REFUSE(r, line,
                     "cannot read this line; the arguments of a function are names, as in f(u, k)");
}

tc_status tc_reader_add_function(const tc_reader *reader, tc_setting function,
                                 const char *arguments)
{
    tc_source *source = reader->source;
    tc_settings formals = {.line = function.line, .any_case = source->is_ode};
    tc_status status = read_formals(reader, arguments, &formals);
    if (status != TC_OK)
        return status;
    int capacity = source->functions.capacity; /* the two arrays grow together */
    if (!TC_RESERVE(reader->arena, source->formals, capacity, source->functions.count + 1))
        return TC_NO_MEMORY;
    source->formals[source->functions.count] = formals;
    return tc_settings_add(&source->functions, function, reader->arena);
}
