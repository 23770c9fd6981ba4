"""Read the folder of a release in tests/released, and put its saved project in place."""

import json
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path

RELEASED = Path(__file__).parents[1] / "released"


@dataclass(frozen=True)
class Release:
    """What `recording` saved of one version."""

    folder: Path

    def __str__(self):
        return self.folder.name

    def text(self, name):
        """Return one of its files."""
        return (self.folder / name).read_text(encoding="utf-8")

    @property
    def answers(self):
        """What the release said of its project, and the secrets of the accounts."""
        return json.loads(self.text("answers.json"))

    @property
    def interface(self):
        """What the release offered, as `describe_interface` lists it."""
        return json.loads(self.text("interface.json"))

    @property
    def scripts(self):
        """The calls that were made of the release, each with its outcome, in lists that run in order."""
        return json.loads(self.text("scripts.json"))

    def unpack(self, folder, database_url=None):
        """Put the project in a folder, as the release left it: on SQLite, or in an empty database."""
        shutil.copytree(self.folder / "originals", folder / "originals")
        settings = self.text("site.toml")
        if database_url:
            import psycopg

            settings += f'\n[database]\nurl = "{database_url}"\n'
            with psycopg.connect(database_url) as connection:
                connection.execute(self.text("postgresql.sql"))
        else:
            with zipfile.ZipFile(self.folder / "backup.zip") as backup:
                backup.extract("monitor.db", folder)  # the release's own file, page for page
        (folder / "site.toml").write_text(settings, encoding="utf-8")


RELEASES = [Release(path.parent) for path in sorted(RELEASED.glob("*/interface.json"))]
