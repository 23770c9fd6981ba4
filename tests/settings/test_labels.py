"""Every key and every choice of site.toml has a label, in each language."""

import re
from typing import Literal, get_args, get_origin

from monitor.phrases import catalogue
from monitor.settings.labels import LABELS, label, value_label
from monitor.settings.site import Site
from monitor.settings.toml import SettingsTable

KEY = re.compile(r"[a-z]+_[a-z]+|None|True|False|\[")
SYMBOLS = ("grade", "unit", "raw_unit")
UNITS = {"_mm_d": "(mm/d)", "_m_d": "(m/d)", "_mm": "(mm)", "_mpa": "(MPa)", "_m": "(m)", "_deg": "(°)"}


def types_within(annotation):
    yield annotation
    for part in get_args(annotation):
        yield from types_within(part)


def fields(model=Site):
    for name, field in model.model_fields.items():
        yield field.alias or name, field.annotation
        for part in types_within(field.annotation):
            if get_origin(part) is None and isinstance(part, type) and issubclass(part, SettingsTable):
                yield from fields(part)


def test_every_key_has_a_label_with_its_unit_and_no_label_is_left_over():
    assert set(LABELS) == {key for key, _ in fields()}
    for key in LABELS:
        assert label(key).template in catalogue("zh") and not KEY.search(label(key).text())
        unit = next((unit for ending, unit in UNITS.items() if key.endswith(ending)), "")
        assert unit in label(key).text() and unit in label(key).text("zh")


def test_every_choice_has_a_label():
    choices = [
        (key, choice)
        for key, annotation in fields()
        for part in types_within(annotation)
        if get_origin(part) is Literal and key not in SYMBOLS
        for choice in get_args(part)
    ]
    assert ("limit_method", "with_plastic") in choices
    assert [choice for choice in choices if value_label(*choice).template not in catalogue("zh")] == []
