#include "model/read/network.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { DEEPEST = 8 }; /* of sums within sums, and of sizes that are given by other sizes */

typedef struct tc_network_scalar {
    const char *text; /* NULL if it cannot be a size */
    double value;
    bool is_size;
} scalar;

/* The place in a statement that is being written out, with the indices that have a value there. */
typedef struct writer {
    tc_network *network;
    const tc_element *element;
    tc_index indices[TC_MOST_INDICES + DEEPEST];
    int count, depth;
    bool in_constant, repeating;
    tc_buffer out;
} writer;

#define REFUSE(w, ...) TC_REFUSE((w)->network->reader, (w)->element->setting.line, __VA_ARGS__)

/* ---- Names ---- */

static scalar *find_scalar(const tc_network *network, const char *name, size_t length)
{
    int k = tc_names_find(&network->scalars, name, length);
    return k < 0 ? NULL : &network->values[k];
}

bool tc_network_knows(const tc_network *network, const char *name, size_t length)
{
    return find_scalar(network, name, length) ||
           tc_names_find(&network->arrays, name, length) >= 0 ||
           tc_names_find(&network->elements, name, length) >= 0;
}

bool tc_network_is_size(const tc_network *network, const char *name)
{
    const scalar *s = find_scalar(network, name, strlen(name));
    return s && s->is_size;
}

tc_status tc_network_declare(tc_network *network, const tc_left_side *side, const char *text)
{
    tc_arena *scratch = network->reader->scratch;
    const char *name = tc_arena_text(scratch, side->name, side->length);
    if (side->indices)
        return tc_names_set(&network->arrays, name, 0, scratch);
    if (find_scalar(network, side->name, side->length))
        return TC_OK; /* the model's table of names refuses it, with both lines */
    int k = network->scalars.count;
    if (!TC_RESERVE(scratch, network->values, network->capacity, k + 1))
        return TC_NO_MEMORY;
    network->values[k] = (scalar){.text = text};
    return tc_names_set(&network->scalars, name, k, scratch);
}

static const tc_index *find_index(const writer *w, const char *name, size_t length)
{
    for (int k = w->count - 1; k >= 0; k--)
        if (w->indices[k].length == length && strncmp(w->indices[k].name, name, length) == 0)
            return &w->indices[k];
    return NULL;
}

static bool is_formal(const writer *w, const char *name, size_t length)
{
    const char *c = w->element->side.arguments;
    for (; c && *c != ')'; c += tc_token_length(c))
        if (tc_name_length(c) == length && strncmp(c, name, length) == 0)
            return true;
    return false;
}

static double value_in_index(void *user, const char *name, size_t length);

/* A size is a number, or index arithmetic on other sizes. */
static double size_value(const writer *w, const char *text)
{
    if (tc_is_number(text, strchr(text, '\0')))
        return strtod(text, NULL);
    static const tc_element none;
    writer inner = {.network = w->network, .element = &none, .depth = w->depth + 1};
    long value = 0;
    bool read = tc_index_read(&text, &(tc_index_names){value_in_index, &inner}, &value);
    return read && !*text ? (double)value : NAN;
}

static double value_in_index(void *user, const char *name, size_t length)
{
    const writer *w = user;
    const tc_index *index = find_index(w, name, length);
    if (index)
        return (double)index->value;
    scalar *s = find_scalar(w->network, name, length);
    if (!s || !s->text || is_formal(w, name, length) || w->depth > DEEPEST)
        return NAN;
    if (!s->is_size)
        s->value = size_value(w, s->text);
    s->is_size = true;
    return s->value;
}

static const char *element_name(const tc_left_side *side, const long *values, int count,
                                char name[2 * TC_MAX_NAME])
{
    char *end = name + sprintf(name, "%.*s", (int)side->length, side->name);
    for (int k = 0; k < count && k < TC_MOST_INDICES; k++)
        end += sprintf(end, "%s%ld", values[k] < 0 ? "_m" : k > 0 ? "_" : "", labs(values[k]));
    return name;
}

static tc_status refuse_index(const writer *w, const tc_left_side *side, const char *advice)
{
    const char *end = strchr(side->indices, ']');
    return REFUSE(w,
                  "cannot read the index of %.*s[%.*s]; %s. An index is a whole number, made of "
                  "integers, parameters and + - * /, and a name has at most %d",
                  (int)side->length, side->name, tc_excerpt_length(side->indices, end),
                  side->indices, advice, TC_MOST_INDICES);
}

/* ---- The elements of a statement ---- */

/* Reads "3", "1..N" or "i = 1..N". A range gives the element one more index. */
static bool read_dimension(writer *w, const char **text, tc_element *element, tc_index_range *range,
                           tc_index **index)
{
    const tc_index_names names = {value_in_index, w};
    const char *name = tc_skip_spaces(*text);
    const char *after = name + tc_name_length(name);
    bool is_named = after > name && tc_accept(&after, "=");
    if (is_named)
        *text = after;
    if (tc_index_read_range(text, &names, range)) {
        *index = &element->indices[element->ranges];
        **index = is_named ? (tc_index){name, tc_name_length(name), 0}
                           : (tc_index){element->ranges ? "k" : "j", 1, 0};
        element->ranges++;
        return true;
    }
    bool read = !is_named && tc_index_read(text, &names, &range->first);
    range->last = range->first;
    return read;
}

