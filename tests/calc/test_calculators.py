"""`monitor calc`: its examples, sweeps and refusals."""

import contextlib
import json
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.calc.running import CALCULATORS, calculate
from monitor.errors import InputError
from monitor.resources import bundled


@pytest.mark.parametrize("name", CALCULATORS)
def test_each_example_gives_a_table_json_and_a_plot(site, name):
    case = site.file(site("calc", name).out, "case.toml")
    (site.folder / "site.toml").unlink()
    table = site("calc", name, case, "--plot", site.folder / "plot.png").out
    assert all(key in table for key in site.json("calc", name, case) if key != "notes")
    assert (site.folder / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_goes_on_past_a_value_with_no_answer(site):
    case = bundled("config") / "lining.toml"
    rows = site.json("calc", "lining", case, "--sweep", "release=0.2:1.4:4", "--plot", site.folder / "p.svg")[
        "rows"
    ]
    assert [row.get("wall_axial_kn") for row in rows] == [
        pytest.approx(kn, abs=1) for kn in (2683, 1341, 0)
    ] + [None]
    assert "release" in rows[-1]["error"]
    assert "Did you mean 'release'" in site("calc", "lining", case, "--sweep", "relase=0:1", expect=2).err
    assert "KEY=FROM:TO" in site("calc", "lining", case, "--sweep", "release", expect=2).err


@pytest.mark.parametrize("name", CALCULATORS)
@given(data=st.data())
def test_wild_input_gets_numbers_or_a_message(name, data):
    case = tomllib.loads((bundled("config") / f"{name}.toml").read_text(encoding="utf-8"))
    for key in data.draw(
        st.lists(st.sampled_from([k for k, v in case.items() if isinstance(v, float)]), max_size=3)
    ):
        case[key] *= data.draw(st.sampled_from([0, 1e-6, 0.05, 0.5, 2, 20, 1e6]))
    with contextlib.suppress(InputError):
        assert "NaN" not in json.dumps(calculate(name, case, "case").values, allow_nan=False)
