sources += files(
  'derivative.c',
  'discrete_delay.c',
  'gamma_kernel.c',
  'general_kernel.c',
  'operator.c',
  'space.c',
  'uniform_kernel.c',
)
