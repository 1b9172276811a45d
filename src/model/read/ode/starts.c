#include "model/read/ode/starts.h"

typedef struct tc_ode_start {
    tc_setting history, initial; /* without text if not given */
} start;

/* What has been said of this state, or NULL if memory is short. */
static start *start_of(const tc_reader *reader, tc_ode_starts *starts, const char *name)
{
    starts->indices.any_case = true;
    int index = tc_names_find(&starts->indices, name, strlen(name));
    if (index >= 0)
        return &starts->items[index];
    index = starts->indices.count;
    if (!TC_RESERVE(reader->scratch, starts->items, starts->capacity, index + 1) ||
        tc_names_set(&starts->indices, name, index, reader->scratch) != TC_OK)
        return NULL;
    return &starts->items[index];
}

tc_status tc_ode_set_start(const tc_reader *reader, tc_ode_starts *starts, tc_setting setting,
                           bool is_history)
{
    start *s = start_of(reader, starts, setting.name);
    if (s && is_history)
        *s = (start){.history = setting};
    else if (s)
        s->initial = setting;
    return s ? TC_OK : TC_NO_MEMORY;
}

/* What a user should hear if some history is 0 by default, or some formula gives a value at 0. */
static const char *remark(bool zero, bool formula, tc_arena *arena)
{
    static const char on_zero[] = "as in XPPAUT, a state is 0 before t = 0 unless a line x(0)=... "
                                  "gives its history; 'init' sets only its value at t = 0";
    static const char on_formula[] =
        "a line x(0)=formula gives the value at t = 0 too, where XPPAUT "
        "takes only the number that begins the formula, or 0; an 'init' line after it makes both "
        "agree";
    if (zero && formula)
        return tc_arena_printf(arena, "%s; and %s", on_zero, on_formula);
    if (zero || formula)
        return zero ? on_zero : on_formula;
    return NULL;
}

tc_status tc_ode_write_starts(const tc_reader *reader, tc_ode_starts *starts)
{
    tc_source *source = reader->source;
    bool zero = false;
    bool formula = false;
    for (int i = 0; i < source->equations.count; i++) {
        tc_setting state = source->equations.items[i];
        start *s = start_of(reader, starts, state.name);
        if (!s)
            return TC_NO_MEMORY;
        const char *history = s->history.text;
        zero |= !history;
        formula |= history && !s->initial.text && !tc_is_number(history, strchr(history, '\0'));
        if (!history)
            s->history = (tc_setting){.text = "0", .line = state.line};
        s->history.name = s->initial.name = state.name; /* in the equation's letter case */
    }
    source->history_remark = remark(zero, formula, reader->arena);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < starts->indices.count; k++) {
        if (starts->items[k].history.text)
            status = tc_settings_add(&source->history, starts->items[k].history, reader->arena);
        if (status == TC_OK && starts->items[k].initial.text)
            status = tc_settings_add(&source->initial, starts->items[k].initial, reader->arena);
    }
    return status;
}
