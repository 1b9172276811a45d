sources += files(
  'axis.c',
  'axis_cover.c',
  'ball.c',
  'ball_normal_form.c',
  'ball_tape.c',
  'certify.c',
  'crossing_proof.c',
  'majorant.c',
  'stretch.c',
  'winding.c',
)
