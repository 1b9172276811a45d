/* The derivation for programs. */
#include "report/views/derivation/derivation.h"

#include "report/views/reports.h"

/* "tau" from "x(t - tau)". Any less simple delay is named after its matrix. */
static const char *name_delay(const char *text, int term, tc_arena *arena)
{
    int start = 0;
    (void)sscanf(text, "%*[^(]( t - %n", &start);
    size_t length = strcspn(text + start, "+-()");
    if (start == 0 || strcmp(text + start + length, ")") != 0)
        return tc_arena_printf(arena, "d_%d", term + 1);
    while (length > 0 && text[start + length - 1] == ' ')
        length--;
    return tc_arena_text(arena, text + start, length);
}

tc_derivation_report *tc_derivation_report_new(const tc_model *model, tc_arena *arena)
{
    tc_derivation_report made = {.delays = TC_NEW(arena, const char *, model->terms),
                                 .matrix = TC_NEW(arena, double, model->states * model->states)};
    for (int k = 1; made.delays && k < model->terms; k++)
        made.delays[k] = name_delay(model->term_list[k].text, k, arena);
    return arena->failed ? NULL : TC_COPY(arena, tc_derivation_report, &made, 1);
}

static json_t *characteristic_json(const tc_derivation *d, const tc_algebra *a)
{
    json_t *parts = a->term_count ? json_array() : json_null();
    for (const tc_quasi_term *part = a->terms; part && part < a->terms + a->term_count; part++) {
        json_t *powers = json_array();
        for (int k = 0; k < d->model->terms; k++)
            json_array_append_new(powers, json_integer(part->powers[k]));
        json_array_append_new(parts,
                              json_pack("{so so so so}", "delay",
                                        tc_json_number(tc_delay_of_powers(d->system, part->powers)),
                                        "powers", powers, "coefficients",
                                        tc_json_numbers(a->degree + 1, part->coefficients),
                                        "exponents", tc_json_numbers(a->degree + 1, a->exponents)));
    }
    return parts;
}

static void add_algebra(const tc_derivation *d, const tc_algebra *a, json_t *object)
{
    const tc_power_sum *h = &a->fractional_h;
    if (d->model->boundary != TC_NO_DOMAIN)
        json_object_set_new(object, "mode", json_integer(a->mode));
    json_object_set_new(object, "characteristic", characteristic_json(d, a));
    json_object_set_new(object, "frequency_polynomial", tc_json_numbers(a->degree + 1, a->h));
    if (h->count > 0)
        json_object_set_new(object, "frequency_function",
                            json_pack("{so so}", "coefficients",
                                      tc_json_numbers(h->count, h->coefficients), "exponents",
                                      tc_json_numbers(h->count, h->exponents)));
}

static void add_modes(const tc_derivation *d, json_t *object)
{
    json_t *modes = tc_json_nest(object, "modes", json_array());
    for (int k = 0; k < d->mode_count; k++) {
        json_t *mode = json_object();
        add_algebra(d, &d->modes[k], mode);
        json_array_append_new(modes, mode);
    }
    json_object_set_new(object, "all_modes", json_boolean(d->all_modes));
}

static json_t *hurwitz_json(const tc_hurwitz *test)
{
    if (!test->coefficients)
        return json_null();
    return json_pack("{so so sb si}", "coefficients",
                     tc_json_numbers(test->degree + 1, test->coefficients), "determinants",
                     tc_json_numbers(test->count, test->minors), "stable", test->stable, "mode",
                     test->mode);
}

static json_t *frequencies_json(const tc_derivation *d)
{
    json_t *list = d->powers ? json_array() : json_null();
    for (int k = 0; k < d->root_count; k++) {
        const tc_axis_root *root = &d->roots[k];
        double delays[TC_DELAYS_SHOWN];
        for (int j = 0; j < TC_DELAYS_SHOWN; j++)
            delays[j] = tc_axis_root_delay(root, j);
        json_array_append_new(
            list,
            json_pack("{so so so si so so si}", "z", tc_json_number(root->omega * root->omega),
                      "omega", tc_json_number(root->omega), "slope", tc_json_number(root->slope),
                      "direction", root->direction, "phase", tc_json_number(root->phase), "delays",
                      tc_json_numbers(TC_DELAYS_SHOWN, delays), "mode", root->mode));
    }
    return list;
}

static json_t *crossings_json(const tc_crossings *list)
{
    json_t *crossings = json_array();
    for (int k = 0; k < list->count; k++) {
        const tc_crossing *c = &list->items[k];
        json_array_append_new(crossings,
                              json_pack("{so so si si sb si}", "value", tc_json_number(c->value),
                                        "omega", tc_json_number(c->omega), "direction",
                                        c->direction, "unstable_after", c->unstable_after,
                                        "feasible", c->feasible, "mode", c->mode));
    }
    return crossings;
}

static json_t *form_json(const tc_derivation *d, const tc_scaled_form *f)
{
    if (!f->q)
        return json_null();
    json_t *q = json_object();
    for (int i = 0; i < d->model->states; i++)
        json_object_set_new(q, d->model->state_names[i], tc_json_complex(f->q[i]));
    return json_pack("{so so so so so so so so so so ss}", "value",
                     tc_json_number(d->selected->value), "time_unit", tc_json_number(f->delay),
                     "omega", tc_json_number(f->omega), "q", q, "dlambda",
                     tc_json_complex(f->dlambda), "c1", tc_json_complex(f->form.c1), "l1",
                     tc_json_number(f->form.l1), "mu2", tc_json_number(f->form.mu2), "beta2",
                     tc_json_number(f->form.beta2), "t2", tc_json_number(f->form.t2), "criticality",
                     tc_criticality_name(d->selected->form.criticality));
}

static void write_json(const void *data, json_t *object)
{
    const tc_derivation_report *r = data;
    const tc_derivation *d = &r->derivation;
    const tc_model *model = d->model;
    int scanned = d->scan.parameter;
    json_object_set_new(object, "parameter",
                        tc_json_text(scanned < 0 ? NULL : model->parameter_names[scanned]));
    json_object_set_new(object, "at", tc_json_number(scanned < 0 ? NAN : d->parameters[scanned]));
    tc_linearization_view.json(&(tc_linearization_report){d->state, d->system, r->matrix}, object);
    add_algebra(d, &d->algebra, object);
    if (model->boundary != TC_NO_DOMAIN)
        add_modes(d, object);
    json_object_set_new(object, "routh_hurwitz", hurwitz_json(&d->hurwitz));
    if (d->matignon.eigenvalues)
        json_object_set_new(object, "matignon",
                            json_pack("{so so sb}", "order", tc_json_number(d->matignon.order),
                                      "least_angle", tc_json_number(d->matignon.least_angle),
                                      "stable", d->matignon.stable));
    json_object_set_new(object, "frequencies", frequencies_json(d));
    json_object_set_new(object, "crossings", crossings_json(&d->crossings));
    json_object_set_new(object, "critical",
                        tc_json_number(d->crossings.critical < 0 ? NAN : d->selected->value));
    json_object_set_new(object, "normal_form", form_json(d, &d->own));
    json_object_set_new(object, "paper_normal_form", form_json(d, &d->paper));
}

static void write_text(const void *data, FILE *out)
{
    tc_derivation_write(data, false, out);
}

static void write_latex(const void *data, FILE *out)
{
    tc_derivation_write(data, true, out);
}

const tc_view tc_derivation_view = {.json = write_json, .text = write_text, .latex = write_latex};
