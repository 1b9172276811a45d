/* Most options steer XPPAUT's solver, output and windows, and are passed over. These few change the
 * problem. XPPAUT knows an option by the start of its name, and takes the last value given. */
#include "model/read/ode/options.h"

#include <stdlib.h>

#include "model/names.h"

/* The first characters of the names of XPPAUT's solvers. Any other selects a map. */
static const char SOLVERS[] = "emragvbqsc582y";

typedef struct option {
    const char *name, *value;
    int length; /* of both, with the = */
    int line;
} option;

static bool is_named(option o, const char *start)
{
    size_t length = strlen(start);
    return tc_name_length(o.name) >= length && tc_name_matches(o.name, length, start, true);
}

static const char *text_of(const tc_reader *r, option o)
{
    return tc_arena_text(r->arena, o.name, (size_t)tc_excerpt_length(o.name, o.name + o.length));
}

static tc_status remark(const tc_reader *r, option o, const char *kind, const char *text)
{
    return tc_source_remark(r->source, (tc_setting){kind, text, o.line}, r->arena);
}

static tc_status read_method(const tc_reader *r, option o)
{
    char first = tc_lower(*o.value);
    if (!strchr(SOLVERS, first))
        return TC_REFUSE(r, o.line,
                         "%s: XPPAUT reads this as a map (meth=discrete), as it does any method "
                         "that it does not know. Maps are not supported; for differential "
                         "equations write meth=rungekutta",
                         text_of(r, o));
    if (first != 'y')
        return TC_OK;
    return remark(r, o, "symplectic",
                  "XPPAUT's symplectic method takes the states in pairs, with x'=v whatever the "
                  "file says; here the equations count as written");
}

static tc_status read_option(const tc_reader *r, option o)
{
    tc_source *source = r->source;
    double number = strtod(o.value, NULL);
    if (is_named(o, "meth"))
        return read_method(r, o);
    if (is_named(o, "fold"))
        return remark(r, o, "fold",
                      "fold= is passed over: here no state is wrapped round a circle");
    if (is_named(o, "delay"))
        source->has_delay_option = number > 0;
    if (is_named(o, "t0"))
        source->start = (tc_setting){
            number != 0 ? text_of(r, o) : NULL,
            "a run starts at t = 0. Remove it, and add that time to t in "
            "each line x(0)=...; the solution is then the same, but earlier by that time",
            o.line};
    if (is_named(o, "dt") && !is_named(o, "dtmin") && !is_named(o, "dtmax"))
        source->reversal =
            (tc_setting){number < 0 ? text_of(r, o) : NULL,
                         "XPPAUT would go back in time, and here a run goes forward. "
                         "Make it positive; with no delays, changing the sign of every equation "
                         "then gives the same path",
                         o.line};
    return TC_OK;
}

tc_status tc_ode_read_options(const tc_reader *reader, const char *statement, int line)
{
    tc_status status = TC_OK;
    for (const char *c = statement; status == TC_OK && *c;) {
        const char *equals = tc_skip_spaces(c + tc_name_length(c));
        const char *end = c + tc_token_length(c);
        if (tc_name_length(c) > 0 && *equals == '=') {
            const char *value = tc_skip_spaces(equals + 1);
            end = value + strcspn(value, " \t\n,;");
            if (end > value)
                status = read_option(reader, (option){c, value, (int)(end - c), line});
        }
        line += tc_count_lines(c, end);
        c = end;
    }
    return status;
}
