/* The SBML module: reads a document with libSBML, refuses what taucrit lacks, and fills in the
 * source. libSBML's validators and converters are never called, since they fetch the models that a
 * document imports. */
#include "model/read/sbml/module.h"
#include "model/read/sbml/parse.h"
#include "model/read/sbml/reader.h"

/* libSBML gives the rule that was broken, a reference, and last what it found. */
static const char *describe_error(const XMLError_t *error, tc_arena *arena)
{
    enum { LONGEST = 300 };
    const char *message = XMLError_getMessage(error);
    const char *summary = XMLError_getShortMessage(error);
    message = message ? message : "";
    const char *end = strchr(message, '\0');
    while (end > message && tc_is_space(end[-1]))
        end--;
    const char *start = end;
    while (start > message && start[-1] != '\n')
        start--;
    const char *detail = tc_setting_trimmed("", start, end, 0, arena).text;
    if (!summary || strlen(detail) > LONGEST)
        return summary ? summary : "no reason is given";
    return tc_arena_printf(arena, "%s. %s", summary, detail);
}

static tc_status check_errors(const tc_reader *reader, SBMLDocument_t *document)
{
    for (unsigned k = 0; k < SBMLDocument_getNumErrors(document); k++) {
        const XMLError_t *error = (const XMLError_t *)SBMLDocument_getError(document, k);
        unsigned line = XMLError_getLine(error);
        if (XMLError_isError(error) || XMLError_isFatal(error))
            return TC_REFUSE(reader, line > 0 ? (int)line : 1, "this is not valid SBML: %s",
                             describe_error(error, reader->scratch));
    }
    return TC_OK;
}

/* The address of a package is .../level3/version1/NAME/version1. Those that are let through do not
 * change what the rest of a model means. */
static tc_status check_package(const tc_reader *reader, const char *address, int line)
{
    static const char level3[] = "http://www.sbml.org/sbml/level3/version";
    static const char *const harmless[] = {"core", "layout", "render", "groups", "fbc"};
    if (strncmp(address, level3, strlen(level3)) != 0)
        return TC_OK;
    const char *name = address + strlen(level3);
    name += strspn(name, "0123456789/");
    size_t length = tc_name_length(name);
    for (size_t k = 0; k < sizeof harmless / sizeof *harmless; k++)
        if (tc_name_matches(name, length, harmless[k], false))
            return TC_OK;
    return TC_REFUSE(reader, line, "the SBML package '%.*s' is not supported; %s",
                     tc_excerpt_length(name, name + length), name,
                     tc_name_matches(name, length, "comp", false)
                         ? "export the model flattened, with no submodels and no imports"
                         : "export the model as core SBML");
}

static tc_status check_packages(const tc_reader *reader, SBMLDocument_t *document)
{
    const XMLNamespaces_t *spaces = SBMLDocument_getNamespaces(document);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && spaces && k < XMLNamespaces_getLength(spaces); k++) {
        char *address = XMLNamespaces_getURI(spaces, k);
        status = check_package(reader, address ? address : "", tc_sbml_line(document));
        free(address);
    }
    return status;
}

static tc_status check_features(const tc_reader *reader, Model_t *model)
{
    if (Model_getNumEvents(model) > 0)
        return TC_REFUSE(reader, tc_sbml_line(Model_getEvent(model, 0)),
                         "SBML events are not supported. Remove them to study the model between "
                         "events; write a change at a fixed time as a piecewise assignment rule");
    if (Model_getNumConstraints(model) > 0)
        return TC_REFUSE(reader, tc_sbml_line(Model_getConstraint(model, 0)),
                         "SBML constraints are not supported. They only check a run; remove them");
    for (unsigned k = 0; k < Model_getNumRules(model); k++)
        if (Rule_isAlgebraic(Model_getRule(model, k)))
            return TC_REFUSE(reader, tc_sbml_line(Model_getRule(model, k)),
                             "algebraic rules are not supported; solve this one for its variable, "
                             "and write an assignment rule");
    for (unsigned k = 0; k < Model_getNumReactions(model); k++)
        if (Reaction_getFast(Model_getReaction(model, k)))
            return TC_REFUSE(reader, tc_sbml_line(Model_getReaction(model, k)),
                             "fast reactions are not supported; set fast=\"false\", and give the "
                             "reaction large rate constants");
    return TC_OK;
}

