#include "report/views/linearization.h"

#include "report/csv.h"
#include "report/json.h"
#include "report/text.h"

static json_t *matrix_json(int n, const double *matrix)
{
    json_t *rows = json_array();
    for (int i = 0; i < n; i++) {
        json_t *row = json_array();
        for (int j = 0; j < n; j++)
            json_array_append_new(row, tc_json_number(matrix[i + n * j]));
        json_array_append_new(rows, row);
    }
    return rows;
}

static void write_json(const void *data, json_t *object)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    json_t *matrices = json_array();
    for (int k = 0; k < model->terms; k++) {
        tc_linearization_matrix(r->system, k, r->matrix);
        json_array_append_new(matrices, matrix_json(model->states, r->matrix));
    }
    json_object_set_new(object, "equilibrium", tc_json_state(model, r->state));
    json_object_set_new(object, "delays",
                        tc_json_numbers(model->terms, tc_discrete_delays(r->system)));
    json_object_set_new(object, "matrices", matrices);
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
            fprintf(out, "at the delay %.10g, as in %s:\n", tc_discrete_delays(r->system)[k],
                    model->term_list[k].text);
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            fprintf(out, "  %-8s", model->state_names[i]);
            for (int j = 0; j < n; j++)
                fprintf(out, " %16.10g", r->matrix[i + n * j] + 0.0);
            fputc('\n', out);
        }
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    int n = model->states;
    tc_csv csv = {.out = out};
    tc_csv_texts(&csv, 3, (const char *[]){"matrix", "delay", "row"});
    tc_csv_texts(&csv, n, model->state_names);
    tc_csv_end_row(&csv);
    for (int k = 0; k < model->terms; k++) {
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            tc_csv_numbers(&csv, 2, (double[]){k + 1, tc_discrete_delays(r->system)[k]});
            tc_csv_text(&csv, model->state_names[i]);
            for (int j = 0; j < n; j++)
                tc_csv_number(&csv, r->matrix[i + n * j]);
            tc_csv_end_row(&csv);
        }
    }
}

const tc_view tc_linearization_view = {.json = write_json, .text = write_text, .csv = write_csv};
