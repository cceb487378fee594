"""Pictures of the officer's console: officer_pictures.py FOLDER LANGUAGE WIDTH HEIGHT."""

import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from rig import Kiosk, Rig
from scripted_lane import Message, ScriptedLane, document_of

GUARD = 1.2  # seconds, after which the buttons look as they mostly do
STAY_LIMIT = "\n[policy]\nstay_limit = 90\n"


def open_console(rig: Rig, language: str, size: tuple[int, int]) -> tuple[Kiosk, list[ScriptedLane]]:
    lanes = [ScriptedLane(rig, f"Gate {number}") for number in range(1, 6)]
    config = rig.folder() / "console.conf"
    config.write_text("[screen]\nlanguages = " + " ".join(
        dict.fromkeys([language, "en", "fr", "es", "de", "ru", "ar", "zh"])) + "\n")
    console = rig.kiosk("--config", config, "--officer", *(lane.path for lane in lanes), size=size)
    lanes[2].show("reading")
    lanes[3].show("welcome", warnings=["The terminal certificate for UTO expires in 2 days. Renew "
                                       "it with `egate terminal request`."])
    lanes[4].show("out_of_service", fault="reader",
                  fault_detail="No reader was found. Plug one in, or name it in [lane] reader.")
    console.wait_for(re.compile("^Gate 5: "))
    return console, lanes


def refer(lane: ScriptedLane, crossing: str, document: Message, reason: str = "") -> None:
    lane.ask(crossing, document, "referral", override=True, seconds_left=112,
             reason=reason or document["report"]["reason"])


def scenes(rig: Rig, console: Kiosk, lanes: list[ScriptedLane]) -> Iterator[str]:
    """Sets up each state of the console, and yields its name."""
    first, second = lanes[:2]
    visitor = document_of(rig, "visitor", STAY_LIMIT)
    yield "free"
    for number, name in ((3, "reading"), (4, "warning"), (5, "out-of-service")):
        console.key(f"alt+{number}")
        yield name
    first.ask("1", visitor)
    refer(second, "2", document_of(rig, "forged-stamp"))
    time.sleep(GUARD)
    yield "bearer"
    console.key("ctrl+n")
    time.sleep(GUARD)
    yield "forged-stamp"
    first.show("welcome")
    refer(second, "3", document_of(rig, "swapped-face"))
    time.sleep(GUARD)
    console.key("ctrl+Return")
    time.sleep(GUARD)
    yield "override"
    refer(second, "4", document_of(rig, "unknown-issuer"))
    second.send({"type": "error", "message": "The journal cannot be written: the disk is full."})
    yield "not-taken"
    refer(second, "5", document_of(rig, "pulled-away"))
    yield "unread"
    stamp = {"status": "written", "detail": "Entry record 3 was written."}
    second.show("pass", visitor | {"report": visitor["report"] | {"stamp": stamp}}, crossing="6")
    yield "admitted"
    second.hang_up()
    yield "no-connection"
    first.ask("7", visitor)
    console.xdotool("mousemove", *console.locate("Aa"), "click", 1)
    time.sleep(GUARD)
    yield "high-contrast"


def pictures(folder: Path, language: str, size: tuple[int, int]) -> None:
    """Every state, as FOLDER/officer-STATE.png."""
    with Rig() as rig:
        console, lanes = open_console(rig, language, size)
        for name in scenes(rig, console, lanes):
            console.shot(folder / f"officer-{name}.png")


def manual(path: Path) -> None:
    """The picture of docs/officer.md."""
    with Rig() as rig:
        console, lanes = open_console(rig, "en", (1600, 900))
        next(name for name in scenes(rig, console, lanes) if name == "bearer")
        console.shot(path)


if __name__ == "__main__":
    pictures(Path(sys.argv[1]), sys.argv[2], (int(sys.argv[3]), int(sys.argv[4])))
