sources += files(
  'collect.c', 'flux.c', 'follow.c', 'linearize.c', 'newton.c', 'search.c', 'system.c')
