"""The installed Python package. .ci/packages installs it and runs these."""

import inspect
import math
import os
import pickle
import re
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import taucrit
from taucrit._options import COMMANDS, settings

ROOT = Path(__file__).resolve().parents[2]

# Hutchinson's equation loses stability at tau = pi / (2 r), with the frequency r.
TEXT = "dN/dt = r*N*(1 - N(t-tau)/K)\nr = 1, K = 100, tau = 1"
MODEL = taucrit.Model(TEXT)
ENDLESS: dict[str, Any] = {"until": 1e9, "max_steps": 1e12, "set": {"tau": 2}}


def test_critical_agrees_with_the_closed_form() -> None:
    result = MODEL.critical(scan=("tau", 0, 10), set={"r": np.float64(2)})
    assert result.critical == result["critical"] == pytest.approx(math.pi / 4, rel=1e-12)
    assert result.crossings[0].omega == pytest.approx(2)
    assert np.allclose(result.crossings.value, (math.pi / 2 + 2 * math.pi * np.arange(3)) / 2)
    assert MODEL.roots(near=result.equilibrium, set=result.parameters).unstable == 2


def test_a_map_is_an_array_with_nan_where_it_has_no_value() -> None:
    grid = MODEL.map(x=("r", 0.5, 2, 600), y=("K", 1, 9, 200), scan="tau=0:2")
    exact = np.tile(math.pi / 2 / grid.x.values[:, None], (1, 200))
    exact[exact > 2] = np.nan
    np.testing.assert_allclose(grid.values, exact, rtol=1e-9)
    assert np.array_equal(grid.status == "ok", ~np.isnan(exact))
    assert grid.feasible.dtype == bool
    assert len(repr(grid).splitlines()) < 50


def test_a_table_may_be_given_as_columns() -> None:
    rates = np.array([0.5, 1, 1 / 3])
    table = MODEL.batch({"r": rates, "site": ['a,"b"', "c", "d"]})
    np.testing.assert_allclose(table.rows.critical, math.pi / 2 / rates, rtol=1e-9)
    with pytest.raises(taucrit.Error):
        MODEL.batch({"r": [1, 2], "K": [1]})


def same(value: Any, plain: Any) -> bool:
    if isinstance(plain, dict):
        return list(value) == list(plain) and all(same(value[key], plain[key]) for key in plain)
    if isinstance(plain, list):
        return len(value) == len(plain) and all(map(same, value, plain))
    return bool(value == plain or (plain is None and np.isnan(value)))


@pytest.mark.parametrize("command", ["critical", "linearize", "track", "simulate", "branch"])
def test_the_values_are_exactly_those_of_the_json(command: str) -> None:
    result = getattr(taucrit.load(ROOT / "configs/aly-elettreby.cfg"), command)()
    assert same(result, result.to_dict())
    assert same(pickle.loads(pickle.dumps(result)), result.to_dict())


def test_every_command_and_option_of_the_table_is_there() -> None:
    for command in COMMANDS.values():
        if command.needs_model:
            keywords = inspect.signature(getattr(MODEL, command.name)).parameters
            assert {option.keyword for option in command.options.values()} <= set(keywords)
    assert taucrit.Model(taucrit.run("init").to_text()).critical().critical > 0


@pytest.mark.parametrize(
    "command, keywords, line",
    [
        ("map", {"x": ("r", 1, 2.5, 3, "log"), "resume": False}, "x r=1:2.5:3:log"),
        ("map", {"size": (8, 6), "xrange": (0, None)}, "size 8x6; xrange 0:"),
        ("roots", {"set": {"a": 0.1, "b": "1/3"}}, "set a=0.1; set b=1/3"),
        ("roots", {"plot": [Path("a,b.png"), "c.svg"]}, "plot a,b.png; plot c.svg"),
        ("equilibria", {"box": {"x": (0, 1), "y": np.array([2, 3])}}, "box x=0:1,y=2:3"),
        ("simulate", {"from_": 1, "series": ["S", "I"]}, "from 1; series S,I"),
        ("curve", {"with_": ("r", 0, 1), "max_points": np.int64(5)}, "with r=0:1; max-points 5"),
        ("verify", {"claim": {"stable": True}, "certify": True}, "claim stable=true; certify "),
    ],
)
def test_values_become_options(command: str, keywords: dict[str, Any], line: str) -> None:
    given = settings(COMMANDS[command], keywords)
    assert "; ".join(f"{name} {(text or b'').decode()}" for name, text in given) == line


