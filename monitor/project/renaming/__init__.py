"""Rename, move and merge sections and points. No reading is lost, and each change can be undone.

Start with new_names.py. store/renaming.py explains how a former name is kept.
"""

from monitor.project.renaming.former_names import release_name, renamings
from monitor.project.renaming.new_names import Name, rename
from monitor.project.renaming.undoing import undo_renaming

__all__ = ["Name", "release_name", "rename", "renamings", "undo_renaming"]
