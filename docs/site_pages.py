"""The pages that MkDocs adds to the manual: the README as its home, and the reference."""

from inspect import isclass
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import evaaccess

ROOT = Path(__file__).parents[1]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    public = {name: getattr(evaaccess, name) for name in evaaccess.__all__}
    results = [n for n, one in public.items() if isclass(one) and not issubclass(one, Exception)]
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = {
        "index.md": readme.replace("](docs/", "](").replace(
            "](examples/README.md", "](examples.md"
        ),
        "examples.md": (ROOT / "examples" / "README.md").read_text("utf-8"),
        "reference/accessor.md": _page("The accessor, .eva", ["accessors.accessor.Accessor"]),
        "reference/results.md": _page("Fits", results),
        "reference/functions.md": _page("Functions", [n for n in public if n not in results]),
    }
    for path, text in pages.items():
        files.append(File.generated(config, path, content=text))
    return files


def _page(title: str, names: list[str]) -> str:
    return "\n\n".join([f"# {title}", *(f"::: evaaccess.{name}" for name in names)])
