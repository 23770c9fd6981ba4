"""Run a calculator on a case."""

from collections.abc import Callable, Mapping
from typing import Any

from monitor.calc.allowable import allowable
from monitor.calc.creep import CreepCase, creep
from monitor.calc.outcome import Outcome
from monitor.errors import InputError
from monitor.mechanics import OutOfRangeError
from monitor.settings.ground import Ground, MissingDataError
from monitor.settings.toml import validated

CALCULATORS: dict[str, tuple[type[Ground], Callable[[Any], Outcome]]] = {
    "allowable": (Ground, allowable),
    "creep": (CreepCase, creep),
}


def calculate(name: str, given: Mapping[str, Any], source: object) -> Outcome:
    model, calculator = CALCULATORS[name]
    try:
        return calculator(validated(model, given, source).completed())
    except MissingDataError as error:
        raise InputError(f"{source}: '{name}' needs {error}.") from None
    except OutOfRangeError as error:
        raise InputError(f"{source}: {error}.") from None
