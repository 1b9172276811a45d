sources += files(
  'balance.c', 'characteristic.c', 'chebyshev.c', 'count.c', 'equilibria.c', 'root.c',
  'spectrum.c', 'station.c', 'track.c')
