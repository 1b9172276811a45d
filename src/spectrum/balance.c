/* The size of the characteristic matrix, and the diagonal scaling that makes it small. */
#include "spectrum/characteristic.h"

enum { SWEEPS = 40 };
static const double STIFF = 30;

/* sum |Mk| |gk|, apart from its diagonal, as the scaling goes on. */
typedef struct balancer {
    const tc_pattern *pattern;
    double *moduli;   /* for each slot */
    double *decay;    /* the size of each undelayed diagonal entry */
    double *emphasis; /* on each row */
    double *factors;
    double rest; /* added to every norm, or a one-way coupling would shrink without end */
    /* The same for a state whose loop is open just here, as where a coupling is scanned from 0. */
    double open_rest;
} balancer;

/* Bounds on |gk| right of the line, but for any growth with lambda. */
static void find_weights(tc_characteristic *delta, double line)
{
    for (int k = 0; k < delta->terms; k++)
        delta->weights[k] = tc_characteristic_bounds(delta, k, (tc_region){line, 0, 1}).value;
}

/* Osborne's step for state i, in powers of two so that it rounds nothing. */
static bool balance_state(balancer *b, int i)
{
    const tc_pattern *p = b->pattern;
    double column = b->rest * b->emphasis[i];
    double row = column;
    for (int slot = p->starts[i]; slot < p->starts[i + 1]; slot++)
        column += b->moduli[slot] * b->emphasis[p->rows[slot]];
    for (int k = p->row_starts[i]; k < p->row_starts[i + 1]; k++)
        row += b->moduli[p->by_rows[k]] * b->emphasis[i];
    if (row == 0 || column == 0) {
        row += b->open_rest * b->emphasis[i];
        column += b->open_rest * b->emphasis[i];
    }
    if (!(row > 0 && column > 0 && isfinite(row + column)) ||
        (row < 2.2 * column && column < 2.2 * row))
        return false;
    double factor = ldexp(1, (int)lround((log2(row) - log2(column)) / 2));
    for (int slot = p->starts[i]; slot < p->starts[i + 1]; slot++)
        b->moduli[slot] *= factor;
    for (int k = p->row_starts[i]; k < p->row_starts[i + 1]; k++)
        b->moduli[p->by_rows[k]] /= factor;
    b->factors[i] *= factor;
    return true;
}

static bool sweep(balancer *b)
{
    bool changed = false;
    for (int i = 0; i < b->pattern->size; i++)
        changed |= balance_state(b, i);
    return changed;
}

/* A fast state follows its inputs, so in Delta^-1 its row counts only relative to its own rate.
 * Sets the emphasis to match, and returns whether the rates differ enough for that to matter. */
static bool emphasize_slow_rows(balancer *b, double slowest)
{
    double fastest_decay = 0;
    double largest = 0;
    for (int i = 0; i < b->pattern->size; i++) {
        double rate = slowest + b->decay[i];
        for (int k = b->pattern->row_starts[i]; k < b->pattern->row_starts[i + 1]; k++)
            rate += b->moduli[b->pattern->by_rows[k]];
        b->emphasis[i] = 1 / rate;
        largest = tc_max(largest, b->emphasis[i]);
        fastest_decay = tc_max(fastest_decay, b->decay[i]);
    }
    return fastest_decay * largest > STIFF;
}

static balancer gather(tc_characteristic *delta, double line)
{
    int n = delta->states;
    const tc_pattern *pattern = &delta->system->model->pattern;
    double *vectors = delta->sums + pattern->count;
    balancer b = {.pattern = pattern,
                  .moduli = delta->sums,
                  .decay = vectors,
                  .emphasis = vectors + n,
                  .factors = vectors + 2 * n,
                  .rest = delta->whole ? delta->norm : 0};
    find_weights(delta, line);
    tc_vector_zero(pattern->count + n, delta->sums);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        if (c->row != c->column)
            b.moduli[c->slot] += fabs(c->value) * delta->weights[c->term];
        else if (!delta->has_lag[c->term] && delta->retarded)
            b.decay[c->row] += fabs(c->value) * delta->weights[c->term];
    }
    for (int i = 0; i < n; i++)
        b.emphasis[i] = b.factors[i] = 1;
    b.open_rest = tc_vector_largest(n, b.decay);
    if (b.open_rest == 0 && delta->longest_delay > 0)
        b.open_rest = 1 / delta->longest_delay;
    return b;
}

bool tc_characteristic_balance(tc_characteristic *delta, tc_complex lambda)
{
    balancer b = gather(delta, creal(lambda));
    int sweeps = 0;
    while (sweeps < SWEEPS && sweep(&b))
        sweeps++;
    double slowest = 1 / delta->longest_delay + tc_abs1(lambda);
    bool stiff = !delta->lu && emphasize_slow_rows(&b, slowest);
    for (sweeps = 0; stiff && sweeps < SWEEPS && sweep(&b); sweeps++)
        emphasize_slow_rows(&b, slowest);
    for (int i = 0; i < delta->states; i++)
        delta->scale[i] *= b.factors[i];
    for (tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count; c++) {
        double factor = b.factors[c->column] / b.factors[c->row];
        c->value *= factor;
        c->size *= factor;
        c->rate *= factor;
    }
    return stiff;
}

/* |A|_2 <= sqrt(|A|_1 |A|_inf), for A = sum |Mk| |gk|. */
double tc_characteristic_size(tc_characteristic *delta, double line, int first_term)
{
    int n = delta->states;
    double *rows = delta->sums;
    double *columns = rows + n;
    double largest_row = 0;
    double largest_column = 0;
    find_weights(delta, line);
    tc_vector_zero(2 * n, rows);
    for (const tc_coefficient *c = delta->coefficients; c < delta->coefficients + delta->count;
         c++) {
        double modulus = c->term < first_term ? 0 : fabs(c->value) * delta->weights[c->term];
        largest_row = tc_max(largest_row, rows[c->row] += modulus);
        largest_column = tc_max(largest_column, columns[c->column] += modulus);
    }
    return sqrt(largest_row) * sqrt(largest_column);
}

double tc_characteristic_radius(tc_characteristic *delta, double line)
{
    return delta->retarded ? tc_characteristic_size(delta, line, 0)
                           : tc_leading_part_radius(delta, line);
}
