#include "report/views/reports.h"

#include "report/csv.h"
#include "report/text.h"

/* NaN for a kernel, which has no single delay, and for any other operator. */
static double delay_of(const tc_linearization_report *r, int term)
{
    bool is_delay = r->system->model->term_list[term].op == &tc_discrete_delay;
    return is_delay ? *tc_term_operands(r->system, term) : NAN;
}

static const char *operator_name(const tc_term *term)
{
    const tc_operator *op = term->op;
    return op->name                      ? op->name
           : op == &tc_general_kernel    ? "integral"
           : op == &tc_derivative        ? "derivative"
           : op == &tc_caputo_derivative ? "caputo"
           : op == &tc_power_of_lambda   ? "power"
                                         : "delay";
}

/* That of the derivative on the left of an equation, which is 0 for a constraint. */
static double order_of(const tc_linearization *system, int row)
{
    int left_side = system->model->left_sides[row];
    return left_side > 0 ? tc_term_growth(system, left_side) : left_side == TC_FIRST_DERIVATIVE;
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
        json_array_append_new(delays, tc_json_number(delay_of(r, k)));
        json_array_append_new(
            terms, json_pack("{ss so so}", "operator", operator_name(term), "operands",
                             tc_json_numbers(term->op->operands, tc_term_operands(r->system, k)),
                             "inner", tc_json_count(term->inner ? term->inner : -1)));
    }
    json_t *orders = model->discrete ? NULL : tc_json_nest(object, "orders", json_array());
    for (int i = 0; orders && i < model->states; i++)
        json_array_append_new(orders, tc_json_number(order_of(r->system, i)));
}

static void describe_operator(const tc_linearization *system, int k, FILE *out)
{
    const tc_term *term = &system->model->term_list[k];
    const double *operands = tc_term_operands(system, k);
    if (term->op == &tc_discrete_delay)
        fprintf(out, "at the delay %.10g", *operands);
    else if (term->op == &tc_derivative)
        fputs("of the derivative", out);
    else if (term->op->growth)
        fprintf(out, "of the derivative of order %.10g", *operands);
    else if (term->op == &tc_laplacian)
        fprintf(out, "under the Laplacian, which is -(%.10g n)^2 in mode n", *operands);
    else if (term->op == &tc_space_mean)
        fputs("under the mean in space, which acts in mode 0 alone", out);
    else
        fprintf(out, "under %s with %.10g, %.10g", operator_name(term), operands[0], operands[1]);
    if (term->op->gain == TC_GAIN_OF_KERNEL)
        fprintf(out, " and the mass %.10g", creal(tc_own_transfer(system, k, 0, 0).value));
}

void tc_term_describe(const tc_linearization *system, int term, FILE *out)
{
    for (int k = term; k > 0; k = system->model->term_list[k].inner) {
        describe_operator(system, k, out);
        fputs(", ", out);
    }
    fputs(term == 0 ? "undelayed" : "as in ", out);
}

static void describe_left_sides(const tc_linearization *system, FILE *out)
{
    const tc_model *model = system->model;
    for (int i = 0; i < model->states; i++) {
        if (model->left_sides[i] == TC_CONSTRAINT)
            fprintf(out, "Row %s is a constraint: its left side is 0.\n", model->state_names[i]);
        else if (model->left_sides[i] > 0)
            fprintf(out, "Row %s has the Caputo derivative of order %.10g on its left.\n",
                    model->state_names[i], order_of(system, i));
    }
}

static void write_text(const void *data, FILE *out)
{
    const tc_linearization_report *r = data;
    const tc_model *model = r->system->model;
    int n = model->states;
    fputs("Equilibrium: ", out);
    tc_text_state(out, model, r->state);
    describe_left_sides(r->system, out);
    for (int k = 0; k < model->terms; k++) {
        if (!tc_term_has_matrix(model, k))
            continue;
        fprintf(out, "\nM%d, ", k + 1);
        tc_term_describe(r->system, k, out);
        fprintf(out, "%s:\n", k == 0 ? "" : model->term_list[k].text);
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            fprintf(out, "  %-8s", model->state_names[i]);
            for (int j = 0; j < n; j++)
                fprintf(out, " %16.10g", r->matrix[i + n * j] + 0.0);
            fputc('\n', out);
        }
    }
}

static void write_operator_cells(const tc_linearization *system, int k, FILE *out)
{
    const tc_term *term = &system->model->term_list[k];
    tc_csv_print(out, ",%s", operator_name(term));
    for (int j = term->inner; j > 0; j = system->model->term_list[j].inner)
        fprintf(out, " of %s", operator_name(&system->model->term_list[j]));
    for (int j = 0; j < TC_MOST_OPERANDS; j++)
        tc_csv_print(out, ",%g", j < term->op->operands ? tc_term_operands(system, k)[j] : NAN);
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
        tc_linearization_matrix(r->system, k, r->matrix);
        for (int i = 0; i < n; i++) {
            tc_csv_print(out, "%d,%g,%s", k + 1, delay_of(r, k), model->state_names[i]);
            for (int j = 0; j < n; j++)
                tc_csv_print(out, ",%g", r->matrix[i + n * j]);
            if (!model->discrete)
                write_operator_cells(r->system, k, out);
            fputc('\n', out);
        }
    }
}

const tc_view tc_linearization_view = {.json = write_json, .text = write_text, .csv = write_csv};
