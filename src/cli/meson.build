program_sources = files(
  'arguments.c', 'help.c', 'libraries.c', 'main.c', 'progress.c')
