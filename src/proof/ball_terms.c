#include "proof/ball_terms.h"

tc_ball_system tc_ball_system_new(const tc_model *model, tc_balls *balls)
{
    tc_ball_system made = {tc_balls_real(balls, model->entries),
                           TC_NEW(&balls->arena, arb_ptr, model->terms)};
    for (int k = 0; made.operands && k < model->terms; k++) {
        bool has_table = model->term_list[k].op->gain == TC_GAIN_OF_KERNEL;
        made.operands[k] =
            tc_balls_real(balls, has_table ? TC_BALL_TABLE_LENGTH : TC_MOST_OPERANDS);
    }
    return made;
}

void tc_ball_term_value(acb_t g, const tc_model *model, const tc_ball_system *linear, int term,
                        const arb_t omega)
{
    const tc_term *t = &model->term_list[term];
    t->op->ball->value(g, linear->operands[term], omega, TC_PRECISION);
    if (!t->inner)
        return;
    acb_t inner;
    acb_init(inner);
    tc_ball_term_value(inner, model, linear, t->inner, omega);
    acb_mul(g, g, inner, TC_PRECISION);
    acb_clear(inner);
}

void tc_ball_term_derivatives(acb_t slope, acb_t rate, const tc_model *model,
                              const tc_ball_system *linear, const tc_ball_system *rates, int term,
                              const arb_t omega)
{
    const tc_term *t = &model->term_list[term];
    t->op->ball->derivatives(slope, rate, linear->operands[term], rates->operands[term], omega,
                             TC_PRECISION);
    if (!t->inner)
        return;
    acb_ptr own = _acb_vec_init(4);
    acb_ptr inner = own + 1;
    t->op->ball->value(own, linear->operands[term], omega, TC_PRECISION);
    tc_ball_term_value(inner, model, linear, t->inner, omega);
    tc_ball_term_derivatives(inner + 1, inner + 2, model, linear, rates, t->inner, omega);
    acb_mul(slope, slope, inner, TC_PRECISION);
    acb_addmul(slope, own, inner + 1, TC_PRECISION);
    acb_mul(rate, rate, inner, TC_PRECISION);
    acb_addmul(rate, own, inner + 2, TC_PRECISION);
    _acb_vec_clear(own, 4);
}

void tc_ball_term_bound(mag_t size, const tc_model *model, const tc_ball_system *linear, int term)
{
    mag_t modulus;
    mag_init(modulus);
    for (; term > 0; term = model->term_list[term].inner) {
        if (model->term_list[term].op->gain == TC_GAIN_OF_KERNEL) {
            arb_get_mag(modulus, linear->operands[term] + TC_BALL_MODULUS);
            mag_mul(size, size, modulus);
        }
    }
    mag_clear(modulus);
}
