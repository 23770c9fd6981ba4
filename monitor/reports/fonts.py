"""The fonts that come with our dependencies, so that no report depends on what the machine has installed."""

import io
from pathlib import Path

import matplotlib
import pylopdf_fonts_zh_cn

_FIRST_CJK_CHARACTER = "\u2e80"  # the range in templates/report.html starts here too


def chinese_font() -> Path:
    """Return the file of Noto Sans SC."""
    return Path(pylopdf_fonts_zh_cn.sans_path())


def chinese_font_subset(text: str) -> bytes | None:
    """Return the font cut down to a text's Chinese characters, as WOFF, or None if the text has none."""
    if not (characters := {character for character in text if character >= _FIRST_CJK_CHARACTER}):
        return None
    from fontTools import subset  # slow to load, and an English report never needs it

    options = subset.Options(flavor="woff", layout_features=[], hinting=False)
    font, subsetter = subset.load_font(chinese_font(), options), subset.Subsetter(options)
    subsetter.populate(unicodes=map(ord, characters))
    subsetter.subset(font)
    subset.save_font(font, saved := io.BytesIO(), options)
    return saved.getvalue()


def latin_fonts_folder() -> Path:
    """Return the folder that holds matplotlib's DejaVu fonts."""
    return Path(matplotlib.get_data_path(), "fonts", "ttf")
