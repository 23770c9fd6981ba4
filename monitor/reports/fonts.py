"""The fonts that come with our dependencies, so that no report depends on what the machine has installed."""

from pathlib import Path

import matplotlib
import pylopdf_fonts_zh_cn


def chinese_font() -> Path:
    return Path(pylopdf_fonts_zh_cn.sans_path())


def latin_fonts_folder() -> Path:
    return Path(matplotlib.get_data_path(), "fonts", "ttf")
