"""The fonts that come with our dependencies, so that no report depends on what the machine has installed."""

import io
from pathlib import Path

import matplotlib
import pylopdf_fonts_zh_cn


def chinese_font() -> Path:
    return Path(pylopdf_fonts_zh_cn.sans_path())


def chinese_font_for(text: str) -> bytes | None:
    """The font cut down to a text's Chinese characters, as WOFF. None if it has none."""
    if not (letters := {letter for letter in text if letter >= "\u2e80"}):
        return None
    from fontTools import subset

    options = subset.Options(flavor="woff", layout_features=[], hinting=False)
    font, cutter = subset.load_font(chinese_font(), options), subset.Subsetter(options)
    cutter.populate(unicodes=map(ord, letters))
    cutter.subset(font)
    subset.save_font(font, saved := io.BytesIO(), options)
    return saved.getvalue()


def latin_fonts_folder() -> Path:
    return Path(matplotlib.get_data_path(), "fonts", "ttf")
