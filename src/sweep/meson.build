sources += files(
  'cell.c',
  'general.c',
  'grid.c',
  'journal.c',
  'plan.c',
  'ranks.c',
  'sweep.c',
  'worker.c',
  'fast/batched_continuation.c',
  'fast/batched_normal_form.c',
  'fast/boxes.c',
  'fast/determinant.c',
  'fast/fast_cell.c',
  'fast/interpolant.c',
  'fast/interpolated_scan.c',
  'fast/lanes.c',
  'fast/multistart.c',
  'fast/polynomial.c',
  'fast/quasipolynomial.c',
  'fast/switches.c',
  'fast/symmetry.c',
  'fast/zeros.c',
  'table/fields.c',
  'table/header.c',
  'table/input.c',
  'table/table.c',
)

mpi = dependency('ompi-c', required: get_option('mpi'), include_type: 'system')
if mpi.found()
  shared_module('taucrit-mpi', 'mpi/module.c',
    name_prefix: '',
    name_suffix: 'so',
    include_directories: headers,
    dependencies: mpi,
    install: true,
    install_dir: module_folder)
endif
