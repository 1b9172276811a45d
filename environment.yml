# Everything that taucrit needs, from conda-forge. scripts/quickstart.sh uses it where there is no
# apt or no root. By hand: conda env create -f environment.yml && conda activate taucrit
name: taucrit
channels:
  - conda-forge
  - nodefaults
dependencies:
  # The build. C++ is for the reader of SBML.
  - c-compiler
  - cxx-compiler
  - meson
  - ninja
  - pkg-config
  # The libraries.
  - openblas
  - gsl
  - libconfig
  - jansson
  - libflint
  - suitesparse
  - sundials
  - libsbml
  - libxml2-devel # without it, pkg-config does not find libsbml
  # Figures.
  - gnuplot
  # The Python package.
  - python
  - pip
  - meson-python
  - numpy
  # The tests.
  - cmocka
  - pytest
