#include "report/views/continuation/diagram.h"

#include "report/csv.h"

/* The modulus of the largest multiplier other than the trivial one; NaN if there is none. */
static double leading_modulus(const tc_orbit *orbit)
{
    if (orbit->multiplier_count < 2)
        return NAN;
    bool trivial_leads = cabs(orbit->multipliers[0] - 1) <= orbit->trivial_error;
    return cabs(orbit->multipliers[trivial_leads]);
}

static void add_orbit(const tc_model *model, const tc_orbit *orbit, json_t *object)
{
    json_object_set_new(object, "period", tc_json_number(orbit->period));
    json_object_set_new(object, "min", tc_json_state(model, orbit->min));
    json_object_set_new(object, "max", tc_json_state(model, orbit->max));
    json_t *multipliers = tc_json_nest(object, "multipliers", json_array());
    for (int k = 0; k < orbit->multiplier_count; k++)
        json_array_append_new(multipliers, tc_json_complex(orbit->multipliers[k]));
    if (orbit->multiplier_floor > 0)
        json_object_set_new(object, "multiplier_floor", tc_json_number(orbit->multiplier_floor));
    if (!isnan(orbit->angle))
        json_object_set_new(object, "angle", tc_json_number(orbit->angle));
    json_object_set_new(object, "error", tc_json_number(orbit->error));
    json_object_set_new(object, "intervals", json_integer(orbit->intervals));
}

static json_t *json_of_form(const tc_branch_point *point)
{
    if (point->form.unfolding == TC_NO_FORM)
        return json_null();
    json_t *object = json_object();
    for (int k = 0; k < 2; k++)
        json_object_set_new(object, tc_coefficient_name(point->special, k),
                            tc_json_number(point->form.coefficients[k] + 0.0));
    json_object_set_new(object, "case", tc_json_text(tc_unfolding_name(point->form.unfolding)));
    json_object_set_new(object, "meaning", tc_json_text(tc_unfolding_text(point->form.unfolding)));
    return object;
}

static json_t *json_of_point(const tc_diagram *diagram, int branch, const tc_branch_point *point)
{
    const tc_model *model = diagram->model;
    json_t *parameters = json_object();
    for (int k = 0; k < diagram->window.count; k++)
        json_object_set_new(parameters, tc_diagram_parameter(diagram, k),
                            tc_json_number(point->values[k]));
    json_t *object = json_pack(
        "{so so si so}", "kind", tc_json_text(tc_special_name(point->special)), "parameters",
        parameters, "branch", branch + 1, "unstable", tc_json_count(point->unstable));
    json_object_set_new(object, "feasible", json_boolean(point->feasible));
    if (point->state)
        json_object_set_new(object, "equilibrium", tc_json_state(model, point->state));
    if (!isnan(point->omega))
        json_object_set_new(object, "omega", tc_json_number(point->omega));
    if (point->special == TC_AT_HOPF || diagram->branches[branch].kind == TC_HOPF_CURVE)
        json_object_set_new(object, "l1", tc_json_number(point->l1));
    if (point->special == TC_AT_GENERALIZED_HOPF)
        json_object_set_new(object, "l2", tc_json_number(point->l2));
    if (point->special == TC_AT_DOUBLE_HOPF)
        json_object_set_new(object, "second_omega", tc_json_number(point->second_omega));
    if (point->special != TC_AT_REGULAR && !point->orbit)
        json_object_set_new(object, "multiplicity", json_integer(point->multiplicity));
    if (tc_special_has_form(point->special))
        json_object_set_new(object, "normal_form", json_of_form(point));
    if (model->boundary && point->mode >= 0)
        json_object_set_new(object, "mode", json_integer(point->mode));
    if (model->boundary && point->second_mode >= 0)
        json_object_set_new(object, "second_mode", json_integer(point->second_mode));
    if (point->orbit)
        add_orbit(model, point->orbit, object);
    return object;
}

static json_t *json_of_branch(const tc_branch *branch)
{
    json_t *object = json_pack("{ss s[oo]}", "kind", tc_branch_name(branch->kind), "ends",
                               tc_json_text(tc_end_name(branch->ends[0])),
                               tc_json_text(tc_end_name(branch->ends[1])));
    if (tc_has_orbits(branch->kind))
        json_object_set_new(object, "doublings", json_integer(branch->doublings));
    return object;
}

static void add_diagram(const tc_diagram *diagram, json_t *object)
{
    json_t *branches = tc_json_nest(object, "branches", json_array());
    json_t *special = tc_json_nest(object, "special", json_array());
    json_t *points = tc_json_nest(object, "points", json_array());
    for (int b = 0; b < diagram->count; b++) {
        const tc_branch *branch = &diagram->branches[b];
        json_array_append_new(branches, json_of_branch(branch));
        for (int k = 0; k < branch->count; k++) {
            json_t *point = json_of_point(diagram, b, &branch->points[k]);
            if (branch->points[k].special != TC_AT_REGULAR)
                json_array_append(special, point);
            json_array_append_new(points, point);
        }
    }
}