typedef struct shape {
    tc_index_range ranges[TC_MOST_INDICES];
    tc_index *indices[TC_MOST_INDICES]; /* NULL where the index is a single number */
    int count;
} shape;

static tc_status read_shape(tc_network *network, tc_element *element, shape *s)
{
    writer w = {.network = network, .element = element};
    const char *c = element->side.indices;
    bool read = true;
    do {
        read = s->count < TC_MOST_INDICES &&
               read_dimension(&w, &c, element, &s->ranges[s->count], &s->indices[s->count]);
        s->count++;
    } while (read && tc_accept(&c, ","));
    if (!read || *c != ']')
        return refuse_index(&w, &element->side, "on the left, write a range such as [1..N]");
    for (int k = 0; k < s->count; k++)
        if (s->ranges[k].last < s->ranges[k].first - 1) /* 2..N-1 is rightly empty for N = 2 */
            return REFUSE(&w, "the range %ld..%ld runs backwards; write the smaller end first",
                          s->ranges[k].first, s->ranges[k].last);
    const tc_index *i = element->indices;
    if (element->ranges == 2 && i[0].length == i[1].length &&
        strncmp(i[0].name, i[1].name, i[0].length) == 0)
        return REFUSE(&w, "both indices have one name; name each, as in w[i = 1..N, j = 1..N]");
    return TC_OK;
}

tc_status tc_network_elements(tc_network *network, tc_setting statement, bool defines,
                              tc_element_visitor visit, void *user)
{
    const tc_reader *r = network->reader;
    tc_element element = {.setting = statement, .side = tc_left_side_read(statement.name)};
    shape s = {0};
    tc_status status = element.side.indices ? read_shape(network, &element, &s) : TC_OK;
    if (status != TC_OK || s.ranges[1].last < s.ranges[1].first)
        return status;
    const int count = s.count;
    assert(count <= TC_MOST_INDICES);
    long at[] = {s.ranges[0].first, s.ranges[1].first};
    while (status == TC_OK && at[0] <= s.ranges[0].last) {
        char name[2 * TC_MAX_NAME];
        element.setting.name =
            tc_arena_printf(r->arena, "%s", element_name(&element.side, at, count, name));
        for (int k = 0; k < count && k < TC_MOST_INDICES; k++)
            if (s.indices[k])
                s.indices[k]->value = at[k];
        if (count > 0)
            status = tc_index_count_text(r, statement.line, strlen(name), &network->size);
        if (status == TC_OK && defines && count > 0)
            status = tc_names_set(&network->elements, element.setting.name, 0, r->scratch);
        if (status == TC_OK)
            status = visit(user, &element);
        if (++at[1] > s.ranges[1].last) {
            at[1] = s.ranges[1].first;
            at[0]++;
        }
    }
    return status;
}

/* ---- Expressions ---- */

static tc_status write_text(writer *w, const char *text, const char *end);

static void write_number(writer *w, long value)
{
    char digits[24];
    tc_buffer_append(&w->out, digits, (size_t)sprintf(digits, value < 0 ? "(%ld)" : "%ld", value));
}

static tc_status refuse_missing(const writer *w, const tc_left_side *side, const long *at,
                                int count)
{
    tc_arena *scratch = w->network->reader->scratch;
    const char *u = tc_arena_text(scratch, side->name, side->length);
    const char *user = w->element->setting.name;
    if (count > 1)
        return REFUSE(w, "'%s' uses %s[%ld, %ld], which is out of range; add a definition of it",
                      user, u, at[0], at[1]);
    return REFUSE(w,
                  "'%s' uses %s[%ld], which is out of range. Give each end of %s[1..N] a "
                  "definition: %s[0] = 0 is a fixed value, %s[0] = %s[1] reflects, and %s[0] = "
                  "%s[N] with %s[N+1] = %s[1] makes a ring",
                  user, u, at[0], u, u, u, u, u, u, u, u);
}

/* u'[j] is written as u[j]' is. */
static tc_status write_element(writer *w, const tc_left_side *side, const char **text)
{
    const tc_index_names names = {value_in_index, w};
    const char *c = side->indices;
    long at[TC_MOST_INDICES] = {0};
    int count = 0;
    bool read = true;
    do
        read = count < TC_MOST_INDICES && tc_index_read(&c, &names, &at[count++]);
    while (read && tc_accept(&c, ","));
    if (!read || *c != ']')
        return refuse_index(w, side, "j exists in a statement with a range, such as u[1..N]");
    char name[2 * TC_MAX_NAME];
    element_name(side, at, count, name);
    if (tc_names_find(&w->network->elements, name, strlen(name)) < 0)
        return refuse_missing(w, side, at, count);
    tc_buffer_add(&w->out, name);
    for (const char *prime = side->name + side->length; prime < side->indices; prime++)
        tc_buffer_add(&w->out, *prime == '\'' ? "'" : "");
    *text = c + 1;
    tc_buffer_add(&w->out, tc_is_in_name(**text) ? " " : ""); /* u[1]2 is not u12 */
    return TC_OK;
}

