/* The crossings for programs: JSON and CSV. */
#include "report/views/critical.h"

#include "report/csv.h"

static const char *criticality_of(const tc_critical_report *r, const tc_crossing *c)
{
    return c->omega > 0 && tc_model_has_normal_form(r->model)
               ? tc_criticality_name(c->form.criticality)
               : NULL;
}

static json_t *crossing_json(const tc_critical_report *r, const tc_crossing *c)
{
    json_t *object = json_object();
    json_object_set_new(object, "value", tc_json_number(c->value));
    json_object_set_new(object, "omega", tc_json_number(c->omega));
    json_object_set_new(object, "period", tc_json_number(2 * TC_PI / c->omega));
    json_object_set_new(object, "kind", json_string(tc_crossing_kind_name(c->kind)));
    json_object_set_new(object, "multiplicity", json_integer(c->multiplicity));
    json_object_set_new(object, "direction", json_integer(c->direction));
    json_object_set_new(object, "dlambda", tc_json_complex(c->dlambda));
    json_object_set_new(object, "unstable_before", json_integer(c->unstable_before));
    json_object_set_new(object, "unstable_after", json_integer(c->unstable_after));
    json_object_set_new(object, "c1", tc_json_complex(c->form.c1));
    json_object_set_new(object, "l1", tc_json_number(c->form.l1));
    json_object_set_new(object, "mu2", tc_json_number(c->form.mu2));
    json_object_set_new(object, "beta2", tc_json_number(c->form.beta2));
    json_object_set_new(object, "t2", tc_json_number(c->form.t2));
    json_object_set_new(object, "criticality", tc_json_text(criticality_of(r, c)));
    json_object_set_new(object, "equilibrium",
                        tc_json_state(r->model, tc_crossing_state(&r->crossings, c)));
    json_object_set_new(object, "feasible", json_boolean(c->feasible));
    if (r->model->boundary)
        json_object_set_new(object, "mode", json_integer(c->mode));
    return object;
}

static json_t *critical_json(const tc_crossings *list)
{
    return tc_json_number(list->critical < 0 ? NAN : list->items[list->critical].value);
}

static json_t *stable_json(const tc_crossings *list)
{
    json_t *intervals = json_array();
    double ends[2];
    for (int cursor = 0; tc_crossings_next_stable(list, &cursor, ends, ends + 1);)
        json_array_append_new(intervals, tc_json_numbers(2, ends));
    return intervals;
}

static json_t *others_json(const tc_critical_report *r)
{
    if (r->choice.basis == TC_BY_GUESS)
        return json_null();
    json_t *others = json_array();
    for (int k = 0; k < r->other_count; k++) {
        const tc_crossings *list = &r->others[k].crossings;
        json_t *object = json_object();
        json_object_set_new(object, "equilibrium", tc_json_state(r->model, r->others[k].state));
        json_object_set_new(object, "critical", critical_json(list));
        json_object_set_new(object, "stable_intervals", stable_json(list));
        json_object_set_new(object, "scan", tc_json_interval(list->scan.from, list->scan.to));
        json_object_set_new(object, "reached", tc_json_number(list->reached));
        json_array_append_new(others, object);
    }
    return others;
}

static void write_json(const void *data, json_t *object)
{
    const tc_critical_report *r = data;
    const tc_crossings *list = &r->crossings;
    json_object_set_new(object, "parameter", tc_json_text(r->parameter));
    json_object_set_new(object, "scan", tc_json_interval(list->scan.from, list->scan.to));
    json_object_set_new(object, "critical", critical_json(list));
    json_object_set_new(object, "equilibrium", tc_json_state(r->model, r->start));
    json_object_set_new(object, "unstable_at_start", tc_json_count(list->unstable_at_start));
    json_object_set_new(object, "stable_intervals", stable_json(list));
    json_t *gaps = tc_json_nest(object, "infeasible_intervals", json_array());
    for (int k = 0; k < list->infeasible_count; k++)
        json_array_append_new(gaps,
                              tc_json_interval(list->infeasible[k].from, list->infeasible[k].to));
    json_object_set_new(object, "stable_for_every_delay",
                        json_boolean(list->every_delay && list->unstable_at_start == 0));
    json_object_set_new(object, "reached", tc_json_number(list->reached));
    json_object_set_new(object, "equilibrium_ends",
                        tc_json_number(list->branch_ends ? list->reached : NAN));
    json_t *crossings = tc_json_nest(object, "crossings", json_array());
    for (int k = 0; k < list->count; k++)
        json_array_append_new(crossings, crossing_json(r, &list->items[k]));
    json_object_set_new(object, "other_equilibria", others_json(r));
    if (r->certificate)
        json_object_set_new(object, "certificate", tc_certificate_json(r));
    if (r->sensitivities)
        json_object_set_new(object, "sensitivity", tc_sensitivities_json(r));
}

static void write_csv(const void *data, FILE *out)
{
    const tc_critical_report *r = data;
    fputs("value,omega,kind,multiplicity,direction,dlambda_re,dlambda_im,unstable_before,"
          "unstable_after,c1_re,c1_im,l1,mu2,beta2,t2,criticality,feasible",
          out);
    fputs(r->model->boundary ? ",mode\n" : "\n", out);
    for (int k = 0; k < r->crossings.count; k++) {
        const tc_crossing *c = &r->crossings.items[k];
        const tc_normal_form *f = &c->form;
        tc_csv_print(out, "%g,%g,%s,%d,%g,%g,%g,%d,%d,", c->value, c->omega,
                     tc_crossing_kind_name(c->kind), c->multiplicity, (double)c->direction,
                     creal(c->dlambda), cimag(c->dlambda), c->unstable_before, c->unstable_after);
        tc_csv_print(out, "%g,%g,%g,%g,%g,%g,%s,%s", creal(f->c1), cimag(f->c1), f->l1, f->mu2,
                     f->beta2, f->t2, criticality_of(r, c), c->feasible ? "true" : "false");
        tc_csv_print(out, r->model->boundary ? ",%d\n" : "\n", c->mode);
    }
}

const tc_view tc_critical_view = {.json = write_json,
                                  .text = tc_critical_write_text,
                                  .csv = write_csv,
                                  .figure = tc_critical_draw};
