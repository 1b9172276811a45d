sources += files(
  'balance.c', 'characteristic.c', 'chebyshev.c', 'count.c', 'root.c',
  'solver.c', 'spectrum.c', 'station.c', 'track.c')
