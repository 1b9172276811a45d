#!/usr/bin/python3
"""Recomputes the reference values in this folder from the models in configs/, with mpmath.

It shares no code with taucrit. With the Jacobians Ak at the equilibrium and the delays dk,

    Delta(z) = z I - sum Ak exp(-z dk).

The argument principle, in doubles, counts and isolates the zeros of det Delta. Each figure is then
computed to 40 digits, with derivatives by mpmath's differences at a raised precision.

For each model it prints how many digits of the stored file it reproduces. It fails if those are too
few. To add a model, write its file with --output.
"""
import argparse
import ast
import cmath
import functools
import json
import math
import operator
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mpmath import mp

Number = Any  # a Python or an mpmath number, real or complex
Vector = Sequence[Number]
Matrix = Sequence[Vector]
Past = Callable[[Number], Vector]  # the states, as a function of the delay
Terms = list[tuple[Number, Matrix]]  # each dk with its Ak

HERE = Path(__file__).resolve().parent
CONFIGS = HERE.parent.parent / "configs"

DIGITS = 40
REQUIRED_DIGITS = 14  # the files hold doubles
ROUNDING = 100  # a residual of this many rounding errors is zero
# Two crossings within one step of a scan are missed if their directions are opposite.
STEPS, MORE_STEPS = 100, {"switches": 800}
ROOTS, FEWER_ROOTS = 4, {"switches": 2}  # how many of the rightmost roots a file lists
LARGEST_TURN = 0.7  # of arg det Delta between neighbouring points of a contour, in radians
ISOLATED = 1e-4  # the diagonal of a rectangle whose middle is a good start for the secant method
SPLIT = 0.4871  # a rectangle is cut off its middle, where a root may lie by symmetry
BELOW_AXIS = 1e-3  # a rectangle starts this far down, so that it holds the real roots

