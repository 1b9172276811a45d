/* The table of all that an SBML model names, each with the rules and reactions that set it. */
#include "model/expression/functions.h"
#include "model/read/sbml/reader.h"

static int find(const tc_names *names, const char *name)
{
    return name ? tc_names_find(names, name, strlen(name)) : -1;
}

tc_sbml_symbol *tc_sbml_find(const tc_sbml_reader *r, const char *id, const char *reaction)
{
    char local[2 * TC_MAX_NAME + 3] = "";
    if (reaction && id)
        snprintf(local, sizeof local, "%s.%s", reaction, id);
    int k = find(&r->ids, find(&r->ids, local) >= 0 ? local : id);
    return k >= 0 ? &r->symbols[k] : NULL;
}

const char *tc_sbml_new_name(tc_sbml_reader *r, const char *wanted)
{
    while (find(&r->taken, wanted) >= 0 && !r->base.scratch->failed)
        wanted = tc_arena_printf(r->base.scratch, "%s_", wanted);
    tc_names_set(&r->taken, wanted, 0, r->base.scratch);
    return wanted;
}

/* Adds a symbol as the last of the table. `reaction` is that of a local parameter, or NULL. */
static tc_status add(tc_sbml_reader *r, const void *element, double value, const char *reaction)
{
    tc_arena *scratch = r->base.scratch;
    const char *id = SBase_getIdAttribute(element);
    int line = tc_sbml_line(element);
    if (!id || !*id || tc_name_length(id) != strlen(id) || strlen(id) > TC_MAX_NAME)
        return TC_REFUSE(
            &r->base, line,
            "this needs an id of letters, digits and _, at most %d, and no digit first",
            TC_MAX_NAME);
    if (r->count == TC_MAX_SETTINGS)
        return TC_REFUSE_SIZE(&r->base, line, "a model may have at most %d ids", TC_MAX_SETTINGS);
    const char *key = reaction ? tc_arena_printf(scratch, "%s.%s", reaction, id) : id;
    if (find(&r->ids, key) >= 0)
        return TC_REFUSE(&r->base, line, "the id '%s' is also on line %d; rename one", id,
                         tc_sbml_line(r->symbols[find(&r->ids, key)].element));
    if (!TC_RESERVE(scratch, r->symbols, r->capacity, r->count + 1))
        return TC_NO_MEMORY;
    r->symbols[r->count] =
        (tc_sbml_symbol){.element = element, .name = key, .value = value, .compartment = -1};
    return tc_names_set(&r->ids, key, r->count++, scratch);
}

static tc_status add_parameter(tc_sbml_reader *r, const Parameter_t *parameter,
                               const char *reaction)
{
    double value = Parameter_isSetValue(parameter) ? Parameter_getValue(parameter) : NAN;
    return add(r, parameter, value, reaction);
}

/* The symbol that an attribute of `element` names, which must be of one kind. */
static tc_status find_kind(const tc_sbml_reader *r, const void *element, const char *id, int kind,
                           int *index)
{
    *index = find(&r->ids, id);
    if (*index >= 0 && SBase_getTypeCode(r->symbols[*index].element) == kind)
        return TC_OK;
    return TC_REFUSE(&r->base, tc_sbml_line(element), "the model has no %s '%.100s'; add it",
                     kind == SBML_SPECIES ? "species" : "compartment", id ? id : "");
}

static tc_status add_species(tc_sbml_reader *r, const Species_t *species)
{
    int home = -1;
    bool has_amount = Species_isSetInitialAmount(species);
    bool has_concentration = Species_isSetInitialConcentration(species);
    if (has_amount && has_concentration)
        return TC_REFUSE(&r->base, tc_sbml_line(species),
                         "a species has an initialAmount or an initialConcentration; remove one");
    double value = has_concentration ? Species_getInitialConcentration(species) : NAN;
    TC_TRY(find_kind(r, species, Species_getCompartment(species), SBML_COMPARTMENT, &home));
    TC_TRY(add(r, species, has_amount ? Species_getInitialAmount(species) : value, NULL));
    const Compartment_t *compartment = (const Compartment_t *)r->symbols[home].element;
    tc_sbml_symbol *symbol = &r->symbols[r->count - 1];
    symbol->compartment = home;
    symbol->is_concentration = !Species_getHasOnlySubstanceUnits(species) &&
                               Compartment_getSpatialDimensionsAsDouble(compartment) != 0;
    symbol->size_power = (int)has_concentration - (int)symbol->is_concentration;
    return TC_OK;
}

