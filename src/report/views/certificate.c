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

json_t *tc_certificate_json(const tc_critical_report *r)
{
    static const char *const statements[] = {"first_hopf", "first_steady", "stable_throughout",
                                             "unstable_throughout"};
    const tc_certificate *c = r->certificate;
    json_t *object = json_object();
    json_object_set_new(object, "proved", json_boolean(c->proved));
    json_object_set_new(object, "statement", json_string(statements[c->statement]));
    json_object_set_new(object, "scan", tc_json_interval(r->proof_scan.from, r->proof_scan.to));
    json_object_set_new(object, "failed_step", tc_json_text(c->failed_step));
    json_object_set_new(object, "reason", tc_json_text(c->reason));
    json_object_set_new(object, "value", enclosure_json(&c->value));
    json_object_set_new(object, "omega", enclosure_json(&c->omega));
    json_object_set_new(object, "dlambda_re", enclosure_json(&c->speed));
    json_object_set_new(object, "l1", enclosure_json(&c->l1));
    json_object_set_new(object, "criticality", tc_json_text(criticality_of(&c->l1)));
    json_object_set_new(object, "equilibrium", equilibrium_json(r));
    json_object_set_new(object, "unstable_at_start", tc_json_count(c->unstable_at_start));
    json_object_set_new(object, "stable_up_to",
                        tc_json_text(c->stable_up_to.known ? c->stable_up_to.lower_text : NULL));
    return object;
}

static void write_theorem(const tc_critical_report *r, const char *name, FILE *out)
{
    const tc_certificate *c = r->certificate;
    fputs("Proved in ball arithmetic: the equilibrium is ", out);
    if (c->statement == TC_STABLE_THROUGHOUT || c->statement == TC_UNSTABLE_THROUGHOUT) {
        fprintf(out, "%s for %s from %.10g to %.10g.\nNothing is proved outside this scan.\n",
                c->statement == TC_STABLE_THROUGHOUT ? "stable" : "unstable", name,
                r->proof_scan.from, r->proof_scan.to);
        return;
    }
    fprintf(out, "stable from %s = %.10g up to %s_crit,\nwhere one simple %s crosses to the right.",
            name, r->proof_scan.from, name,
            c->statement == TC_FIRST_HOPF ? "pair of roots" : "real root");
    const char *criticality = criticality_of(&c->l1);
    if (criticality)
        fprintf(out, " The bifurcation is %s.", criticality);
    else if (c->l1.known)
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
    if (c->value.known)
        fputs("There is a simple crossing with these bounds, though it may not be the first.\n",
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

void tc_certificate_write_text(const tc_critical_report *r, FILE *out)
{
    const tc_certificate *c = r->certificate;
    const char *name = r->parameter;
    fputc('\n', out);
    if (c->proved)
        write_theorem(r, name, out);
    else
        write_failure(r, name, out);
    write_enclosure(name, c->proved ? "_crit" : "", &c->value, out);
    write_enclosure("omega", "", &c->omega, out);
    write_enclosure("Re lambda'", "", &c->speed, out);
    write_enclosure("l1", "", &c->l1, out);
    if (c->equilibrium[0].known)
        fprintf(out, "The equilibrium %s:\n", c->value.known ? "there" : "at the start");
    for (int i = 0; i < r->model->states; i++)
        write_enclosure(r->model->state_names[i], "", &c->equilibrium[i], out);
}
