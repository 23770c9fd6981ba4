"""Rename, move and merge sections and points. No reading is lost, and each change can be undone.

An old and a new `PlaceName` come in. A `RenamingOutcome` goes out, which says what changed and what to check.
Later files that use the old name follow the renaming, until the name is released.

Start with new_names.py. applying.py has the transaction, in which the readings and the settings follow the
names. store/renaming.py explains how a former name is kept.
"""

from monitor.project.renaming.former_names import release_name, renamings
from monitor.project.renaming.new_names import PlaceName, rename
from monitor.project.renaming.undoing import undo_renaming

__all__ = ["PlaceName", "release_name", "rename", "renamings", "undo_renaming"]
