"""Hopf-bifurcation analysis of delay differential equations.

    model = taucrit.Model("dN/dt = r*N*(1 - N(t-tau)/K)\\nr = 1, K = 100, tau = 1")
    result = model.critical(scan=("tau", 0, 10), set={"r": 2})
    result.critical, result.crossings[0].omega

Every command of the program is a method of Model, and every option is a keyword.
"""

from ._core import version as __version__
from ._model import Model, load, run
from ._record import Record, Rows
from ._result import Error, Result

__all__ = ["Error", "Model", "Record", "Result", "Rows", "__version__", "load", "run"]
