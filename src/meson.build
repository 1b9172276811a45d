layers = ['base', 'model', 'steady', 'spectrum', 'hopf', 'trajectory', 'continuation', 'proof',
  'sweep', 'report', 'command']
sources = []
foreach layer : layers
  if import('fs').exists(layer / 'meson.build')
    subdir(layer)
  else
    sources += files(run_command('sh', '-c', 'ls "$0"/*.c 2>/dev/null', layer,
      check: false).stdout().split())
  endif
endforeach
program_sources = files(run_command('sh', '-c', 'ls cli/*.c', check: true).stdout().split())

found = run_command('sh', '-c',
  'sed -n "s/^const tc_command tc_command_\([a-z]*\) = .*/X(\\1)/p" command/*.c', check: true)
list = configuration_data()
list.set('TC_COMMAND_LIST(X)', ' '.join(found.stdout().split()))
configure_file(output: 'command_list.h', configuration: list)
