/* The certificate in the report of the crossings. */
#include "report/views/critical.h"

static json_t *enclosure_json(const tc_enclosure *e)
{
    return e->known ? json_pack("[ss]", e->lower_text, e->upper_text) : json_null();
}

static json_t *equilibrium_json(const tc_critical_report *r)
{
    if (!r->certificate->equilibrium[0].known)
        return json_null();
    json_t *object = json_object();
    for (int i = 0; i < r->model->states; i++)
        json_object_set_new(object, r->model->state_names[i],
                            enclosure_json(&r->certificate->equilibrium[i]));
    return object;
}

/* NULL if the enclosure of l1 does not decide it. */
static const char *criticality_of(const tc_enclosure *l1)
{
    if (!l1->known)
        return NULL;
    if (l1->lower > 0 || l1->upper < 0)
        return tc_criticality_name(l1->lower > 0 ? TC_SUBCRITICAL : TC_SUPERCRITICAL);
    return l1->lower == l1->upper ? tc_criticality_name(TC_DEGENERATE) : NULL;
}

static json_t *add_bounds(const tc_crossing_bounds *b, json_t *object)
{
    json_object_set_new(object, "value", enclosure_json(&b->value));
    json_object_set_new(object, "omega", enclosure_json(&b->omega));
    json_object_set_new(object, "dlambda_re", enclosure_json(&b->speed));
    json_object_set_new(object, "l1", enclosure_json(&b->l1));
    json_object_set_new(object, "criticality", tc_json_text(criticality_of(&b->l1)));
    json_object_set_new(object, "unstable_before", tc_json_count(b->unstable_before));
    json_object_set_new(object, "unstable_after", tc_json_count(b->unstable_after));
    return object;
}

json_t *tc_certificate_json(const tc_critical_report *r)
{
    static const char *const statements[] = {
        "first_hopf",    "first_steady",    "stable_throughout", "unstable_throughout",
        "hopf_crossing", "steady_crossing", "multiple_crossing"};
    const tc_certificate *c = r->certificate;
    json_t *object = json_object();
    json_object_set_new(object, "proved", json_boolean(c->proved));
    json_object_set_new(object, "statement", json_string(statements[c->statement]));
    json_object_set_new(object, "scan", tc_json_interval(r->proof_scan.from, r->proof_scan.to));
    json_object_set_new(object, "failed_step", tc_json_text(c->failed_step));
    json_object_set_new(object, "reason", tc_json_text(c->reason));
    add_bounds(&c->at, object);
    json_object_set_new(object, "equilibrium", equilibrium_json(r));
    json_object_set_new(object, "unstable_at_start", tc_json_count(c->unstable_at_start));
    json_object_set_new(object, "stable_up_to",
                        tc_json_text(c->stable_up_to.known ? c->stable_up_to.lower_text : NULL));
    json_object_set_new(object, "every_delay", json_boolean(c->every_delay));
    json_t *crossings = tc_json_nest(object, "crossings", json_array());
    for (int k = 0; k < c->crossing_count; k++)
        json_array_append_new(crossings, add_bounds(&c->crossings[k], json_object()));
    json_object_set_new(object, "complete", json_boolean(c->complete));
    return object;
}

static bool is_first_loss(const tc_certificate *c)
{
    return c->proved && c->at.unstable_before == 0;
}

static void write_no_crossing(const tc_critical_report *r, const char *name, FILE *out)
{
    fprintf(out, "the equilibrium is %s for ",
            r->certificate->unstable_at_start == 0 ? "stable" : "unstable");
    if (r->certificate->every_delay)
        fprintf(out, "every %s at which no delay is negative.\n", name);
    else
        fprintf(out, "%s from %.10g to %.10g.\nNothing is proved outside this scan.\n", name,
                r->proof_scan.from, r->proof_scan.to);
}

