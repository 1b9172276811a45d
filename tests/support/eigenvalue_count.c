#include "support/eigenvalue_count.h"

#include <stdlib.h>

static double node(int nodes, int k)
{
    return cos(TC_PI * k / nodes);
}

static double weight(int nodes, int k)
{
    return (k % 2 ? -1 : 1) * (k == 0 || k == nodes ? 0.5 : 1);
}

/* The k-th Lagrange polynomial at s, in barycentric form. */
static double cardinal(int nodes, int k, double s)
{
    double sum = 0;
    for (int j = 0; j <= nodes; j++) {
        if (s == node(nodes, j))
            return j == k;
        sum += weight(nodes, j) / (s - node(nodes, j));
    }
    return weight(nodes, k) / (s - node(nodes, k)) / sum;
}

/* The unknown of a state at a node. Only delayed states have a history, which starts at first[]. */
static int unknown(const int *first, int state, int k)
{
    return k == 0 ? state : first[state] + k - 1;
}

static void add_history(double *matrix, int size, const int *first, int state, int nodes,
                        double longest)
{
    for (int i = 1; i <= nodes; i++) {
        double *row = matrix + unknown(first, state, i);
        for (int j = 0; j <= nodes; j++) {
            if (j == i)
                continue;
            double entry = 2 / longest * weight(nodes, j) / weight(nodes, i) /
                           (node(nodes, i) - node(nodes, j));
            row[size * unknown(first, state, j)] += entry;
            row[size * unknown(first, state, i)] -= entry;
        }
    }
}

int count_unstable_eigenvalues(const tc_linearization *system, int nodes)
{
    const tc_model *model = system->model;
    tc_arena arena = {0};
    int *first = TC_NEW(&arena, int, model->states);
    int size = model->states;
    double longest = tc_vector_largest(model->terms, tc_discrete_delays(system));
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        if (tc_discrete_delays(system)[at.term] > 0 && first[at.column] == 0) {
            first[at.column] = size;
            size += nodes;
        }
    }
    double *matrix = TC_NEW(&arena, double, (size * size));
    tc_complex *values = TC_NEW(&arena, tc_complex, size);
    for (int j = 0; j < model->states; j++)
        if (first[j] > 0)
            add_history(matrix, size, first, j, nodes, longest);
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double delay = tc_discrete_delays(system)[at.term];
        for (int k = 0; k <= (delay > 0 ? nodes : 0); k++)
            matrix[at.row + size * unknown(first, at.column, k)] +=
                system->values[e] * (delay > 0 ? cardinal(nodes, k, 1 - 2 * delay / longest) : 1);
    }
    if (tc_eigenvalues(&(tc_dense_work){.arena = &arena}, size, matrix, values) != TC_OK)
        abort();
    int count = 0;
    for (int k = 0; k < size; k++)
        count += creal(values[k]) > 0;
    tc_arena_release(&arena);
    return count;
}
