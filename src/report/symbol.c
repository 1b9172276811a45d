#include "report/symbol.h"

#include <string.h>

#include "model/expression/plain.h"

/* Those that look like a Latin letter are left out. */
static const char *const greek[][2] = {
    {"alpha", "α"},  {"beta", "β"},   {"gamma", "γ"}, {"delta", "δ"},   {"epsilon", "ε"},
    {"zeta", "ζ"},   {"eta", "η"},    {"theta", "θ"}, {"iota", "ι"},    {"kappa", "κ"},
    {"lambda", "λ"}, {"mu", "μ"},     {"nu", "ν"},    {"xi", "ξ"},      {"pi", "π"},
    {"rho", "ρ"},    {"sigma", "σ"},  {"tau", "τ"},   {"upsilon", "υ"}, {"phi", "φ"},
    {"chi", "χ"},    {"psi", "ψ"},    {"omega", "ω"}, {"Gamma", "Γ"},   {"Delta", "Δ"},
    {"Theta", "Θ"},  {"Lambda", "Λ"}, {"Xi", "Ξ"},    {"Pi", "Π"},      {"Sigma", "Σ"},
    {"Phi", "Φ"},    {"Psi", "Ψ"},    {"Omega", "Ω"}};

/* Returns how many characters of the name spell its first letter. */
static size_t read_letter(const char *name, size_t length, tc_symbol *symbol)
{
    for (size_t k = 0; k < sizeof greek / sizeof *greek; k++) {
        size_t spelled = strlen(greek[k][0]);
        if (spelled <= length && strncmp(name, greek[k][0], spelled) == 0) {
            memcpy(symbol->letter, greek[k][1], sizeof symbol->letter);
            return spelled;
        }
    }
    symbol->letter[0] = *name;
    return 1;
}

bool tc_symbol_read(const char *name, size_t length, tc_symbol *symbol)
{
    *symbol = (tc_symbol){0};
    if (length == 0 || !tc_is_letter(*name))
        return false;
    size_t spelled = read_letter(name, length, symbol);
    if (spelled == length)
        return true;
    char next = name[spelled];
    bool takes_letters = next == '_' || (spelled > 1 && tc_lower(next) != next);
    symbol->subscript = name + spelled + (next == '_');
    symbol->subscript_length = (int)(name + length - symbol->subscript);
    for (const char *c = symbol->subscript; c < name + length; c++)
        if (!tc_is_digit(*c) && !(takes_letters && tc_is_letter(*c)))
            return false;
    return symbol->subscript_length > 0;
}
