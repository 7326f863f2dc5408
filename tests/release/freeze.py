"""Record a release: run `python -m tests.release.freeze COMMIT` with that commit's package."""

import json
import sys
from pathlib import Path

import evaaccess
from tests.release.saved_fits import answers, fits
from tests.release.surface import surface


def freeze(folder):
    folder.mkdir()
    for name, fit in fits().items():
        fit.save(folder / name)
    saved = {path.name: answers(evaaccess.load(path)) for path in sorted(folder.iterdir())}
    for name, entries in (("surface", surface()), ("answers", saved)):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    freeze(Path(__file__).parent / sys.argv[1])