OPERATORS: dict[type, Callable[..., Number]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: operator.truediv, ast.Pow: operator.pow, ast.USub: operator.neg,
}
FUNCTIONS = {name: getattr(mp, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")}


def read_group(text: str, name: str) -> dict[str, str]:
    """The settings of `name = { key = value; ... };`."""
    group = re.search(rf"^{name}\s*=\s*{{(.*?)}}", text, re.M | re.S)
    if not group:
        raise ValueError(f"the model has no {name}")
    return dict(re.findall(r'(\w+)\s*=\s*"?([^";]*)"?;', group[1]))


class Model:
    """x' = f(past, p) with discrete delays, where p is the scanned parameter."""

    def __init__(self, path: Path) -> None:
        text = re.sub(r"#.*", "", path.read_text())
        equations = read_group(text, "equations")
        guess = read_group(text, "equilibrium")
        self.states = list(equations)
        self.trees = [ast.parse(e.replace("^", "**"), mode="eval").body for e in equations.values()]
        self.parameters = {k: mp.mpf(v) for k, v in read_group(text, "parameters").items()}
        self.scan = read_group(text, "scan")
        self.guess: Vector = [mp.mpf(guess[state]) for state in self.states]

    def evaluate(self, node: ast.expr, past: Past, p: Number) -> Number:
        def value(child: ast.expr) -> Number:
            return self.evaluate(child, past, p)

        match node:
            case ast.Constant(number):
                return mp.mpf(str(number))
            case ast.Name("t"):
                return 0
            case ast.Name(name) if name in self.states:
                return past(0)[self.states.index(name)]
            case ast.Name(name):
                return p if name == self.scan["parameter"] else self.parameters[name]
            case ast.UnaryOp(op, operand):
                return OPERATORS[type(op)](value(operand))
            case ast.BinOp(left, op, right):
                return OPERATORS[type(op)](value(left), value(right))
            case ast.Call(ast.Name(name), [time]) if name in self.states:
                return past(-value(time))[self.states.index(name)]
            case ast.Call(ast.Name(name), [argument]):
                return FUNCTIONS[name](value(argument))
        raise ValueError(f"cannot evaluate {ast.unparse(node)}")

    def f(self, past: Past, p: Number) -> Number:
        return mp.matrix([self.evaluate(tree, past, p) for tree in self.trees])

    def equilibrium(self, p: Number) -> Vector:
        """By Newton's method from the last one found, so that a scan stays on one branch."""
        def residual(*x: Number) -> Vector:
            return list(self.f(lambda _: x, p))

        # findroot may never end if its start has more digits than the working precision.
        self.guess = [+value for value in self.guess]
        if mp.norm(residual(*self.guess)) > ROUNDING * mp.eps:
            self.guess = list(mp.findroot(residual, self.guess))
        return self.guess

    def derivative(self, x: Vector, p: Number, *directions: Past) -> Number:
        """The multilinear derivative of f at the constant past x, applied to the directions."""
        def moved(*steps: Number) -> Number:
            @functools.cache
            def past(delay: Number) -> Vector:
                vectors = [direction(delay) for direction in directions]
                return [value + mp.fdot(steps, entries) for value, *entries in zip(x, *vectors)]
            return self.f(past, p)

        return mp.diff(moved, [0] * len(directions), [1] * len(directions))

    def linearize(self, p: Number) -> Terms:
        x = self.equilibrium(p)
        delays = set()

        def record(delay: Number) -> Vector:
            delays.add(delay)
            return x

        def jacobian(delay: Number) -> Matrix:
            def unit(j: int) -> Past:
                return lambda d: [int(i == j and mp.almosteq(d, delay, 0, 1e-30))
                                  for i in range(len(x))]
            return list(zip(*(self.derivative(x, p, unit(j)) for j in range(len(x)))))

        self.f(record, p)
        return [(delay, jacobian(delay)) for delay in delays]


def delta(terms: Terms, z: Number, exp: Callable[[Number], Number] = mp.exp) -> Matrix:
    n = len(terms[0][1])
    matrix = [[z * (i == j) for j in range(n)] for i in range(n)]
    for delay, a in terms:
        g = exp(-z * delay)
        matrix = [[m - g * entry for m, entry in zip(*rows)] for rows in zip(matrix, a)]
    return matrix


def cofactor(a: Matrix, row: int, column: int) -> Number:
    minor = [[*r[:column], *r[column + 1:]] for i, r in enumerate(a) if i != row]
    return (-1) ** (row + column) * determinant(minor)


def determinant(a: Matrix) -> Number:
    if len(a) <= 1:
        return a[0][0] if a else 1
    return sum(entry * cofactor(a, 0, j) for j, entry in enumerate(a[0]))


def null_vector(a: Matrix) -> Number:
    """Of length 1. The cofactors of each row of a singular matrix are a multiple of it."""
    rows = [mp.matrix([cofactor(a, i, j) for j in range(len(a))]) for i in range(len(a))]
    longest = max(rows, key=mp.norm)
    return longest / mp.norm(longest)


class Spectrum:
    """The zeros of det Delta in doubles. A rectangle is given by two opposite corners."""

    def __init__(self, terms: Terms) -> None:
        self.terms: Terms = [(float(d), [[float(v) for v in row] for row in a]) for d, a in terms]
        self.longest_delay: float = max(delay for delay, _ in self.terms)

    def at(self, z: complex) -> complex:
        return complex(determinant(delta(self.terms, z, cmath.exp)))

    def turn(self, a: complex, b: complex, at_a: complex, at_b: complex) -> float:
        """The change of arg det Delta from a to b."""
        angle = cmath.phase(at_b / at_a)
        if abs(angle) < LARGEST_TURN and abs(b - a) * self.longest_delay < 1:
            return angle
        middle = (a + b) / 2
        at_middle = self.at(middle)
        return self.turn(a, middle, at_a, at_middle) + self.turn(middle, b, at_middle, at_b)

    def count(self, low: complex, high: complex) -> int:
        corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag), low]
        path = [a + (b - a) * k / 8 for a, b in zip(corners, corners[1:]) for k in range(8)] + [low]
        values = [self.at(z) for z in path]
        return round(sum(map(self.turn, path, path[1:], values, values[1:])) / math.tau)

    def isolate(self, low: complex, high: complex) -> list[complex]:
        size = high - low
        if self.count(low, high) == 0:
            return []
        if abs(size) < ISOLATED:
            return [low + size / 2]
        side = size.real if size.real > size.imag else 1j * size.imag
        return self.isolate(low, high - (1 - SPLIT) * side) + self.isolate(low + SPLIT * side, high)

    def radius(self, line: float) -> float:
        """A root with Re z >= line is an eigenvalue of sum Ak exp(-z dk), so |z| is below this."""
        return 1.1 * sum(math.exp(-line * delay) * max(math.fsum(map(abs, row)) for row in a)
                         for delay, a in self.terms)

    def unstable(self) -> int:
        radius = self.radius(0)
        return self.count(complex(0, -radius), complex(radius, radius))

    def right_of(self, line: float) -> list[complex]:
        """Those with Im z >= 0, rightmost first."""
        roots = self.isolate(complex(line, -BELOW_AXIS), complex(self.radius(0), self.radius(line)))
        return sorted(roots, key=lambda z: -z.real)


def pair(z: Number) -> list[float]:
    return [float(mp.chop(z).real), float(mp.chop(z).imag)]


def rightmost_roots(model: Model, count: int) -> list[list[float]]:
    terms = model.linearize(model.parameters[model.scan["parameter"]])
    spectrum = Spectrum(terms)
    line = 0.0
    while len(starts := spectrum.right_of(line)) < count:
        line -= 1 / spectrum.longest_delay
    return [pair(mp.findroot(lambda z: determinant(delta(terms, z)), (start, start + ISOLATED)))
            for start in starts[:count]]


