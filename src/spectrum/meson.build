sources += files(
  'balance.c',
  'characteristic.c',
  'chebyshev.c',
  'count_roots.c',
  'leading_part.c',
  'mode_bound.c',
  'modes.c',
  'root.c',
  'scan_point.c',
  'solver.c',
  'spectrum.c',
  'track.c',
)