static tc_status check_document(const tc_reader *reader, SBMLDocument_t *document)
{
    TC_TRY(check_packages(reader, document));
    TC_TRY(check_errors(reader, document));
    if (SBMLDocument_getLevel(document) < 2)
        return TC_REFUSE(reader, tc_sbml_line(document),
                         "SBML Level 1 is not supported; export the model as Level 2 or 3");
    if (!SBMLDocument_getModel(document))
        return TC_REFUSE(reader, tc_sbml_line(document), "the file has no <model>");
    return check_features(reader, SBMLDocument_getModel(document));
}

static tc_status add(const tc_sbml_reader *r, tc_settings *settings, tc_setting setting)
{
    setting.name = tc_arena_printf(r->base.arena, "%s", setting.name);
    setting.text = tc_arena_printf(r->base.arena, "%s", setting.text);
    return tc_settings_add(settings, setting, r->base.arena);
}

static tc_status add_state(tc_sbml_reader *r, tc_sbml_symbol *symbol)
{
    tc_setting equation;
    tc_setting history;
    TC_TRY(tc_sbml_write_state(r, symbol, &equation, &history));
    TC_TRY(add(r, &r->base.source->equations, equation));
    return history.name ? add(r, &r->base.source->history, history) : TC_OK;
}

/* A symbol with no value is left out, and is refused only where it is used. */
static tc_status add_symbol(tc_sbml_reader *r, tc_sbml_symbol *symbol)
{
    tc_source *source = r->base.source;
    if (isnan(symbol->value) && !symbol->rule.math && !symbol->rate.math && !symbol->initial.math &&
        symbol->share_count == 0)
        return TC_OK;
    int line = symbol->rule.math ? symbol->rule.line : tc_sbml_line(symbol->element);
    TC_TRY(tc_sbml_resolve(r, symbol));
    if (symbol->spelling != symbol->name)
        TC_TRY(add(r, &source->aliases, (tc_setting){symbol->name, symbol->spelling, line}));
    if (symbol->text)
        TC_TRY(add(r, symbol->uses ? &source->definitions : &source->parameters,
                   (tc_setting){symbol->name, symbol->text, line}));
    return !symbol->text || symbol->amount ? add_state(r, symbol) : TC_OK;
}

static tc_status read_model(tc_sbml_reader *r)
{
    tc_source *source = r->base.source;
    const char *name = Model_isSetName(r->model) ? Model_getName(r->model) : Model_getId(r->model);
    source->name = name ? tc_arena_printf(r->base.arena, "%s", name) : NULL;
    TC_TRY(tc_sbml_list_symbols(r));
    for (int k = 0; k < r->count; k++)
        TC_TRY(add_symbol(r, &r->symbols[k]));
    if (source->equations.count == 0)
        return TC_REFUSE(&r->base, tc_sbml_line(r->model),
                         "the model has no differential equation: no reaction or rate rule changes "
                         "anything");
    return TC_OK;
}

static tc_status parse(const tc_reader *reader, SBMLDocument_t **document)
{
    const char *xml = NULL;
    bool lacks_memory = false;
    TC_TRY(tc_sbml_prepare(reader, &xml));
    *document = tc_sbml_parse(xml, &lacks_memory);
    if (*document)
        return check_document(reader, *document);
    if (lacks_memory)
        return TC_NO_MEMORY;
    return TC_FAIL(reader->error, TC_BAD_INPUT,
                   "%s: this is not valid SBML; check that the level and the version in <sbml> are "
                   "those of its xmlns",
                   reader->source->path);
}

static tc_status read_document(tc_source *source, tc_arena *arena, tc_error *error)
{
    tc_arena scratch = {0};
    tc_sbml_reader r = {.base = {source, arena, &scratch, error}};
    SBMLDocument_t *document = NULL;
    source->is_sbml = true;
    tc_status status = parse(&r.base, &document);
    if (status == TC_OK) {
        r.model = SBMLDocument_getModel(document);
        status = read_model(&r);
    }
    if (scratch.failed || arena->failed)
        status = TC_NO_MEMORY;
    SBMLDocument_free(document);
    tc_arena_release(&scratch);
    return status;
}

__attribute__((visibility("default")))
const tc_sbml_module tc_sbml = {TC_VERSION, sizeof(tc_source), read_document};
