sources += files(
  'carry.c', 'cell.c', 'course.c', 'determinant.c', 'fields.c', 'general.c', 'grid.c', 'header.c',
  'input.c', 'interpolant.c', 'journal.c', 'lanes.c', 'multistart.c', 'plan.c', 'polynomial.c',
  'quasi.c', 'ranks.c', 'sweep.c', 'switches.c', 'table.c', 'tuned.c', 'worker.c', 'zeros.c')

module_folder = get_option('libdir') / 'taucrit'
mpi = dependency('ompi-c', required: get_option('mpi'), include_type: 'system')
if mpi.found()
  shared_module('taucrit-mpi', 'mpi/module.c',
    name_prefix: '',
    include_directories: headers,
    dependencies: mpi,
    install: true,
    install_dir: module_folder)
endif

paths = configuration_data()
paths.set_quoted('TC_MODULE_IN_BUILD', 'src/sweep/taucrit-mpi.so')
paths.set_quoted('TC_MODULE_FROM_PROGRAM', '../' + module_folder + '/taucrit-mpi.so')
paths.set_quoted('TC_MODULE_INSTALLED', get_option('prefix') / module_folder / 'taucrit-mpi.so')
configure_file(output: 'module_path.h', configuration: paths)
