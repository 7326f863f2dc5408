import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from evaaccess.cli.commands import app


class Shell:
    """Runs `evaaccess ...` in this process, in a scratch folder."""

    def run(self, line, stdin=None):
        return CliRunner().invoke(app, shlex.split(line), input=stdin, catch_exceptions=False)

    def ok(self, line, stdin=None):
        result = self.run(line, stdin)
        assert result.exit_code == 0, result.stderr
        return result

    def json(self, line, stdin=None):
        def refuse(constant):
            raise AssertionError(f"{constant} is not JSON")

        return json.loads(self.ok(line + " --format json", stdin).stdout, parse_constant=refuse)

    def error(self, line, stdin=None):
        result = self.run(line, stdin)
        assert (result.exit_code, result.stdout) == (1, "")
        (message,) = result.stderr.splitlines()
        assert message.startswith("Error: ")
        return message


@pytest.fixture
def shell(tmp_path, monkeypatch):
    winds = Path(__file__).parents[2] / "examples/chattanooga.csv"
    (tmp_path / "winds.csv").write_bytes(winds.read_bytes())
    monkeypatch.chdir(tmp_path)
    return Shell()


@pytest.fixture
def shared(shell, data):
    """The shell, with the reference data as the folder `data`."""
    Path("data").symlink_to(data)
    return shell