def cubic_coefficient(model: Model, p: Number, omega: Number) -> Number:
    """c1 = w [B(conj phi, h20) + 2 B(phi, h11) + C(phi, phi, conj phi)] / 2, where phi is the
    eigenfunction q exp(i omega t) with |q| = 1, and w Delta = 0 with w Delta' q = 1."""
    def mode(z: Number, vector: Number) -> Past:
        return lambda delay: list(vector * mp.exp(-z * delay))

    def response(z: Number, forcing: Number) -> Past:
        return mode(z, mp.lu_solve(mp.matrix(delta(terms, z)), forcing))

    def form(*directions: Past) -> Number:
        return model.derivative(x, p, *directions)

    terms, x, root = model.linearize(p), model.equilibrium(p), 1j * omega
    q = null_vector(delta(terms, root))
    w = null_vector(list(zip(*delta(terms, root))))
    slope = mp.diff(lambda z: mp.matrix(delta(terms, z)), root)
    phi, conjugate = mode(root, q), mode(-root, q.conjugate())
    h20, h11 = response(2 * root, form(phi, phi)), response(0, form(phi, conjugate))
    total = form(conjugate, h20) + 2 * form(phi, h11) + form(phi, phi, conjugate)
    return mp.chop(mp.fdot(w, total) / mp.fdot(w, slope * q) / 2)


def crossing(model: Model, start: Number) -> dict[str, Any]:
    """The Hopf point at which the least unstable root at p = start is on the imaginary axis."""
    def characteristic(p: Number, z: Number) -> Number:
        return determinant(delta(model.linearize(p), z))

    def residual(p: Number, omega: Number) -> Vector:
        value = characteristic(p, 1j * omega)
        return [value.real, value.imag]

    nearest = Spectrum(model.linearize(start)).right_of(0)[-1]
    p, omega = mp.findroot(residual, (start, nearest.imag))
    speed = -(mp.diff(lambda s: characteristic(s, 1j * omega), p)
              / mp.diff(lambda z: characteristic(p, z), 1j * omega))
    c1 = cubic_coefficient(model, p, omega)
    mu2 = -c1.real / speed.real
    return {
        "value": float(p), "omega": float(omega), "direction": int(mp.sign(speed.real)),
        "dlambda": pair(speed), "c1": pair(c1), "l1": float(c1.real / omega), "mu2": float(mu2),
        "beta2": float(2 * c1.real), "t2": float(-(c1.imag + mu2 * speed.imag) / omega),
        "equilibrium": {s: float(mp.chop(v)) for s, v in zip(model.states, model.equilibrium(p))},
    }


def generate(name: str) -> dict[str, Any]:
    model = Model(CONFIGS / f"{name}.cfg")
    roots = rightmost_roots(model, FEWER_ROOTS.get(name, ROOTS))
    steps = MORE_STEPS.get(name, STEPS)
    grid = mp.linspace(mp.mpf(model.scan["from"]), mp.mpf(model.scan["to"]), steps + 1)
    at_start = before = Spectrum(model.linearize(grid[0])).unstable()
    crossings = []
    for left, right in zip(grid, grid[1:]):
        after = Spectrum(model.linearize(right)).unstable()
        if after != before:
            found = crossing(model, right if after > before else left)
            if not left <= found["value"] <= right or after - before != 2 * found["direction"]:
                raise ValueError(f"{name}: no simple Hopf point explains the step to {right}")
            crossings.append(found | {"unstable_before": before, "unstable_after": after})
        before = after
    return {"unstable_at_start": at_start, "crossings": crossings, "roots": roots}


def difference(a: Any, b: Any) -> float:
    """The largest relative difference between two JSON values; 1 if their shapes differ."""
    if isinstance(a, dict):
        return max(difference(a[key], b[key]) for key in a) if a.keys() == b.keys() else 1
    if isinstance(a, list):
        return max(map(difference, a, b), default=0) if len(a) == len(b) else 1
    return 0 if a == b else float(abs(a - b) / max(abs(a), abs(b)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="models in configs/ (default: all stored here)")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="write new files there")
    options = parser.parse_args()
    mp.dps = DIGITS
    worst = 0.0
    for name in options.names or sorted(path.stem for path in HERE.glob("*.json")):
        result, stored = generate(name), HERE / f"{name}.json"
        if options.output:
            with open(options.output / stored.name, "x") as file:
                print(json.dumps(result, indent=1), file=file)
        if stored.exists():
            error = difference(result, json.loads(stored.read_text()))
            worst = max(worst, error)
            print(f"{name}: {-math.log10(error):.1f} digits" if error else f"{name}: every digit",
                  flush=True)
    return int(worst > 10.0 ** -REQUIRED_DIGITS)


if __name__ == "__main__":
    sys.exit(main())
