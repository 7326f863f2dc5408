import pytest

from evaaccess.analysis.atomic_write import replacing


def test_the_draft_lies_beside_its_target_and_so_inherits_the_folders_access(tmp_path):
    with replacing(tmp_path / "report.html") as draft:
        assert (draft.parent, draft.suffix) == (tmp_path, ".html")
        draft.write_text("new")
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


@pytest.mark.parametrize("folder", [False, True])
def test_a_failure_leaves_the_old_one_whole_and_no_draft(tmp_path, folder):
    def write(path, text):
        if folder:
            path.mkdir()
        (path / "part" if folder else path).write_text(text)

    def fail_halfway():
        with replacing(target, folder) as draft:
            write(draft, "new")
            raise ZeroDivisionError

    write(target := tmp_path / "fit", "old")
    with pytest.raises(ZeroDivisionError):
        fail_halfway()
    assert list(tmp_path.iterdir()) == [target]
    assert (target / "part" if folder else target).read_text() == "old"
