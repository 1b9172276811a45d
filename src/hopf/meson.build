sources += files(
  'critical.c', 'crossings.c', 'default_scan.c', 'frequencies.c', 'ladder.c', 'locate.c',
  'march.c', 'march_step.c', 'normal_form.c', 'passage.c', 'sensitivity.c', 'survey.c')
