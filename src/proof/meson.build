sources += files(
  'algebra.c', 'axis.c', 'axis_cover.c', 'ball.c', 'ball_normal_form.c', 'ball_tape.c',
  'certify.c', 'check.c', 'check_algebra.c', 'check_crossing.c', 'check_digits.c', 'check_proof.c',
  'check_stability.c', 'claim.c', 'claim_values.c', 'claim_words.c', 'crossing_proof.c',
  'derivation.c', 'diagnose.c', 'expansion.c', 'feasible_scan.c', 'judge.c', 'majorant.c',
  'meant_crossing.c', 'printed.c', 'rounding.c', 'scaled_form.c', 'stretch.c', 'subject.c',
  'winding.c')
