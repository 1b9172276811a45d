sources += files(
  'axis_cover.c',
  'ball.c',
  'ball_characteristic.c',
  'ball_normal_form.c',
  'ball_tape.c',
  'branch_segment.c',
  'certify.c',
  'crossing_proof.c',
  'regularity.c',
  'winding.c',
)
