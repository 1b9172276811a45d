program_sources = files(
  'arguments.c', 'help.c', 'main.c', 'progress.c')