/* A species that is on both sides of a reaction gets the difference, and may so get nothing. */
static tc_status add_share(tc_sbml_reader *r, tc_sbml_symbol *species, tc_sbml_share share)
{
    tc_sbml_share *last = species->share_count ? &species->shares[species->share_count - 1] : NULL;
    if (last && last->reaction == share.reaction && last->stoichiometry < 0 &&
        share.stoichiometry < 0 && !last->formula.math && !share.formula.math) {
        share.factor += last->factor;
        species->share_count--;
    }
    if (!TC_RESERVE(r->base.scratch, species->shares, species->share_capacity,
                    species->share_count + 1))
        return TC_NO_MEMORY;
    if (share.factor != 0)
        species->shares[species->share_count++] = share;
    return TC_OK;
}

static tc_status add_participant(tc_sbml_reader *r, SpeciesReference_t *reference, int reaction,
                                 int sign)
{
    int line = tc_sbml_line(reference);
    double number =
        SpeciesReference_getStoichiometry(reference) / SpeciesReference_getDenominator(reference);
    tc_sbml_share share = {reaction, sign, -1, {.line = line}};
    int index = -1;
    TC_TRY(find_kind(r, reference, SpeciesReference_getSpecies(reference), SBML_SPECIES, &index));
    if (SpeciesReference_isSetStoichiometryMath(reference)) {
        const StoichiometryMath_t *math = SpeciesReference_getStoichiometryMath(reference);
        share.formula.math = StoichiometryMath_getMath(math);
        share.factor = share.formula.math ? share.factor : NAN;
    } else if (SBase_getLevel((SBase_t *)reference) > 2 && SpeciesReference_isSetId(reference)) {
        share.stoichiometry = r->count;
        TC_TRY(add(r, reference, number, NULL));
    } else {
        share.factor *= number;
    }
    if (Species_getBoundaryCondition((Species_t *)r->symbols[index].element))
        return TC_OK;
    if (!isfinite(share.factor))
        return TC_REFUSE(&r->base, line, "the stoichiometry has no value; give it one");
    if (Species_getConstant((Species_t *)r->symbols[index].element))
        return TC_REFUSE(&r->base, line,
                         "a reaction changes '%s', which is constant; set its boundaryCondition to "
                         "true, or its constant to false",
                         r->symbols[index].name);
    return add_share(r, &r->symbols[index], share);
}

static tc_status add_reaction(tc_sbml_reader *r, Reaction_t *reaction)
{
    int index = r->count;
    TC_TRY(add(r, reaction, NAN, NULL));
    const char *id = r->symbols[index].name;
    KineticLaw_t *law = Reaction_getKineticLaw(reaction);
    if (!law || !KineticLaw_getMath(law))
        return TC_REFUSE(&r->base, tc_sbml_line(reaction),
                         "the reaction '%s' has no kinetic law; give it one", id);
    r->symbols[index].rule = (tc_sbml_formula){KineticLaw_getMath(law), tc_sbml_line(law), id};
    for (unsigned k = 0; k < KineticLaw_getNumParameters(law); k++)
        TC_TRY(add_parameter(r, KineticLaw_getParameter(law, k), id));
    for (unsigned k = 0; k < Reaction_getNumReactants(reaction); k++)
        TC_TRY(add_participant(r, Reaction_getReactant(reaction, k), index, -1));
    for (unsigned k = 0; k < Reaction_getNumProducts(reaction); k++)
        TC_TRY(add_participant(r, Reaction_getProduct(reaction, k), index, 1));
    return TC_OK;
}

/* Gives a rule or an initial assignment to its symbol. By the standard, one with no formula has no
 * effect. */
