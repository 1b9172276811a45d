#include "report/views/reports.h"

#include "report/csv.h"
#include "report/text.h"

/* NaN for a kernel, which has no single delay. */
static double delay_of(const tc_linearization_report *r, const tc_term *term)
{
    return term->op == &tc_discrete_delay ? r->operands[term->first_operand] : NAN;
}

static const char *operator_name(const tc_term *term)
{
    return term->op->name ? term->op->name : "delay";
}

static void write_json(const void *data, json_t *object)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    json_object_set_new(object, "equilibrium", tc_json_state(model, r->state));
    json_t *delays = tc_json_nest(object, "delays", json_array());
    json_object_set_new(object, "matrices", tc_json_matrices(r->system, r->matrix));
    json_t *terms = tc_json_nest(object, "terms", json_array());
    for (int k = 0; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        json_array_append_new(delays, tc_json_number(delay_of(r, term)));
        json_array_append_new(
            terms,
            json_pack("{ss so}", "operator", operator_name(term), "operands",
                      tc_json_numbers(term->op->operands, r->operands + term->first_operand)));
    }
}

static void describe_term(const tc_linearization_report *r, const tc_term *term, FILE *out)
{
    if (term->op == &tc_discrete_delay) {
        fprintf(out, "at the delay %.10g", delay_of(r, term));
    } else {
        fprintf(out, "under %s with", operator_name(term));
        for (int j = 0; j < term->op->operands; j++)
            fprintf(out, "%s %.10g", j ? "," : "", r->operands[term->first_operand + j]);
    }
    fprintf(out, ", as in %s:\n", term->text);
}

static void write_text(const void *data, FILE *out)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    int n = model->states;
    fputs("Equilibrium: ", out);
    tc_text_state(out, model, r->state);
    for (int k = 0; k < model->terms; k++) {
        fprintf(out, "\nM%d, ", k + 1);
        if (k == 0)
            fputs("undelayed:\n", out);
        else
            describe_term(r, &model->term_list[k], out);
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            fprintf(out, "  %-8s", model->state_names[i]);
            for (int j = 0; j < n; j++)
                fprintf(out, " %16.10g", r->matrix[i + n * j] + 0.0);
            fputc('\n', out);
        }
    }
}

static void write_operator_cells(const tc_linearization_report *r, const tc_term *term, FILE *out)
{
    tc_csv_print(out, ",%s", operator_name(term));
    for (int j = 0; j < TC_MOST_OPERANDS; j++)
        tc_csv_print(out, ",%g",
                     j < term->op->operands ? r->operands[term->first_operand + j] : NAN);
}

/* The operator's columns are left out of a discrete model, whose rows end with the matrix. */
static void write_csv(const void *data, FILE *out)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    int n = model->states;
    fputs("matrix,delay,row,", out);
    tc_csv_texts(out, n, model->state_names);
    for (int j = 1; !model->discrete && j <= TC_MOST_OPERANDS; j++)
        fprintf(out, "%s,operand%d", j == 1 ? ",operator" : "", j);
    fputc('\n', out);
    for (int k = 0; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            tc_csv_print(out, "%d,%g,%s", k + 1, delay_of(r, term), model->state_names[i]);
            for (int j = 0; j < n; j++)
                tc_csv_print(out, ",%g", r->matrix[i + n * j]);
            if (!model->discrete)
                write_operator_cells(r, term, out);
            fputc('\n', out);
        }
    }
}

const tc_view tc_linearization_view = {.json = write_json, .text = write_text, .csv = write_csv};
