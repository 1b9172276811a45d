sources += files(
  'algebra.c',
  'derivation.c',
  'expansion.c',
  'feasible_scan.c',
  'scaled_form.c',
)
