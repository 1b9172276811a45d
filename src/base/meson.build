sources += files(
  'arena.c',
  'brent.c',
  'dense.c',
  'encoding.c',
  'memory.c',
  'message.c',
  'number.c',
  'path.c',
  'suggest.c',
)
