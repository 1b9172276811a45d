sources += files(
  'breaks.c', 'control_run.c', 'exponents.c', 'field.c', 'formulas.c', 'history.c', 'integrator.c',
  'lyapunov.c', 'lyapunov_scan.c', 'past.c', 'period.c', 'returns.c', 'settle.c', 'simulation.c', 'sketch.c',
  'step.c', 'summary.c', 'tangents.c', 'trends.c', 'watch.c')
