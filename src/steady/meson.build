sources += files(
  'collect.c', 'feasible.c', 'flux.c', 'follow.c', 'linearize.c', 'newton.c', 'relax.c', 'search.c', 'system.c', 'totals.c', 'transit.c')
