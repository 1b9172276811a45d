sources += files(
  'collect.c',
  'continue_branch.c',
  'feasible.c',
  'linearize.c',
  'log_newton.c',
  'newton.c',
  'relax.c',
  'search.c',
  'system.c',
  'totals.c',
)
