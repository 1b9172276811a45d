#include "hopf/survey.h"

static const double TOLERANCE = 1e-4;

bool tc_survey_is_gentle(const tc_station *a, const tc_station *b)
{
    const tc_linearization *p = a->system;
    const tc_linearization *q = b->system;
    for (int e = 0; e < p->model->entries; e++)
        if (fabs(q->values[e] - p->values[e]) > 0.25 * tc_max(p->sizes[e], q->sizes[e]))
            return false;
    return true;
}

static bool keeps_to(tc_hermite c, double u, double value, double size)
{
    return fabs(tc_hermite_value(c, u) - value) <= TOLERANCE * size;
}

static bool is_smooth_at(tc_path *path, const tc_station *a, const tc_station *b, double u,
                         double *x)
{
    tc_steady *steady = path->solver->steady;
    const tc_model *model = steady->model;
    const tc_linearization *p = a->system;
    const tc_linearization *q = b->system;
    double h = b->value - a->value;
    for (int j = 0; j < model->states; j++)
        x[j] = tc_hermite_value(
            (tc_hermite){a->state[j], h * a->tangent[j], b->state[j], h * b->tangent[j]}, u);
    path->parameters[path->parameter] = a->value + u * h;
    bool smooth = tc_steady_evaluate(steady, path->parameters, x) <= TOLERANCE;
    const int *outputs = model->jacobian.outputs + model->states;
    for (int e = 0; smooth && e < model->entries; e++) {
        tc_hermite c = {p->values[e], h * p->rates[e], q->values[e], h * q->rates[e]};
        smooth = keeps_to(c, u, steady->registers[outputs[e]], p->sizes[e] + q->sizes[e]);
    }
    for (int k = 1; smooth && k < model->terms; k++) {
        tc_hermite c = {p->delays[k], h * p->delay_rates[k], q->delays[k], h * q->delay_rates[k]};
        smooth = keeps_to(c, u, steady->registers[outputs[model->entries + k]], c.y0 + c.y1);
    }
    return smooth;
}

bool tc_survey_is_smooth(tc_path *path, const tc_station *a, const tc_station *b, double spacing,
                         double *x)
{
    int parts = (int)ceil((b->value - a->value) / spacing);
    for (int k = 1; k < parts; k++)
        if (!is_smooth_at(path, a, b, (double)k / parts, x))
            return false;
    return true;
}