static json_t *json_of_wanted(const tc_diagram *diagram, const tc_branch_point *point)
{
    int branch = 0;
    for (int b = 0; b < diagram->count; b++)
        for (int k = 0; k < diagram->branches[b].count; k++)
            branch = &diagram->branches[b].points[k] == point ? b : branch;
    json_t *object = json_of_point(diagram, branch, point);
    if (point->orbit->profile)
        tc_json_set_series(tc_json_nest(object, "profile", json_object()), diagram->model,
                           point->orbit->samples, point->orbit->profile);
    return object;
}

static void write_json(const void *data, json_t *object)
{
    const tc_diagram_report *r = data;
    json_object_set_new(object, "parameter", tc_json_text(tc_diagram_parameter(&r->diagram, 0)));
    if (r->diagram.window.count > 1)
        json_object_set_new(object, "second_parameter",
                            tc_json_text(tc_diagram_parameter(&r->diagram, 1)));
    if (r->wanted) {
        json_t *orbits = json_array();
        for (int k = 0; k < r->wanted_count; k++)
            json_array_append_new(orbits, json_of_wanted(&r->diagram, r->wanted[k]));
        if (r->kind == TC_ORBITS)
            json_object_set(object, "orbit",
                            r->wanted_count ? json_array_get(orbits, 0) : json_null());
        json_object_set_new(object, r->kind == TC_ORBITS ? "orbits" : "at", orbits);
    }
    add_diagram(&r->diagram, object);
    if (r->kind == TC_ORBITS)
        add_diagram(&r->equilibria, tc_json_nest(object, "equilibria", json_object()));
}

static void write_header(const tc_diagram_report *r, FILE *out)
{
    const tc_model *model = r->diagram.model;
    for (int k = 0; k < r->diagram.window.count; k++)
        tc_csv_print(out, "%s,", tc_diagram_parameter(&r->diagram, k));
    if (tc_has_orbits(r->kind)) {
        fputs(r->kind == TC_TORUS_CURVE ? "period,angle," : "period,", out);
        for (int j = 0; j < model->states; j++)
            fprintf(out, "min_%s,max_%s,", model->state_names[j], model->state_names[j]);
        fputs("multiplier,error,", out);
    } else {
        tc_csv_texts(out, model->states, model->state_names);
        fputs(r->kind == TC_HOPF_CURVE ? ",omega,l1,l2," : ",omega,l1,", out);
    }
    fprintf(out, "unstable,kind,branch,feasible%s\n", model->boundary ? ",mode" : "");
}

static void write_row(const tc_diagram_report *r, const tc_branch_point *p, int branch, FILE *out)
{
    const tc_orbit *orbit = p->orbit;
    int n = r->diagram.model->states;
    tc_csv_numbers(out, r->diagram.window.count, p->values);
    if (orbit) {
        tc_csv_print(out, ",%g", orbit->period);
        if (r->kind == TC_TORUS_CURVE)
            tc_csv_print(out, ",%g", orbit->angle);
        for (int j = 0; j < n; j++)
            tc_csv_print(out, ",%g,%g", orbit->min[j], orbit->max[j]);
        tc_csv_print(out, ",%g,%g", leading_modulus(orbit), orbit->error);
    } else {
        fputc(',', out);
        tc_csv_numbers(out, n, p->state);
        tc_csv_print(out, ",%g,%g", p->omega, p->l1);
        if (r->kind == TC_HOPF_CURVE)
            tc_csv_print(out, ",%g", p->l2);
    }
    const char *kind = p->special == TC_AT_REGULAR ? "" : tc_special_name(p->special);
    tc_csv_print(out, ",%d,%s,%d,%s", p->unstable, kind, branch + 1,
                 p->feasible ? "true" : "false");
    if (r->diagram.model->boundary)
        tc_csv_print(out, ",%d", p->mode);
    fputc('\n', out);
}

static void write_profiles(const tc_diagram_report *r, FILE *out)
{
    const tc_model *model = r->diagram.model;
    fputs("t,", out);
    tc_csv_texts(out, model->states, model->state_names);
    fputs(",orbit,feasible\n", out);
    for (int k = 0; k < r->wanted_count; k++) {
        const tc_orbit *orbit = r->wanted[k]->orbit;
        for (int row = 0; row < orbit->samples; row++) {
            tc_csv_numbers(out, model->states + 1, orbit->profile + row * (model->states + 1));
            tc_csv_print(out, ",%d,%s\n", k + 1, r->wanted[k]->feasible ? "true" : "false");
        }
    }
}

static void write_csv(const void *data, FILE *out)
{
    const tc_diagram_report *r = data;
    if (r->wanted && r->kind == TC_ORBITS) {
        write_profiles(r, out);
        return;
    }
    write_header(r, out);
    for (int b = 0; b < r->diagram.count; b++)
        for (int k = 0; k < r->diagram.branches[b].count; k++)
            write_row(r, &r->diagram.branches[b].points[k], b, out);
}

const tc_view tc_diagram_view = {
    .json = write_json, .text = tc_diagram_write_text, .csv = write_csv, .figure = tc_diagram_draw};