/* sum(term, k, from, to), with *text after its opening bracket. */
static tc_status write_sum(writer *w, const char **text)
{
    const tc_index_names names = {value_in_index, w};
    const char *term = *text;
    const char *end = tc_find_outside_brackets(term, ",)");
    const char *name = tc_skip_spaces(end + (*end == ','));
    const char *c = name + tc_name_length(name);
    tc_index_range range;
    if (*end != ',' || c == name || !tc_accept(&c, ",") ||
        !tc_index_read(&c, &names, &range.first) || !tc_accept(&c, ",") ||
        !tc_index_read(&c, &names, &range.last) || !tc_accept(&c, ")"))
        return REFUSE(w,
                      "write a sum as sum(u[k], k, 1, N): the term, its index, and the first and "
                      "last value, which are whole numbers");
    if (w->count == TC_MOST_INDICES + DEEPEST)
        return TC_REFUSE_SIZE(w->network->reader, w->element->setting.line,
                              "sums may nest at most %d deep", DEEPEST);
    if (find_index(w, name, tc_name_length(name)))
        return REFUSE(w, "the index '%.*s' of this sum is in use here; choose another name",
                      tc_excerpt_length(name, name + tc_name_length(name)), name);
    *text = c;
    tc_index *index = &w->indices[w->count++];
    bool was_repeating = w->repeating;
    tc_status status = TC_OK;
    tc_buffer_add(&w->out, range.first > range.last ? "((0" : "((");
    for (long k = range.first; status == TC_OK && k <= range.last; k++) {
        *index = (tc_index){name, tc_name_length(name), k};
        tc_buffer_add(&w->out, k > range.first ? ") + (" : "");
        status = write_text(w, term, end);
        w->repeating = true;
    }
    tc_buffer_add(&w->out, "))");
    w->repeating = was_repeating;
    w->count--;
    return status;
}

static tc_status write_name(writer *w, const char **text)
{
    const char *name = *text;
    size_t length = tc_name_length(name);
    const char *after = *text = name + length;
    if (tc_names_find(&w->network->arrays, name, length) >= 0) {
        tc_left_side side = tc_left_side_read(name);
        if (side.indices)
            return write_element(w, &side, text);
    }
    const tc_index *index = find_index(w, name, length);
    const scalar *own = find_scalar(w->network, name, length);
    bool formal = is_formal(w, name, length);
    if (index && (own || formal || tc_name_matches(name, length, "t", false)))
        return REFUSE(w,
                      "'%.*s' is an index here, and has another meaning too; rename one. The "
                      "index of a range is named as in u[i = 1..N]",
                      (int)length, name);
    if (!own && !formal && tc_name_matches(name, length, "sum", false) && tc_accept(&after, "(")) {
        *text = after;
        return write_sum(w, text);
    }
    if (index)
        write_number(w, index->value);
    else if (own && own->is_size && w->in_constant)
        write_number(w, (long)own->value);
    else
        tc_buffer_append(&w->out, name, length);
    return TC_OK;
}

/* A term that is repeated has its line ends only once, so that later lines keep their numbers. */
static tc_status write_text(writer *w, const char *text, const char *end)
{
    enum { AROUND_A_TERM = 5 };
    tc_status status = tc_index_count_text(w->network->reader, w->element->setting.line,
                                           (size_t)(end - text) + AROUND_A_TERM, &w->network->size);
    for (const char *previous = ""; status == TC_OK && text < end;) {
        const char *token = text;
        if (tc_name_length(token) > 0) {
            /* 2j must not become 23. */
            tc_buffer_add(&w->out, tc_number_length(previous) || *previous == '.' ? " " : "");
            status = write_name(w, &text);
            tc_buffer_add(&w->out, *text == '.' ? " " : "");
        } else {
            text += tc_token_length(token);
            tc_buffer_append(&w->out, *token == '\n' && w->repeating ? " " : token,
                             (size_t)(text - token));
        }
        previous = token;
    }
    return status;
}

tc_status tc_network_write_out(tc_network *network, tc_element *element, bool in_constant)
{
    const char *text = element->setting.text;
    if (network->arrays.count == 0 && !strstr(text, "sum"))
        return TC_OK;
    tc_arena *arena = network->reader->arena;
    writer w = {.network = network,
                .element = element,
                .count = element->ranges,
                .in_constant = in_constant,
                .out = {.arena = network->reader->scratch}};
    memcpy(w.indices, element->indices, sizeof element->indices);
    tc_status status = write_text(&w, text, strchr(text, '\0'));
    element->setting.text = tc_arena_text(arena, tc_buffer_text(&w.out), (size_t)w.out.length);
    return status;
}
