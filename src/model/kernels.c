#include "model/kernels.h"

#include "model/expression/derive.h"

enum { LONGEST_DENSITY = 2048 }; /* steps in the tape of a density, or of its rate */

tc_status tc_kernels_compile(const tc_scope *scope, tc_arena *arena, tc_error *error)
{
    const tc_model *model = scope->model;
    for (int k = 1; k < model->terms; k++) {
        tc_term *term = &model->term_list[k];
        if (term->op->gain != TC_GAIN_OF_KERNEL)
            continue;
        TC_TRY(tc_tape_compile(&term->density, &scope->graph, &scope->keys[k].density, 1, arena));
        TC_TRY(tc_tape_differentiate(&term->density_rate, &term->density, TC_USES_PARAMETER,
                                     model->block, arena));
        if (term->density.length > LONGEST_DENSITY || term->density_rate.length > LONGEST_DENSITY)
            return TC_FAIL(error, TC_TOO_LARGE,
                           "%s:%d: a kernel and its derivative may have at most %d operations",
                           model->source.path, term->line, LONGEST_DENSITY);
    }
    return TC_OK;
}

typedef struct density {
    const tc_tape *tape;
    double *inputs, *u;
    double registers[LONGEST_DENSITY];
} density;

static double density_at(double u, void *context)
{
    density *d = context;
    *d->u = u;
    tc_tape_rerun(d->tape, d->inputs, d->registers);
    *d->u = 0;
    return d->registers[d->tape->outputs[0]];
}

static void prepare(density *d, const tc_model *model, const tc_tape *tape, double *inputs)
{
    d->tape = tape;
    d->inputs = inputs;
    d->u = inputs + model->parameters;
    tc_tape_run(tape, inputs, d->registers);
}

void tc_term_expand_kernel(const tc_model *model, int term, double *inputs, tc_kernel_table *table)
{
    density d;
    prepare(&d, model, &model->term_list[term].density, inputs);
    tc_kernel_expand(density_at, &d, table);
}

void tc_term_expand_kernel_rate(const tc_model *model, int term, double *inputs,
                                const tc_kernel_table *table, tc_kernel_table *rates)
{
    density d;
    prepare(&d, model, &model->term_list[term].density_rate, inputs);
    tc_kernel_expand_rate(density_at, &d, table, rates);
}

static double own_gain(const tc_term *term, const double *inputs)
{
    return term->op->gain == TC_GAIN_OF_KERNEL ? inputs[term->mass_input]
                                               : term->op->gain == TC_GAIN_ONE;
}

double tc_term_gain(const tc_model *model, int term, const double *inputs)
{
    double gain = 1;
    for (; term > 0; term = model->term_list[term].inner)
        gain *= own_gain(&model->term_list[term], inputs);
    return gain;
}

void tc_model_apply_gains(const tc_model *model, double *inputs)
{
    tc_kernel_table table;
    for (int k = 1; k < model->terms; k++) {
        if (model->term_list[k].op->gain == TC_GAIN_OF_KERNEL) {
            tc_term_expand_kernel(model, k, inputs, &table);
            inputs[model->term_list[k].mass_input] = table.mass;
        }
    }
    for (int a = model->states; a < model->arguments; a++)
        inputs[model->first_argument + a] *=
            tc_term_gain(model, model->argument_list[a].term, inputs);
}

/* The product rule, along the operators of a term. */
static double gain_rate(const tc_model *model, int term, const double *inputs)
{
    double gain = 1;
    double rate = 0;
    for (; term > 0; term = model->term_list[term].inner) {
        const tc_term *t = &model->term_list[term];
        rate *= own_gain(t, inputs);
        rate += t->op->gain == TC_GAIN_OF_KERNEL ? gain * inputs[model->block + t->mass_input] : 0;
        gain *= own_gain(t, inputs);
    }
    return rate;
}

void tc_model_vary_gains(const tc_model *model, double *inputs)
{
    tc_kernel_table table;
    tc_kernel_table rates;
    double *direction = inputs + model->block;
    for (int k = 1; k < model->terms; k++) {
        if (model->term_list[k].op->gain == TC_GAIN_OF_KERNEL) {
            tc_term_expand_kernel(model, k, inputs, &table);
            tc_term_expand_kernel_rate(model, k, inputs, &table, &rates);
            direction[model->term_list[k].mass_input] = rates.mass;
        }
    }
    for (int a = model->states; a < model->arguments; a++) {
        tc_argument argument = model->argument_list[a];
        double *rate = &direction[model->first_argument + a];
        *rate = *rate * tc_term_gain(model, argument.term, inputs) +
                inputs[model->first_argument + argument.state] *
                    gain_rate(model, argument.term, inputs);
    }
}
