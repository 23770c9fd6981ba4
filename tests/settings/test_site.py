"""Reading site.toml: its mistakes, its encodings, its commented examples and its layers of ground."""

import re
import tomllib

import pytest

from monitor.resources import bundled
from monitor.settings.site import Site

ZONE = '[[zones]]\nname = "{}"\nfrom = "{}"\nto = "{}"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alowable_mm = 3", "Unknown key 'alowable_mm'. Did you mean 'allowable_mm'?"),
        ("poisson = 0.7", "Poisson's ratio: This must be at most 0.5. See defaults.poisson = 0.7 in"),
        ("allowable_mm = nan", "finite"),
        ("allowable_mm = true", "cannot be true"),
        ('limit_method = "codes"', "Did you mean 'code'?"),
        ("allowable_mm = 3,5", "line 7"),
        ("[thresholds]\nrate_warning_mm_d = 20", "must not fall"),
        (ZONE.format("A", "K1+000", "K1+100") + ZONE.format("B", "K1+050", "K1+200"), "'A' and 'B' overlap"),
        (ZONE.format("A", "portal", "K1+100"), "1250. See zones no. 1.from = 'portal' in"),
    ],
)
def test_mistakes_are_named(site, text, message):
    site.configure(text)
    error = site("status", expect=2).err
    assert "site.toml" in error
    assert message in error


def test_a_misspelt_time_zone_gets_a_suggestion(site):
    assert "Asia/Shanghai" in site("init", site.folder / "new", "--timezone", "Asia/Shangai", expect=2).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_editors_encodings_are_read(site, encoding):
    site.file('name = "隧道"\r\ntimezone = "UTC"\r\n'.encode(encoding), "site.toml")
    assert site.workspace.site.name == "隧道"


def test_init_never_overwrites(site):
    assert "not touched" in site("init", site.folder, expect=2).err


def test_every_commented_example_is_valid_and_every_default_is_true():
    text = (bundled("config") / "site.toml").read_text(encoding="utf-8")
    example = Site.model_validate(tomllib.loads(re.sub(r"^# (\[|\w+ = )", r"\1", text, flags=re.MULTILINE)))
    plain = Site.model_validate(tomllib.loads(text))
    assert example.schedule == plain.schedule
    for key, value in plain.thresholds:
        assert key in example.thresholds.model_fields_set
        assert getattr(example.thresholds, key) == (
            pytest.approx(value, abs=1e-4) if isinstance(value, float) else value
        )


def test_a_section_overrides_its_zone_which_overrides_the_defaults(site):
    zone = ZONE.format("A", "ZK1+100", "ZK1+000") + 'grade = "V"\n'
    site.configure(f'modulus_mpa = 9000\n{zone}[[sections]]\nname = "zk1+50"\ncohesion_mpa = 0.2\n')
    ground_at = site.workspace.site.ground_at
    assert ground_at("ZK", "ZK1+020", 1020).modulus_mpa == 650
    assert ground_at("ZK", "ZK1+050", 1050).cohesion_mpa == 0.2
    assert ground_at("YK", "YK1+020", 1020).modulus_mpa == 9000
