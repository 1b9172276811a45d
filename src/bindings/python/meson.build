python.extension_module('_core', 'extension.c', 'values.c',
  dependencies: [internals, python.dependency()],
  # The modules for SBML and MPI lie beside it.
  link_args: '-Wl,-rpath,' + (macos ? '@loader_path' : '$ORIGIN'),
  gnu_symbol_visibility: 'hidden',
  install: true,
  subdir: 'taucrit')

python.install_sources(
  'taucrit/__init__.py',
  'taucrit/_core.pyi',
  'taucrit/_model.py',
  'taucrit/_options.py',
  'taucrit/_record.py',
  'taucrit/_result.py',
  'taucrit/py.typed',
  subdir: 'taucrit')
