#include "derivation/factors.h"

/* A gamma kernel of a larger shape gives a polynomial too long to be of use. */
enum { LARGEST_SHAPE = 20 };

static tc_factor factor_of(const tc_linearization *system, int term, int mode, bool undelayed)
{
    const tc_operator *op = system->model->term_list[term].op;
    const double *operands = tc_term_operands(system, term);
    if (term == 0 || op->spatial || undelayed || (op == &tc_gamma_kernel && operands[0] == 0))
        return (tc_factor){.value = creal(tc_own_transfer(system, term, 0, mode).value)};
    if (op == &tc_discrete_delay)
        return (tc_factor){.kind = TC_EXPONENTIAL, .value = operands[0]};
    if (op->growth) {
        double power = op->growth(operands);
        bool whole = power == floor(power) && power <= LARGEST_SHAPE;
        return (tc_factor){.kind = whole ? TC_WHOLE_POWER : TC_FRACTIONAL_POWER, .value = power};
    }
    if (op == &tc_gamma_kernel && operands[1] == floor(operands[1]) && operands[1] <= LARGEST_SHAPE)
        return (tc_factor){
            .kind = TC_RATIONAL, .value = operands[0] / operands[1], .shape = (int)operands[1]};
    return (tc_factor){.kind = TC_TRANSFORM};
}

tc_factor *tc_factors_find(const tc_linearization *system, int mode, const bool *undelayed,
                           tc_arena *arena)
{
    tc_factor *factors = TC_NEW(arena, tc_factor, system->model->terms);
    for (int k = 0; factors && k < system->model->terms; k++) {
        factors[k] = factor_of(system, k, mode, undelayed && undelayed[k]);
        while (!tc_terms_share_operator(system->model, factors[k].unknown, k))
            factors[k].unknown++;
    }
    return factors;
}
