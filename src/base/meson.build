sources += files(
  'arena.c',
  'brent.c',
  'dense.c',
  'encoding.c',
  'file.c',
  'memory.c',
  'message.c',
  'module.c',
  'number.c',
  'path.c',
  'pattern.c',
  'sparse_lu.c',
  'suggest.c',
)

module_folder = get_option('libdir') / 'taucrit'
paths = configuration_data()
paths.set_quoted('TC_MODULES_FROM_PROGRAM', '../' + module_folder)
paths.set_quoted('TC_MODULES_INSTALLED', get_option('prefix') / module_folder)
configure_file(output: 'module_path.h', configuration: paths)
if get_option('python')
  module_folder = python.get_install_dir(subdir: 'taucrit')
endif
