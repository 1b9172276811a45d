sources += files(
  'arena.c', 'dense.c', 'encoding.c', 'message.c', 'number.c', 'path.c', 'suggest.c')
