"""A font with Chinese characters, so that no report depends on what the machine has installed."""

from pathlib import Path

import pylopdf_fonts_zh_cn


def chinese_font() -> Path:
    return Path(pylopdf_fonts_zh_cn.sans_path())
