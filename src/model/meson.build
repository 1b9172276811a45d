sources += files(
  'compile.c', 'derive.c', 'expression.c', 'functions.c', 'graph.c', 'load.c', 'model.c',
  'names.c', 'parser_errors.c', 'parser_names.c', 'plain.c', 'scope.c', 'source.c', 'tape.c',
  'tape_run.c', 'values.c', 'xppaut.c', 'read/config.c', 'read/config_linear.c',
  'read/config_scanner.c', 'read/config_text.c', 'read/ode.c', 'read/ode_index.c',
  'read/ode_lines.c', 'read/ode_options.c', 'read/ode_starts.c', 'read/reader.c')