static void write_theorem(const tc_critical_report *r, const char *name, FILE *out)
{
    const tc_certificate *c = r->certificate;
    const char *roots = c->statement == TC_MULTIPLE_CROSSING ? "several roots cross"
                        : c->at.omega.upper > 0              ? "one simple pair of roots crosses"
                                                             : "one simple real root crosses";
    fputs("Proved in ball arithmetic: ", out);
    if (c->statement == TC_STABLE_THROUGHOUT || c->statement == TC_UNSTABLE_THROUGHOUT) {
        write_no_crossing(r, name, out);
        return;
    }
    if (c->unstable_at_start == 0)
        fprintf(out,
                "the equilibrium is stable from %s = %.10g up to %s_crit,\nwhere %s to the right.",
                name, r->proof_scan.from, name, roots);
    else
        fprintf(out,
                "the number of unstable roots goes from %d to %d\nwhere %s, within these bounds.",
                c->at.unstable_before, c->at.unstable_after, roots);
    const char *criticality = criticality_of(&c->at.l1);
    if (criticality)
        fprintf(out, " The bifurcation is %s.", criticality);
    else if (c->at.l1.known)
        fputs(" The sign of l1 is not proved.", out);
    fputc('\n', out);
}

static void write_failure(const tc_critical_report *r, const char *name, FILE *out)
{
    const tc_certificate *c = r->certificate;
    fprintf(out, "NOT PROVED. The step '%s' failed:\n%s.\n", c->failed_step, c->reason);
    if (c->stable_up_to.known)
        fprintf(out, "This much is proved: the equilibrium is stable for %s from %.10g to %s.\n",
                name, r->proof_scan.from, c->stable_up_to.lower_text);
    if (c->at.value.known)
        fputs("There is a simple crossing with these bounds, though others may come before it.\n",
              out);
}

static void write_enclosure(const char *name, const char *suffix, const tc_enclosure *e, FILE *out)
{
    if (!e->known)
        return;
    int width = fprintf(out, "  %s%s", name, suffix);
    fprintf(out, "%*s in [%s, %s]\n", width < 14 ? 14 - width : 0, "", e->lower_text,
            e->upper_text);
}

static void write_crossings(const tc_critical_report *r, FILE *out)
{
    const tc_certificate *c = r->certificate;
    if (c->crossing_count == 0 || (c->crossing_count == 1 && c->proved && !c->complete))
        return;
    if (c->complete)
        fprintf(out, "These are all the crossings up to %s = %.10g", r->parameter,
                r->proof_scan.to);
    else
        fputs("These are the first crossings", out);
    fputs(", with the numbers of unstable roots:\n", out);
    for (const tc_crossing_bounds *b = c->crossings; b < c->crossings + c->crossing_count; b++) {
        const char *criticality = criticality_of(&b->l1);
        fprintf(out, "  %3d to %-3d   in [%s, %s]%s%s\n", b->unstable_before, b->unstable_after,
                b->value.lower_text, b->value.upper_text, criticality ? ", " : "",
                criticality ? criticality : "");
    }
}

void tc_certificate_write_text(const tc_critical_report *r, FILE *out)
{
    const tc_certificate *c = r->certificate;
    const char *name = r->parameter;
    fputc('\n', out);
    if (c->proved)
        write_theorem(r, name, out);
    else
        write_failure(r, name, out);
    write_enclosure(name, is_first_loss(c) ? "_crit" : "", &c->at.value, out);
    write_enclosure("omega", "", &c->at.omega, out);
    write_enclosure("Re lambda'", "", &c->at.speed, out);
    write_enclosure("l1", "", &c->at.l1, out);
    if (c->equilibrium[0].known)
        fprintf(out, "The equilibrium %s:\n", c->at.value.known ? "there" : "at the start");
    for (int i = 0; i < r->model->states; i++)
        write_enclosure(r->model->state_names[i], "", &c->equilibrium[i], out);
    write_crossings(r, out);
}
