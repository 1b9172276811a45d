sources += files(
  'arena.c', 'dense.c', 'encoding.c', 'message.c', 'number.c', 'suggest.c')