static tc_status attach(tc_sbml_reader *r, const void *element, const char *id,
                        const ASTNode_t *math)
{
    const tc_sbml_formula formula = {math, tc_sbml_line(element), NULL};
    tc_sbml_symbol *symbol = tc_sbml_find(r, id, NULL);
    int kind = SBase_getTypeCode(element);
    if (!math)
        return TC_OK;
    if (!symbol || SBase_getTypeCode(symbol->element) == SBML_REACTION)
        return TC_REFUSE(&r->base, formula.line,
                         "the model has no species, compartment or parameter '%.100s'; add it",
                         id ? id : "");
    tc_sbml_formula *slot = kind == SBML_INITIAL_ASSIGNMENT ? &symbol->initial
                            : kind == SBML_RATE_RULE        ? &symbol->rate
                                                            : &symbol->rule;
    const tc_sbml_formula *other = slot->math ? slot : &symbol->rule;
    if (!other->math && slot == &symbol->rule)
        other = &symbol->rate;
    if (other->math)
        return TC_REFUSE(&r->base, formula.line, "'%s' is also set on line %d; remove one", id,
                         other->line);
    if (slot != &symbol->initial && symbol->share_count > 0)
        return TC_REFUSE(&r->base, formula.line,
                         "both a rule and a reaction change '%s'; remove the rule, or set the "
                         "species' boundaryCondition to true",
                         id);
    *slot = formula;
    return TC_OK;
}

static bool is_reserved(const char *name)
{
    return strcmp(name, "t") == 0 || strcmp(name, "if") == 0 ||
           tc_function_find(name, strlen(name), false) >= 0 ||
           tc_function_corner(name, strlen(name), false) >= 0;
}

/* A local parameter keeps its id if nothing else has it, and otherwise gets its reaction's in
 * front. */
static tc_status choose_names(tc_sbml_reader *r)
{
    tc_arena *scratch = r->base.scratch;
    for (int k = 0; k < r->count; k++) {
        const char *id = SBase_getIdAttribute(r->symbols[k].element);
        tc_names_set(&r->taken, id, find(&r->taken, id) + 1, scratch);
    }
    for (tc_sbml_symbol *symbol = r->symbols; symbol < r->symbols + r->count; symbol++) {
        const char *id = SBase_getIdAttribute(symbol->element);
        const char *dot = strchr(symbol->name, '.');
        if (dot && find(&r->taken, id) > 0)
            id = tc_sbml_new_name(r, tc_arena_printf(scratch, "%.*s_%s", (int)(dot - symbol->name),
                                                     symbol->name, id));
        symbol->name = id;
        symbol->spelling = is_reserved(id) ? tc_sbml_new_name(r, id) : id;
    }
    return tc_arena_status(scratch);
}

tc_status tc_sbml_list_symbols(tc_sbml_reader *r)
{
    Model_t *model = r->model;
    for (unsigned k = 0; k < Model_getNumCompartments(model); k++) {
        const Compartment_t *c = Model_getCompartment(model, k);
        TC_TRY(add(r, c, Compartment_isSetSize(c) ? Compartment_getSize(c) : NAN, NULL));
    }
    for (unsigned k = 0; k < Model_getNumSpecies(model); k++)
        TC_TRY(add_species(r, Model_getSpecies(model, k)));
    for (unsigned k = 0; k < Model_getNumParameters(model); k++)
        TC_TRY(add_parameter(r, Model_getParameter(model, k), NULL));
    for (unsigned k = 0; k < Model_getNumReactions(model); k++)
        TC_TRY(add_reaction(r, Model_getReaction(model, k)));
    for (unsigned k = 0; k < Model_getNumRules(model); k++) {
        const Rule_t *rule = Model_getRule(model, k);
        TC_TRY(attach(r, rule, Rule_getVariable(rule), Rule_getMath(rule)));
    }
    for (unsigned k = 0; k < Model_getNumInitialAssignments(model); k++) {
        const InitialAssignment_t *a = Model_getInitialAssignment(model, k);
        TC_TRY(attach(r, a, InitialAssignment_getSymbol(a), InitialAssignment_getMath(a)));
    }
    return r->count > 0 ? choose_names(r) : TC_OK;
}
