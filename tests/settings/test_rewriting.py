"""An edit of site.toml changes its own keys, and leaves all other text where it is."""

import tomllib
from functools import reduce

import pytest

from monitor.resources import bundled
from monitor.settings.rewriting import TableEdit, apply_edit

TEMPLATE = (bundled("config") / "site.toml").read_text(encoding="utf-8")
ZONES = """\
name = "T"

[[zones]]  # the portal
name = "A"
allowable_mm = 60.0  # from the design

# Both tubes
[[drives]]
name = "ZK"

[[zones]]
name = "B"

# Agreed with the client
[thresholds]
interval_by_rate = [
  [5, 0.5],
  [1, 1]
]
"""


def test_the_template_keeps_every_line_and_each_key_goes_under_its_example():
    edits = [
        TableEdit(("defaults",), {"allowable_mm": 80, "gsi": 40, "span_m": 12.5}),
        TableEdit(("zones", 0), {"name": "A", "from": "K1+000"}),
        TableEdit(("zones", 1), {"name": "B"}),
        TableEdit(("support_classes", "Ⅳ b"), {"bolt_length_m": 4}),
        TableEdit(("recipients", 0), {"name": "甲"}),
    ]
    text = reduce(apply_edit, edits, TEMPLATE)
    remaining = iter(text.splitlines())
    assert all(line in remaining for line in TEMPLATE.splitlines())
    assert "# span_m = 12.0\nspan_m = 12.5\n" in text and "allowable_mm = 80\ngsi = 40\n" in text
    assert (
        '# lateral_ratio = 0.7\n\n[[zones]]\nname = "A"\nfrom = "K1+000"\n\n[[zones]]\nname = "B"\n\n# One'
        in text
    )
    undone = [
        TableEdit(("defaults",), dict.fromkeys(edits[0].values)),
        *(TableEdit(e.path, None) for e in edits[:0:-1]),
    ]
    assert reduce(apply_edit, undone, text).strip() == TEMPLATE.strip()


def test_a_change_touches_only_its_value():
    assert apply_edit(ZONES, TableEdit(("zones", 0), {"allowable_mm": 75})) == ZONES.replace("60.0", "75")
    assert apply_edit(ZONES, TableEdit(("zones", 1), {"b": 1})) == ZONES.replace('"B"\n', '"B"\nb = 1\n')
    assert apply_edit(ZONES, TableEdit((), {"language": "zh"})) == ZONES.replace(
        '"T"\n', '"T"\nlanguage = "zh"\n'
    )


def test_the_comment_of_the_next_table_outlives_a_removal_and_stays_above_it():
    assert apply_edit(ZONES, TableEdit(("zones", 1), None)) == ZONES.replace('[[zones]]\nname = "B"\n\n', "")
    assert 'name = "C"\n\n# Agreed with the client\n[thr' in apply_edit(
        ZONES, TableEdit(("zones", 2), {"name": "C"})
    )


def test_a_layout_is_removed_with_its_inner_tables():
    text = '[profiles.a]\nunit = "m"\n[profiles.a.columns]\nB = "time"\n[profiles.ab]\nunit = "mm"'
    assert apply_edit(text, TableEdit(("profiles", "a"), None)) == '[profiles.ab]\nunit = "mm"\n'


@pytest.mark.parametrize(
    "text",
    [
        'defaults = { span_m = 12 }  # kept\nzones = [{ name = "A" }, { name = "B" }]\n'
        "support_classes = { V = { b = 1 } }",
        'defaults.span_m = 12  # kept\nzones = [\n  { name = "A" },\n  { name = "B" },\n]\n'
        "[support_classes]\nV.b = 1\n",
        '"defaults".span_m = 12  # kept\n[[ zones ]]\nname = """A"""\n[[zones]]\nname = "B"\n'
        "[support_classes]\nV = { b = 1 }\n",
    ],
)
def test_inline_tables_and_dotted_keys_can_be_edited(text):
    edits = [
        TableEdit(("defaults",), {"span_m": 13, "height_m": 9}),
        TableEdit(("zones", 2), {"name": 'C "x"\\'}),
        TableEdit(("zones", 1), {"b": 1}),
        TableEdit(("zones", 0), None),
        TableEdit(("support_classes", "IV"), {"b": 0}),
        TableEdit(("support_classes", "V"), None),
        TableEdit(("thresholds",), {"jump_mm": 4}),
    ]
    result = reduce(apply_edit, edits, text)
    assert "# kept" in result
    assert tomllib.loads(result) == {
        "defaults": {"span_m": 13, "height_m": 9},
        "zones": [{"name": "B", "b": 1}, {"name": 'C "x"\\'}],
        "support_classes": {"IV": {"b": 0}},
        "thresholds": {"jump_mm": 4},
    }


def test_a_new_inner_table_goes_under_its_own_table_with_its_tables_inline():
    text = '[profiles.a]\nunit = "m"\n\n[profiles.b]\nunit = "mm"\n'
    edited = apply_edit(text, TableEdit(("profiles", "a", "columns"), {"B": {"role": "time"}}))
    assert edited == text.replace("[profiles.b]", '[profiles.a.columns]\nB = {role = "time"}\n\n[profiles.b]')
