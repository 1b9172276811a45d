sources += files(
  'candidates.c',
  'choice.c',
  'guess.c',
  'scan_entry.c',
  'scan_start.c',
)
