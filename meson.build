project('taucrit', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'b_ndebug=if-release'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_XOPEN_SOURCE=700',
  '-DTC_VERSION="@0@"'.format(meson.project_version()),
  # No fused multiply-add unless written: results are then the same on every processor.
  '-ffp-contract=off',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla',
  language: 'c')

macos = host_machine.system() == 'darwin'
if macos
  # With _XOPEN_SOURCE alone, macOS hides flock, O_NOFOLLOW and the number of processors.
  add_project_arguments('-D_DARWIN_C_SOURCE', language: 'c')
  # Its linker must be told that the weak symbols of src/base/openblas.h may stay undefined.
  foreach name : ['openblas_get_parallel', 'openblas_get_num_threads', 'openblas_set_num_threads',
      'blas_memory_alloc', 'blas_memory_free']
    add_project_link_arguments(f'-Wl,-U,_@name@', language: 'c')
  endforeach
endif

# Any BLAS and LAPACK will do that has the C interfaces, CBLAS and LAPACKE.
if get_option('blas').length() == 0
  blas = [dependency('openblas', 'flexiblas', 'cblas', 'blas', include_type: 'system')]
else
  blas = []
  foreach name : get_option('blas')
    package = dependency(name, required: false, include_type: 'system')
    blas += package.found() ? package : cc.find_library(name)
  endforeach
endif
lapacke = declare_dependency()
if not cc.has_function('LAPACKE_dgeev_work', dependencies: blas)
  lapacke = dependency('lapacke', required: false, include_type: 'system')
  lapacke = lapacke.found() ? lapacke : cc.find_library('lapacke')
endif
foreach header : ['cblas.h', 'lapacke.h']
  cc.has_header(header, dependencies: [blas, lapacke], required: true)
endforeach

# Arb is a library of its own before FLINT 3, and a part of FLINT from then on.
arb = [cc.find_library('flint'), cc.find_library('gmp'), cc.find_library('mpfr')]
if cc.has_header('flint/arb.h')
  add_project_arguments('-DTC_ARB_IN_FLINT', language: 'c')
else
  arb += cc.find_library(cc.find_library('flint-arb', required: false).found() ? 'flint-arb' : 'arb')
endif

loaded = [blas, dependency('libconfig'), dependency('jansson'), arb, dependency('openmp'),
  dependency('threads'), cc.find_library('m')]
gsl = dependency('gsl')
little_used = [lapacke, gsl, cc.find_library('klu'), cc.find_library('btf'),
  cc.find_library('sundials_cvode')]
# Before version 7, each of SUNDIALS's solvers has the common part built in.
little_used += cc.find_library('sundials_core', required: false)
dependencies = loaded + little_used

# Loading shared libraries is most of the time of a short run. The program calls only a few
# functions of these four, which bring eight more, so it takes them from archives where it can.
# An archive must belong to the headers in use. So it is taken only from the folder that pkg-config
# names for its package, and a probe compares the versions of the last three with their headers'.
archives = []
foreach name, package : {'lapacke': lapacke, 'gsl': gsl}
  if package.type_name() != 'pkgconfig'
    archives += package
    continue
  endif
  folder = package.get_variable(pkgconfig: 'libdir', default_value: '')
  archives += [declare_dependency(link_args: folder / f'lib@name@.a'),
    package.partial_dependency(compile_args: true)]
endforeach
foreach name : ['klu', 'amd', 'colamd', 'btf', 'suitesparseconfig', 'sundials_cvode', 'sundials_core']
  archives += cc.find_library(name, static: true, required: false)
endforeach
probe = '''#include <string.h>
  #include <gsl/gsl_version.h>
  #include <suitesparse/klu.h>
  #include <sundials/sundials_version.h>
  char LAPACKE_dgeev_work(void);
  int main(int count, char **arguments) {
    char sundials[32];
    if (count > 1) /* only to be linked */
      return LAPACKE_dgeev_work() + !klu_analyze(0, 0, 0, 0) + !arguments;
    return strcmp(gsl_version, GSL_VERSION) || SuiteSparse_version(0) != SUITESPARSE_VERSION ||
      SUNDIALSGetVersion(sundials, sizeof sundials) || strcmp(sundials, SUNDIALS_VERSION);
  }'''
archives_match = false
if meson.can_run_host_binaries()
  trial = cc.run(probe, dependencies: archives + loaded, name: 'archives that match the headers')
  archives_match = trial.compiled() and trial.returncode() == 0
endif
if not archives_match
  archives = little_used
endif

public_headers = include_directories('include')
headers = [public_headers, include_directories('src')]

if get_option('python')
  python = import('python').find_installation(pure: false)
endif

subdir('src')

# The tests and benchmarks reach the internals through the static copy.
core = static_library('taucrit-core', sources,
  include_directories: headers,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
  pic: true)
internals = declare_dependency(link_with: core, include_directories: headers,
  dependencies: dependencies)

# The module has its own copy of the few internals that it calls.
sbml = dependency('libsbml', required: get_option('sbml'), include_type: 'system')
sbml_module = []
has_sbml = sbml.found() and add_languages('cpp', required: get_option('sbml'), native: false)
if has_sbml
  sbml_module = shared_module('taucrit-sbml', sbml_sources,
    name_prefix: '',
    name_suffix: 'so',
    include_directories: headers,
    link_with: core,
    dependencies: [sbml, cc.find_library(macos ? 'c++' : 'stdc++')],
    link_language: 'c',
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: module_folder)
endif

if get_option('python')
  subdir('src/bindings/python')
  subdir_done()
endif

exports = '-Wl,--version-script=' + meson.current_source_dir() / 'src/exports.map'
library = shared_library('taucrit',
  link_whole: core,
  link_args: macos ? [] : exports,
  link_depends: 'src/exports.map',
  build_rpath: meson.current_build_dir(), # where it finds the SBML module
  dependencies: dependencies,
  version: meson.project_version(),
  install: true)

program = executable('taucrit', program_sources,
  include_directories: public_headers,
  objects: core.extract_all_objects(recursive: false),
  dependencies: archives + loaded,
  link_depends: sbml_module,
  install: true)

install_headers('include/taucrit/taucrit.h', subdir: 'taucrit')

# Plain flags: the header needs no other, so a caller needs none of our dependencies' packages.
import('pkgconfig').generate(
  name: 'taucrit',
  description: 'Hopf-bifurcation analysis of delay differential equations',
  libraries: ['-L${libdir}', '-ltaucrit'])

documentation = get_option('datadir') / 'doc' / 'taucrit'
install_data('README.md', install_dir: documentation)
install_subdir('docs', install_dir: documentation)
install_subdir('configs', install_dir: documentation)
install_data('src/bindings/matlab/taucrit.m', install_dir: get_option('datadir') / 'taucrit')
install_data('scripts/completion.bash',
  rename: 'taucrit',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
custom_target('manual',
  output: 'taucrit.1',
  command: [find_program('scripts/man-page.sh'), program, get_option('prefix') / documentation],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1')

subdir('tests')
