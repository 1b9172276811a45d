cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

root = meson.project_source_root()
support = static_library('support',
  run_command('sh', '-c', 'ls support/*.c', check: true).stdout().split(),
  dependencies: [internals, cmocka])
harness = declare_dependency(link_with: support, include_directories: '.',
  dependencies: [internals, cmocka])

foreach file : run_command('sh', '-c', 'ls test_*.c', check: true).stdout().split()
  name = import('fs').stem(file)
  test(name.substring(5), executable(name, file, dependencies: harness), workdir: root, timeout: 300)
endforeach

# Each script is given the program, and exits with 77 if a tool that it needs is missing.
foreach file : run_command('sh', '-c', 'ls test_*.sh', check: false).stdout().split()
  test(import('fs').stem(file).substring(5), find_program(file), args: program, workdir: root,
    timeout: 600)
endforeach

foreach file : run_command('sh', '-c', 'ls benchmarks/*.c', check: true).stdout().split()
  name = import('fs').stem(file)
  benchmark(name, executable('benchmark_' + name, file, dependencies: harness), workdir: root,
    timeout: 1200, verbose: true)
endforeach
