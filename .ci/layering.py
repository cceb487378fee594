"""Checks that includes point one way: ui to app to verify to reader."""

import re
import sys
from pathlib import Path

READER_CORE = ("reader/base/", "reader/crypto/", "reader/iso7816/")
WITHOUT_IO = (
    "reader/base/",
    "reader/crypto/",
    "reader/lds/",
    "reader/iso7816/tlv.h",
    "reader/iso7816/oid.h",
    "reader/iso7816/atr.h",
    "reader/iso7816/dir.h",
    "reader/iso7816/names.h",
    "reader/image/format.h",
    "reader/access/evidence.h",
)

# What each folder may include. The first entry that matches a file counts.
ALLOWED: dict[str, tuple[str, ...]] = {
    "reader/base/": ("reader/base/",),
    "reader/link/": ("reader/base/", "reader/link/"),
    "reader/image/": ("reader/base/", "reader/image/"),
    "reader/crypto/": ("reader/base/", "reader/crypto/", "reader/iso7816/tlv.h",
                       "reader/iso7816/oid.h"),
    "reader/iso7816/": ("reader/base/", "reader/iso7816/", "reader/link/"),
    "reader/lds/": WITHOUT_IO,
    "reader/folder/": (*WITHOUT_IO, "reader/folder/"),
    "reader/access/": (*READER_CORE, "reader/lds/", "reader/link/", "reader/access/"),
    "reader/": ("reader/",),
    "verify/": (*WITHOUT_IO, "verify/"),
    "app/": ("reader/", "verify/", "app/"),
    "ui/": ("reader/", "verify/", "app/", "ui/"),
}
INCLUDE = re.compile(r'^#include ["<]([^">]+)[">]', re.MULTILINE)


def faults_of(path: Path) -> list[str]:
    allowed = next(rule for folder, rule in ALLOWED.items() if str(path).startswith(folder))
    faults = []
    for header in INCLUDE.findall(path.read_text(encoding="utf-8")):
        ours = header.startswith(("reader/", "verify/", "app/", "ui/", "tests/", "../"))
        if ours and not header.startswith(allowed):
            faults.append(f"{path}: may not include {header}")
        if header.startswith(("gtk/", "gdk/", "adwaita")) and path.parts[0] != "ui":
            faults.append(f"{path}: only ui/ may include {header}")
    return faults


def main() -> int:
    sources = [p for top in ("reader", "verify", "app", "ui") for p in Path(top).rglob("*.[ch]")]
    faults = [fault for path in sorted(sources) for fault in faults_of(path)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
