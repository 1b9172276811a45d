sources += files(
  'batch.c', 'certificate.c', 'critical.c', 'critical_text.c', 'csv.c', 'derivation.c',
  'derivation_steps.c', 'diagram.c', 'diagram_figure.c', 'diagram_text.c', 'equilibria.c',
  'figure.c', 'gnuplot.c', 'html.c', 'json.c',
  'json_checked.c', 'layout.c', 'linearization.c', 'lyapunov.c',
  'map.c', 'map_figure.c', 'page.c', 'page_tables.c', 'prose.c', 'roots.c', 'scale.c',
  'scan_figure.c', 'script.c', 'script_data.c', 'script_plot.c', 'sensitivity.c', 'simulation.c',
  'simulation_figure.c',
  'simulation_verdict.c', 'starter.c', 'sweep.c', 'text.c', 'track.c', 'verdicts.c')
