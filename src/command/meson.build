sources += files(
  'arguments.c', 'batch.c', 'branch.c', 'catalogue.c', 'certify.c', 'continuation.c',
  'critical.c', 'curve.c', 'destination.c', 'equilibria.c', 'explain.c', 'fingerprint.c', 'former_anchor.c',
  'init.c', 'linearize.c', 'lyapunov.c', 'maker.c', 'maker_orbits.c', 'maker_runs.c', 'map.c',
  'options.c', 'orbits.c', 'output.c', 'part.c', 'plan.c', 'plot.c', 'report.c', 'result.c',
  'roots.c', 'run.c', 'sensitivity.c', 'setup.c', 'sides.c', 'simulate.c', 'sweep.c', 'track.c',
  'trajectory.c', 'verify.c')