@pytest.mark.parametrize(
    "keywords, message",
    [
        ({"scn": ("tau", 0, 1)}, "did you mean 'scan'"),
        ({"set": {"k": 1}}, "no parameter 'k'"),
        ({"set": {"r": math.nan}}, "r=nan"),
        ({"set": {"r": 1j}}, "cannot take"),
        ({"scan": "tau\0=0:1"}, "cannot take"),
        ({"scan": ("tau", 1)}, "NAME=FROM:TO"),
        ({"threads": [1, 2]}, "--threads"),
    ],
)
def test_bad_options_raise(keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(taucrit.Error, match=message) as caught:
        MODEL.critical(**keywords)
    assert caught.value.status == "bad_input"


def test_bad_models_raise() -> None:
    with pytest.raises(taucrit.Error, match="model.dde:1.*tua"):
        taucrit.Model(TEXT.replace("t-tau", "t-tua"))
    with pytest.raises(taucrit.Error, match="no-such.cfg"):
        taucrit.load("no-such.cfg")
    with pytest.raises(taucrit.Error, match="taucrit.load"):
        taucrit.Model(str(ROOT / "configs/wright.cfg"))


def test_a_refuted_claim_is_a_result() -> None:
    assert "refuted" in MODEL.verify(claim={"critical": 1.7}).to_text()


def test_models_come_from_any_format_and_survive_pickling() -> None:
    path = ROOT / "configs/aly-elettreby.cfg"
    for model in taucrit.Model(path.read_text()), pickle.loads(pickle.dumps(taucrit.load(path))):
        assert model.critical().critical == pytest.approx(2.259857236, rel=1e-9)
    assert (MODEL.states, MODEL.parameters) == (["N"], {"r": 1, "K": 100, "tau": 1})
    assert taucrit.load(ROOT / "tests/fuzz/sbml.seeds/decay.xml").states


@pytest.mark.parametrize(
    "command, keywords",
    [("critical", {}), ("track", {}), ("simulate", {}), ("map", {"x": ("r", 1, 2, 20)})],
)
def test_a_later_figure_is_the_one_of_the_run(
    command: str, keywords: dict[str, Any], tmp_path: Path
) -> None:
    taucrit.run(command, MODEL, plot=tmp_path / "during.svg", **keywords)
    result = taucrit.run(command, taucrit.Model(TEXT), **keywords)  # it alone holds that model
    assert result._repr_svg_() == (tmp_path / "during.svg").read_text(encoding="utf-8")
    assert "<img" in result._repr_html_()
    with pytest.raises(taucrit.Error, match="not an option of the figure"):
        result.plot(tmp_path / "later.svg", set={"r": 2})


def test_a_notebook_gets_text_as_text(monkeypatch: pytest.MonkeyPatch) -> None:
    model = taucrit.Model(TEXT, name="<script>.dde")
    assert "<script" not in model.report()._repr_html_() + model.critical()._repr_html_()
    assert model.linearize()._repr_svg_() is None
    monkeypatch.setenv("PATH", "")
    assert "gnuplot" in model.roots()._repr_html_()


def test_other_threads_run_during_a_command_and_ctrl_c_stops_it() -> None:
    answers = []

    def compute_then_interrupt() -> None:
        while not any(thread.name == "taucrit" for thread in threading.enumerate()):
            time.sleep(0.01)
        answers.append(MODEL.critical().critical)
        os.kill(os.getpid(), signal.SIGINT)

    for thread in threading.enumerate():
        if thread.name == "taucrit":
            thread.join()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=compute_then_interrupt).start()
        MODEL.simulate(**ENDLESS)
    signal.signal(signal.SIGINT, previous)
    assert answers == [pytest.approx(math.pi / 2)]
    for thread in threading.enumerate():
        if thread.name == "taucrit":
            thread.join(60)
            assert not thread.is_alive()


def test_threads_share_a_model() -> None:
    rates = np.linspace(0.5, 3, 64)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda r: MODEL.critical(set={"r": r}), rates))
    np.testing.assert_allclose(taucrit.Rows(results).critical, math.pi / 2 / rates, rtol=1e-10)


def test_the_manual(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """The Python blocks of a page run in order, as one program."""
    monkeypatch.chdir(tmp_path)
    Path("configs").symlink_to(ROOT / "configs")
    count = 0
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        exec(compile("".join(blocks), page, "exec"), {})
        count += len(blocks)
    assert count > 0
