/* What is done before libSBML sees a file. XML can name another file or an address only in a
 * document type declaration, which comes before the outermost element. So libSBML is given nothing
 * that does, and a file that has one is refused. libSBML recurses on nested elements and on the
 * terms of a long sum, so both are limited. Other mistakes are left for libSBML to report. */
#include "model/read/sbml/reader.h"

enum { DEEPEST = 200, MOST_IN_A_FORMULA = 5000, LONGEST_TAG = 1 << 16 };

typedef struct nesting {
    int depth;
    int formula_depth; /* of the open <math>, or 0 */
    int in_formula;    /* elements so far */
} nesting;

static bool starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *after(const char *text, const char *mark)
{
    while (*text && !starts(text, mark))
        text++;
    return *text ? text + strlen(mark) : text;
}

static const char *after_tag(const char *c)
{
    while (*(c += strcspn(c, "\"'>")) && *c != '>')
        c = after(c + 1, *c == '"' ? "\"" : "'");
    return c + (*c != '\0');
}

/* Whether the tag opens an element of this name, with any prefix. */
static bool opens(const char *tag, const char *name)
{
    size_t length = strcspn(++tag, " \t\n/>");
    const char *colon = memchr(tag, ':', length);
    const char *local = colon ? colon + 1 : tag;
    return tc_name_matches(local, (size_t)(tag + length - local), name, false);
}

static int line_of(const tc_reader *reader, const char *place)
{
    return 1 + tc_count_lines(reader->source->text, place);
}

static tc_status check_tag(const tc_reader *reader, nesting *n, const char *tag, const char *end)
{
    bool closes = tag[1] == '/';
    n->depth += !closes;
    if (!closes && !n->formula_depth && opens(tag, "math"))
        *n = (nesting){n->depth, .formula_depth = n->depth};
    if (n->depth > DEEPEST)
        return TC_REFUSE_SIZE(reader, line_of(reader, tag), "elements may nest at most %d deep",
                              DEEPEST);
    if (!closes && n->formula_depth && ++n->in_formula > MOST_IN_A_FORMULA)
        return TC_REFUSE_SIZE(reader, line_of(reader, tag),
                              "a formula may have at most %d elements; give its parts assignment "
                              "rules of their own",
                              MOST_IN_A_FORMULA);
    if (end - tag > LONGEST_TAG)
        return TC_REFUSE_SIZE(
            reader, line_of(reader, tag),
            "a tag may have at most %d bytes; look for a quote that is not closed", LONGEST_TAG);
    if ((closes || (end - tag > 2 && end[-2] == '/')) && --n->depth < n->formula_depth)
        n->formula_depth = 0;
    return TC_OK;
}

/* Sets *root to the first tag, if there is one. */
static tc_status check_markup(const tc_reader *reader, const char **root)
{
    nesting n = {0};
    tc_status status = TC_OK;
    for (const char *c = reader->source->text; status == TC_OK && *(c += strcspn(c, "<"));) {
        const char *tag = c;
        if (!*root && tag[1] != '!' && tag[1] != '?')
            *root = tag;
        if (starts(tag, "<!--"))
            c = after(tag + 4, "-->");
        else if (starts(tag, "<![CDATA["))
            c = after(tag, "]]>");
        else if (starts(tag, "<?"))
            c = after(tag + 2, "?>");
        else if (starts(tag, "<!"))
            status = TC_REFUSE(reader, line_of(reader, tag),
                               "a DOCTYPE or an entity is not read, since it can name other files. "
                               "SBML needs none; remove it");
        else
            status = check_tag(reader, &n, tag, c = after_tag(tag));
    }
    return status;
}

/* The text is UTF-8 by now, whatever its declaration says, so that is replaced. */
tc_status tc_sbml_prepare(const tc_reader *reader, const char **xml)
{
    const char *text = reader->source->text;
    const char *body = NULL;
    TC_TRY(check_markup(reader, &body));
    if (!body || !opens(body, "sbml"))
        return TC_REFUSE(reader, body ? line_of(reader, body) : 1,
                         "this is XML, but not SBML, whose outermost element is <sbml>");
    tc_buffer buffer = {.arena = reader->scratch};
    tc_buffer_add(&buffer, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    for (int lines = tc_count_lines(text, body); lines > 0; lines--)
        tc_buffer_add(&buffer, "\n");
    tc_buffer_add(&buffer, body);
    *xml = tc_buffer_text(&buffer);
    return tc_arena_status(reader->scratch);
}
