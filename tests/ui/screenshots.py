"""Makes the pictures of the docs again or, given a folder, one of every screen."""

import argparse
import subprocess
from pathlib import Path

import officer_pictures
from rig import SOURCE, Kiosk, Rig, png_of
from traveller_pictures import LANGUAGES, Size, Tour

PARTS = ["demo", "gate", "crossing", "checkin"]
FLEETING = {"demo-live", "gate-reading", "gate-stamping"}  # gone before the picture rests
WIDE = (1440, 900)
# For each tour (part, language, size, high contrast), its scenes that the docs show, and as what.
MANUAL: dict[tuple[str, str, Size, bool], dict[str, str]] = {
    ("demo", "en", WIDE, False): {name: name for name in (
        "demo-tray", "demo-result", "demo-workings", "demo-swapped-face")},
    ("gate", "en", (800, 600), False): {name: name for name in ("gate-welcome", "key-number")},
    ("crossing", "en", (800, 600), False): {"gate-pass": "gate-pass"},
    ("checkin", "en", (800, 600), False): {"checkin-details": "checkin-details"},
    ("gate", "ar", (800, 600), False): {"gate-bearer": "gate-arabic"},
    ("gate", "zh", (800, 600), True): {"gate-welcome": "gate-contrast"},
}


def shoot(kiosk: Kiosk, scene: str, path: Path) -> None:
    if scene in FLEETING:
        path.write_bytes(png_of((kiosk.folder / "Xvfb_screen0").read_bytes()))
    else:
        kiosk.shot(path)


def shrink(path: Path) -> None:
    subprocess.run(["pngquant", "--force", "--strip", "--speed", "1", "--nofs", "--output", path, path],
                   check=True)
    print(path.relative_to(SOURCE), flush=True)


def make_manual(folder: Path) -> None:
    for (part, language, size, easy_reading), names in MANUAL.items():
        wanted = dict(names)
        with Rig() as rig:
            for scene, kiosk in getattr(Tour(rig, language, size, easy_reading), part)():
                if scene in wanted:
                    path = folder / f"{wanted.pop(scene)}.png"
                    shoot(kiosk, scene, path)
                    shrink(path)
                if not wanted:
                    break
    officer_pictures.manual(folder / "officer.png")
    shrink(folder / "officer.png")


def make_all(folder: Path, parts: list[str], language: str, size: Size, easy_reading: bool) -> None:
    for part in parts:
        if part == "officer":
            officer_pictures.pictures(folder, language, size)
            continue
        with Rig() as rig:
            for scene, kiosk in getattr(Tour(rig, language, size, easy_reading), part)():
                shoot(kiosk, scene, folder / f"{scene}.png")


def size_of(text: str) -> Size:
    width, height = text.split("x")
    return int(width), int(height)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run screenshots", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--language", choices=LANGUAGES, default="en")
    parser.add_argument("--size", type=size_of, default=(1024, 768), metavar="WIDTHxHEIGHT")
    parser.add_argument("--high-contrast", action="store_true")
    parser.add_argument("--only", choices=[*PARTS, "officer"], action="append")
    options = parser.parse_args()
    if options.folder:
        make_all(options.folder, options.only or [*PARTS, "officer"], options.language, options.size,
                 options.high_contrast)
    else:
        make_manual(SOURCE / "docs/images")


if __name__ == "__main__":
    main()
