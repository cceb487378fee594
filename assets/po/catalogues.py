#!/usr/bin/env python3
"""Brings the .po files beside it up to date with the strings of the source.

Run it after changing a string, then translate what `msgattrib --untranslated` lists.
"""

import subprocess
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
SOURCE = FOLDER.parents[1]
LANGUAGES = (FOLDER / "LINGUAS").read_text().split()
LAYOUT = ["--no-wrap", "--add-location=file"]


def extract(template: Path) -> None:
    """Writes every string of the kiosk, and of the specimens' tray, to a .pot file."""
    screens = sorted(path for path in (SOURCE / "ui").rglob("*") if path.suffix in (".c", ".ui"))
    files = [path.relative_to(SOURCE) for path in screens] + [Path("app/specimen/catalogue.c")]
    subprocess.run(["xgettext", "--from-code=UTF-8", "--add-comments=Translators", "--keyword=_",
                    "--keyword=N_", "--keyword=C_:1c,2", "--keyword=NC_:1c,2", *LAYOUT,
                    "--output", template, *files], cwd=SOURCE, check=True)


def main() -> None:
    with tempfile.NamedTemporaryFile(suffix=".pot") as template:
        extract(Path(template.name))
        for language in LANGUAGES:
            catalogue = FOLDER / f"{language}.po"
            subprocess.run(["msgmerge", "--quiet", "--update", "--backup=none", *LAYOUT,
                            "--no-fuzzy-matching", catalogue, template.name], check=True)
            subprocess.run(["msgattrib", "--no-obsolete", *LAYOUT, "--output", catalogue, catalogue],
                           check=True)


if __name__ == "__main__":
    main()
