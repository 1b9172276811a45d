sources += files('discrete_delay.c', 'operator.c', 'uniform_kernel.c')
