#include "model/read/kinds.h"

#include "base/suggest.h"
#include "model/names.h"

/* Refuses a word that is not one of `names`. */
static tc_status require_known(const tc_reader *r, int line, const char *what, const char *word,
                               const char *const *names, int count)
{
    if (tc_name_index(word, names, count) >= 0)
        return TC_OK;
    tc_error advice = {""};
    tc_error_suggest(&advice, word, names, count);
    return TC_REFUSE(r, line, "unknown %s '%.*s'%s", what,
                     tc_excerpt_length(word, strchr(word, '\0')), word, advice.message);
}

static tc_status check_domain(const tc_reader *r)
{
    static const char *const members[] = {"length", "boundary"};
    static const char *const boundaries[] = {"neumann", "dirichlet", "periodic"};
    const tc_settings *domain = &r->source->domain;
    for (int k = 0; k < domain->count; k++)
        if (require_known(r, domain->items[k].line, "setting of a domain", domain->items[k].name,
                          members, 2) != TC_OK)
            return TC_BAD_INPUT;
    const tc_setting *boundary = tc_settings_find(domain, "boundary");
    if (!boundary || !tc_settings_find(domain, "length"))
        return TC_REFUSE(r, domain->line,
                         "a domain needs a length, and a boundary that is neumann, dirichlet or "
                         "periodic");
    return require_known(r, boundary->line, "boundary", boundary->text, boundaries, 3);
}

static tc_status check_orders(const tc_reader *r)
{
    const tc_source *source = r->source;
    tc_names states = {0};
    int differential = source->equations.count - source->constraint_count;
    for (int k = 0; k < differential && source->orders.count > 0; k++)
        if (tc_names_set(&states, source->equations.items[k].name, k, r->scratch) != TC_OK)
            return TC_NO_MEMORY;
    for (int k = 0; k < source->orders.count; k++) {
        const tc_setting *order = &source->orders.items[k];
        if (tc_names_find(&states, order->name, strlen(order->name)) < 0)
            return TC_REFUSE(r, order->line,
                             "'%s' has an order, but no differential equation; add one, or remove "
                             "the order",
                             order->name);
        const char *derivative = tc_arena_printf(r->scratch, "%s'", order->name);
        if (tc_names_find(&states, derivative, strlen(derivative)) >= 0)
            return TC_REFUSE(r, order->line,
                             "'%s' has an order and a higher derivative; write its equation as "
                             "several of first order",
                             order->name);
    }
    return TC_OK;
}

tc_status tc_reader_check_kinds(const tc_reader *reader)
{
    const tc_source *source = reader->source;
    if (source->characteristic.text && source->equations.count > 0)
        return TC_REFUSE(reader, source->characteristic.line,
                         "a model has equations or a characteristic equation, and not both; remove "
                         "one");
    tc_status status = check_orders(reader);
    return status == TC_OK && source->domain.line ? check_domain(reader) : status;
}
