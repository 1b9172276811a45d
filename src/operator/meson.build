sources += files(
  'ball_kernels.c',
  'derivative.c',
  'discrete_delay.c',
  'gamma_kernel.c',
  'general_kernel.c',
  'operator.c',
  'space.c',
  'uniform_kernel.c',
)
