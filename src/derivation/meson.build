sources += files(
  'algebra.c',
  'derivation.c',
  'expansion.c',
  'factors.c',
  'feasible_scan.c',
  'fractional.c',
  'scaled_form.c',
)
