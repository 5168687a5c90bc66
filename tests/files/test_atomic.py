import os

from xlplan.files.atomic import write_atomically


def test_saving_removes_only_our_own_old_drafts(tmp_path):
    stale, recent, not_ours = ".xlplan-0123456789ab.tmp", ".xlplan-ba9876543210.tmp", ".xlplan-mine.tmp"
    for name in (stale, recent, not_ours):
        (tmp_path / name).write_bytes(b"half")
    for name in (stale, not_ours):
        os.utime(tmp_path / name, (1e9, 1e9))
    write_atomically(tmp_path / "plan.xlsx", b"whole")
    assert {path.name for path in tmp_path.iterdir()} == {recent, not_ours, "plan.xlsx"}
