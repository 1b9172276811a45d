cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

# Tests are grouped as src/ is.
units = {
  'base': ['dense', 'encoding', 'number'],
  'operator': ['operators'],
  'model': ['dde', 'derivatives', 'expression', 'from_latex', 'model_file', 'model_limits', 'notation', 'ode'],
  'equilibrium': ['equilibria'],
  'spectrum': ['sparse', 'spectrum'],
  'hopf': ['characteristic', 'crossings', 'kinds', 'methods', 'realistic', 'reference', 'scan', 'sensitivity'],
  'choice': ['choice'],
  'simulation': ['attractor', 'compare', 'diffusion', 'forcing', 'fractional', 'integrator', 'kernel_runs', 'kind_runs',
    'lyapunov', 'simulate', 'simulate_summary',
    'simulate_theory', 'stiff', 'switches'],
  'continuation': ['branch', 'chart', 'codimension_two', 'curve', 'curve_kinds', 'switching',
    'orbit_curves', 'orbit_kinds', 'orbits'],
  'derivation': ['explain', 'explain_kinds'],
  'proof': ['balls', 'certify', 'certify_kinds', 'prover'],
  'verify': ['claims', 'verify', 'verify_meaning', 'verify_notation', 'verify_paper'],
  'sweep': ['batch', 'derived', 'fast_path', 'lanes', 'map', 'multistart', 'sweep_cells', 'symmetry'],
  'report': ['figure', 'linearization', 'page'],
  'command': ['library'],
}
# Each script is given the program, and exits with 77 if a tool that it needs is missing.
scripts = {
  'sweep': ['mpi', 'resume', 'stored'],
  'report': ['latex', 'plot'],
  'command': ['init'],
  'bindings': ['octave'],
  'cli': ['docs', 'install', 'memory_limit', 'program'],
  '.': ['layers'],
}
benchmarks = ['certify', 'continuation', 'critical', 'kinds', 'map', 'trajectory']

root = meson.project_source_root()
support = static_library('support',
  'support/baseline.c', 'support/cells.c', 'support/eigenvalue_count.c', 'support/reading.c', 'support/realistic.c',
  'support/rows.c', 'support/special.c', 'support/support.c', 'support/timing.c',
  dependencies: [internals, cmocka])
harness = declare_dependency(link_with: support, include_directories: '.',
  dependencies: [internals, cmocka])

foreach folder, names : units
  foreach name : names
    unit = executable('test_' + name, f'@folder@/test_@name@.c', dependencies: harness)
    test(name, unit, workdir: root, timeout: 600)
  endforeach
endforeach

# A program seeks the SBML module in its own folder.
if has_sbml
  beside = custom_target(input: sbml_module, output: 'taucrit-sbml.so',
    command: ['cp', '@INPUT@', '@OUTPUT@'])
  test('sbml',
    executable('test_sbml', 'model/test_sbml.c', dependencies: [harness, sbml],
      link_depends: beside),
    workdir: root, timeout: 600)
endif

# The linker sends these calls to the test, which makes them fail.
wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'strdup', 'fopen', 'fopen64', 'fdopen',
    'open_memstream', 'klu_analyze', 'klu_factor']
  wrapped += f'-Wl,--wrap=@name@'
endforeach
if not macos
  test('allocations',
    executable('test_allocations', 'command/test_allocations.c', 'support/shortage.c',
      dependencies: harness, link_args: wrapped),
    workdir: root, timeout: 1800, priority: 1)
endif

foreach folder, names : scripts
  foreach name : names
    test(name, find_program(f'@folder@/test_@name@.sh'), args: program, workdir: root, timeout: 600)
  endforeach
endforeach

foreach name : benchmarks
  timed = executable('benchmark_' + name, f'benchmarks/@name@.c', dependencies: harness)
  benchmark(name, timed, args: program, workdir: root, timeout: 1200, verbose: true)
endforeach
