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
from monitor.calc.words import cause
from monitor.errors import InputError, suggestion
from monitor.mechanics import OutOfRangeError
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError
from monitor.settings.toml import validate_tables

CALCULATORS: dict[str, tuple[type[Ground], Callable[[Any], Outcome]]] = {
    "allowable": (Ground, allowable),
    "creep": (CreepCase, creep),
    "ground": (GroundCase, ground),
    "lining": (LiningCase, lining),
    "seepage": (SeepageCase, seepage),
}
SWEEP_COUNT = 11  # values of a sweep that names no count
MOST_SWEPT_PANELS = 9


def calculate(name: str, given: Mapping[str, Any], source: object) -> Outcome:
    """Check a case and run the named calculator on it. `source` names the case in error messages."""
    model, calculator = CALCULATORS[name]
    case = validate_tables(model, given, source).with_derived_values()
    try:
        with np.errstate(all="ignore"):
            outcome = calculator(case)
        if not all(math.isfinite(value) for value in outcome.values.values() if isinstance(value, float)):
            raise ArithmeticError
    except MissingDataError as error:
        raise InputError(
            say("{place}: '{name}' needs {keys}.", place=str(source), name=name, keys=str(error))
        ) from None
    except OutOfRangeError as error:
        raise InputError(say("{place}: {cause}.", place=str(source), cause=cause(error))) from None
    except ArithmeticError:
        raise InputError(
            say("{place}: these values are too extreme to calculate. Check their units.", place=str(source))
        ) from None
    return replace(outcome, notes=[*outcome.notes, *cover_notes(case)])


def sweep(name: str, given: Mapping[str, Any], source: object, span: str) -> Outcome:
    """Run a calculator over a range of one key. A value with no answer gets a row that says why.

    `span` is KEY=FROM:TO, or KEY=FROM:TO:COUNT.
    """
    number = r"([-+]?\d*\.?\d+(?:[eE][-+]?\d{1,2})?)"
    match = re.fullmatch(rf"(\w+)={number}:{number}(?::(\d{{1,3}}))?", span.replace(" ", ""))
    if not match or int(match[4] or SWEEP_COUNT) <= 1:
        raise InputError(
            say("--sweep {span}: write KEY=FROM:TO or KEY=FROM:TO:COUNT, such as b=0:1:5.", span=span)
        )
    key, known, rows = match[1], CALCULATORS[name][0].model_fields, []
    if key not in known:
        raise InputError(
            say(
                "--sweep: '{name}' has no key '{key}'.{suggestion}",
                name=name,
                key=key,
                suggestion=suggestion(key, known),
            )
        )
    refused: list[tuple[float, Phrase]] = []
    for value in np.linspace(float(match[2]), float(match[3]), int(match[4] or SWEEP_COUNT)).tolist():
        try:
            rows.append({key: value} | calculate(name, {**given, key: value}, source).as_json())
        except InputError as error:
            rows.append({key: value, "error": str(error)})
            refused.append((value, error.phrase))
    if len(refused) == len(rows):
        raise InputError(refused[0][1])
    varying = _varying(rows, key)

    def panels() -> list[Panel]:
        swept, *columns = (
            np.array([row.get(result_key) for row in rows], float) for result_key in (key, *varying)
        )
        return [
            Panel(key, result_key, {"": (swept, column)})
            for result_key, column in zip(varying, columns, strict=True)
        ][:MOST_SWEPT_PANELS]

    notes = [say("{place}: {cause}", place=f"{key} = {value:g}", cause=why) for value, why in refused]
    return Outcome(
        {"sweep": key, "varying": varying, "rows": rows},
        panels,
        notes or [say("No result changes with {key}.", key=key)] * (not varying),
    )


def _varying(rows: list[dict[str, Any]], key: str) -> list[str]:
    """Return the names of the results that change along a sweep."""
    values: dict[str, list[float]] = {}
    for row in rows:
        for name, value in row.items():
            if isinstance(value, float) and name != key:
                values.setdefault(name, []).append(value)
    return [
        name for name, column in values.items() if not np.allclose(column, column[0], rtol=1e-9, atol=1e-12)
    ]
