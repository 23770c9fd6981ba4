"""`monitor serve` makes a project only in a folder that holds nothing else."""

import pytest

from monitor.project.configuration.first_start import make_project_if_new


@pytest.mark.parametrize(
    ("name", "message"),
    [("monitor.db", "is missing"), ("originals", "is missing"), ("taxes.xlsx", "is not empty")],
)
def test_a_folder_with_data_or_other_files_is_not_started_afresh(site, name, message):
    (site.folder / "site.toml").rename(site.folder / name)
    assert message in site("serve", "--port", 0, expect=2).err
    assert [path.name for path in site.folder.iterdir()] == [name]


def test_what_the_system_leaves_in_a_folder_does_not_count(tmp_path):
    (tmp_path / "Desktop.ini").touch()
    make_project_if_new(tmp_path)
    assert (tmp_path / "site.toml").is_file()
