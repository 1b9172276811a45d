cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

units = [
  'balls', 'batch', 'branch', 'certify', 'choice', 'claims', 'crossings', 'curve', 'derivatives', 'encoding',
  'equilibria', 'explain', 'expression', 'figure', 'integrator', 'library', 'lyapunov', 'map',
  'methods', 'model_file', 'model_limits', 'multistart', 'number', 'ode', 'orbits', 'page',
  'prover', 'realistic', 'reference', 'scan', 'sensitivity', 'simulate', 'simulate_summary',
  'simulate_theory', 'spectrum', 'sweep_cells', 'verify', 'verify_meaning']
# Each script is given the program, and exits with 77 if a tool that it needs is missing.
scripts = ['docs', 'init', 'install', 'latex', 'layers', 'memory_limit',
  'mpi', 'plot', 'program', 'resume', 'stored']
benchmarks = ['certify', 'continuation', 'critical', 'map', 'trajectory']

root = meson.project_source_root()
support = static_library('support',
  'support/eigenvalue_count.c', 'support/reading.c', 'support/realistic.c',
  'support/special.c', 'support/support.c', 'support/timing.c',
  dependencies: [internals, cmocka])
harness = declare_dependency(link_with: support, include_directories: '.',
  dependencies: [internals, cmocka])

foreach name : units
  unit = executable('test_' + name, f'test_@name@.c', dependencies: harness)
  test(name, unit, workdir: root, timeout: 600)
endforeach

# The linker sends these calls to the test, which makes them fail.
wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'strdup', 'fopen', 'fopen64', 'fdopen',
    'open_memstream', 'klu_analyze', 'klu_factor']
  wrapped += f'-Wl,--wrap=@name@'
endforeach
test('allocations',
  executable('test_allocations', 'test_allocations.c', 'support/shortage.c',
    dependencies: harness, link_args: wrapped),
  workdir: root, timeout: 600)

foreach name : scripts
  test(name, find_program(f'test_@name@.sh'), args: program, workdir: root, timeout: 600)
endforeach

foreach name : benchmarks
  timed = executable('benchmark_' + name, f'benchmarks/@name@.c', dependencies: harness)
  benchmark(name, timed, args: program, workdir: root, timeout: 1200, verbose: true)
endforeach
