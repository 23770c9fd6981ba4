"""Run a calculator on a case, or on a range of cases."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from monitor.assessment.design import cover_notes
from monitor.calc.allowable import allowable
from monitor.calc.creep import CreepCase, creep
from monitor.calc.ground import GroundCase, ground
from monitor.calc.lining import LiningCase, lining
from monitor.calc.outcome import Outcome, Panel
from monitor.calc.seepage import SeepageCase, seepage
from monitor.errors import InputError, suggestion
from monitor.mechanics import OutOfRangeError
from monitor.settings.ground import Ground, MissingDataError
from monitor.settings.toml import validated

CALCULATORS: dict[str, tuple[type[Ground], Callable[[Any], Outcome]]] = {
    "allowable": (Ground, allowable),
    "creep": (CreepCase, creep),
    "ground": (GroundCase, ground),
    "lining": (LiningCase, lining),
    "seepage": (SeepageCase, seepage),
}
MOST_SWEPT_PANELS = 9


def calculate(name: str, given: Mapping[str, Any], source: object) -> Outcome:
    model, calculator = CALCULATORS[name]
    case = validated(model, given, source).completed()
    try:
        with np.errstate(all="ignore"):
            outcome = calculator(case)
        if not all(math.isfinite(value) for value in outcome.values.values() if isinstance(value, float)):
            raise ArithmeticError
    except MissingDataError as error:
        raise InputError(f"{source}: '{name}' needs {error}.") from None
    except OutOfRangeError as error:
        raise InputError(f"{source}: {error}.") from None
    except ArithmeticError:
        raise InputError(f"{source}: these values are too extreme to calculate. Check their units.") from None
    return replace(outcome, notes=[*outcome.notes, *map(str, cover_notes(case))])


def sweep(name: str, given: Mapping[str, Any], source: object, span: str) -> Outcome:
    """`span` is KEY=FROM:TO, or KEY=FROM:TO:COUNT. A value with no answer gets a row that says why."""
    number = r"([-+]?\d*\.?\d+(?:[eE][-+]?\d{1,2})?)"
    match = re.fullmatch(rf"(\w+)={number}:{number}(?::(\d{{1,3}}))?", span.replace(" ", ""))
    if not match or int(match[4] or 11) < 2:
        raise InputError(f"--sweep {span}: write KEY=FROM:TO or KEY=FROM:TO:COUNT, such as b=0:1:5.")
    key, known, rows = match[1], CALCULATORS[name][0].model_fields, []
    if key not in known:
        raise InputError(f"--sweep: '{name}' has no key '{key}'.{suggestion(key, known)}")
    for value in np.linspace(float(match[2]), float(match[3]), int(match[4] or 11)).tolist():
        try:
            outcome = calculate(name, {**given, key: value}, source)
            rows.append({key: value} | outcome.values | {"notes": outcome.notes})
        except InputError as error:
            rows.append({key: value, "error": str(error)})
    if all("error" in row for row in rows):
        raise InputError(str(rows[0]["error"]))
    varying = _varying(rows, key)

    def panels() -> list[Panel]:
        across, *columns = (np.array([row.get(one) for row in rows], float) for one in (key, *varying))
        return [
            Panel(key, one, {"": (across, column)}) for one, column in zip(varying, columns, strict=True)
        ][:MOST_SWEPT_PANELS]

    notes = [f"{key} = {row[key]:g}: {row['error']}" for row in rows if "error" in row]
    return Outcome(
        {"sweep": key, "varying": varying, "rows": rows},
        panels,
        notes or [f"No result changes with {key}."] * (not varying),
    )


def _varying(rows: list[dict[str, Any]], key: str) -> list[str]:
    values: dict[str, list[float]] = {}
    for row in rows:
        for name, value in row.items():
            if isinstance(value, float) and name != key:
                values.setdefault(name, []).append(value)
    return [name for name, found in values.items() if not np.allclose(found, found[0], rtol=1e-9, atol=1e-12)]
