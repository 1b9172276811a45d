sources += files(
  'critical.c',
  'critical_delays.c',
  'crossing_test.c',
  'crossings.c',
  'default_scan.c',
  'frequencies.c',
  'locate_crossing.c',
  'normal_form.c',
  'sensitivity.c',
  'smoothness.c',
  'tracking.c',
  'tracking_step.c',
)
