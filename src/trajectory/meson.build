sources += files(
  'breaks.c', 'exponents.c', 'field.c', 'formulas.c', 'history.c', 'integrator.c', 'lyapunov.c',
  'lyapunov_scan.c', 'past.c', 'simulation.c', 'sketch.c', 'step.c', 'summary.c', 'tangents.c',
  'watch.c')
