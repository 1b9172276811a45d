#include "continuation/diagram.h"

#define KEY(name, key, ...) key,
#define TEXT(name, key, text) text,
#define THIRD(name, key, third, fourth) third,
#define FOURTH(name, key, third, fourth) fourth,

const char *tc_special_name(tc_special special)
{
    static const char *const keys[] = {TC_SPECIAL_LIST(KEY)};
    return keys[special];
}

const char *tc_special_text(tc_special special)
{
    static const char *const texts[] = {TC_SPECIAL_LIST(THIRD)};
    return texts[special];
}

const char *tc_branch_name(tc_branch_kind kind)
{
    static const char *const keys[] = {TC_BRANCH_LIST(KEY)};
    return keys[kind];
}

const char *tc_branch_points_text(tc_branch_kind kind)
{
    static const char *const texts[] = {TC_BRANCH_LIST(THIRD)};
    return texts[kind];
}

const char *tc_branch_text(tc_branch_kind kind)
{
    static const char *const texts[] = {TC_BRANCH_LIST(FOURTH)};
    return texts[kind];
}

const char *tc_end_name(tc_end end)
{
    static const char *const keys[] = {TC_END_LIST(KEY)};
    return keys[end];
}

const char *tc_end_text(tc_end end)
{
    static const char *const texts[] = {TC_END_LIST(TEXT)};
    return texts[end];
}

const char *tc_unfolding_name(tc_unfolding unfolding)
{
    static const char *const keys[] = {TC_UNFOLDING_LIST(KEY)};
    return keys[unfolding];
}

const char *tc_unfolding_text(tc_unfolding unfolding)
{
    static const char *const texts[] = {TC_UNFOLDING_LIST(TEXT)};
    return texts[unfolding];
}

const char *tc_coefficient_name(tc_special special, int index)
{
    static const char *const names[][2] = {{"a", "b"}, {"s", "theta"}, {"theta", "delta"}};
    assert(tc_special_has_form(special));
    return names[special == TC_AT_BOGDANOV_TAKENS ? 0 : special == TC_AT_ZERO_HOPF ? 1 : 2][index];
}

tc_branch *tc_diagram_add(tc_diagram *diagram, tc_branch_kind kind, tc_arena *arena)
{
    if (!TC_RESERVE(arena, diagram->branches, diagram->capacity, diagram->count + 1))
        return NULL;
    diagram->branches[diagram->count] = (tc_branch){.kind = kind};
    return &diagram->branches[diagram->count++];
}

tc_branch_point tc_branch_point_new(tc_special special)
{
    return (tc_branch_point){.special = special,
                             .values = {NAN, NAN},
                             .unstable = -1,
                             .multiplicity = 1,
                             .mode = -1,
                             .second_mode = -1,
                             .omega = NAN,
                             .second_omega = NAN,
                             .l1 = NAN,
                             .l2 = NAN};
}

tc_status tc_branch_insert(tc_branch *branch, int first, tc_branch_point point, tc_arena *arena)
{
    assert(first >= 0 && first <= branch->count);
    if (!TC_RESERVE(arena, branch->points, branch->capacity, branch->count + 1))
        return TC_NO_MEMORY;
    int k = branch->count++;
    for (; k > first && branch->points[k - 1].along > point.along; k--)
        branch->points[k] = branch->points[k - 1];
    branch->points[k] = point;
    return tc_arena_status(arena);
}

void tc_branch_reverse(tc_branch *branch)
{
    for (int i = 0, j = branch->count - 1; i < j; i++, j--)
        TC_SWAP(tc_branch_point, branch->points[i], branch->points[j]);
    branch->origin = branch->count - 1 - branch->origin;
    TC_SWAP(tc_end, branch->ends[0], branch->ends[1]);
    TC_SWAP(const char *, branch->causes[0], branch->causes[1]);
}

const char *tc_diagram_place(const tc_diagram *diagram, const tc_branch_point *point,
                             tc_arena *arena)
{
    const char *text = "";
    for (int k = 0; k < diagram->window.count; k++)
        text = tc_arena_printf(arena, "%s%s%s = %.10g", text, k > 0 ? ", " : "",
                               diagram->model->parameter_names[diagram->window.ranges[k].parameter],
                               point->values[k]);
    return text;
}
