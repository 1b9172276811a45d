sources += files(
  'arc.c', 'birth.c', 'collocation.c', 'coordinates.c', 'cycles.c', 'diagram.c', 'floquet.c',
  'locus.c', 'lookout.c', 'mesh.c', 'monodromy.c', 'orbits.c', 'refine.c', 'second_lyapunov.c',
  'sparse.c', 'special.c', 'stepper.c', 'tracer.c', 'window.c')
