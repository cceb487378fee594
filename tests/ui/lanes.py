"""A real lane in a kiosk, with a specimen to lay on its reader and clients for its socket."""

import json
import os
import shutil
import socket
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from rig import DEADLINE, LANDSCAPE, Kiosk, Rig, wait_until

Settings = dict[str, dict[str, object]]
PATIENT = {"chip": 600, "bearer": 600, "officer": 600, "idle": 600, "result": 600, "health": 1}


class Client:
    """A door, an officer or an airline's system."""

    def __init__(self, path: Path, role: str) -> None:
        wait_until(path.exists, "the control socket")
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(DEADLINE)
        self.socket.connect(str(path))
        self.lines = self.socket.makefile()
        self.send(type="hello", version=1, role=role)

    def send(self, **message: object) -> None:
        self.socket.sendall(json.dumps(message).encode() + b"\n")

    def expect(self, **wanted: object) -> dict[str, Any]:
        """Skips to the first message that has these members."""
        def next_one() -> dict[str, Any] | None:
            message: dict[str, Any] = json.loads(self.lines.readline())
            return message if wanted.items() <= message.items() else None
        return wait_until(next_one, f"the message {wanted}")

    def decide(self, state: str, admit: bool) -> None:
        self.send(type="decision", crossing=self.expect(state=state)["crossing"], admit=admit)


class Lane:
    """Its reader is a symbolic link: making it lays the document down."""

    def __init__(self, rig: Rig, profile: str, specimen: str = "visitor", days_old: int = 0) -> None:
        self.rig = rig
        self.folder = rig.folder() / "lane"
        made = ["--at", date.today() - timedelta(days_old)] if days_old else []
        rig.egate("specimen", "make", specimen, self.folder, *made)
        self.chip = self.folder / "chip"
        self.slot = self.folder / "reader/document"
        self.slot.parent.mkdir()
        self.mrz = (self.folder / "mrz.txt").read_text()
        self.document = json.loads(rig.egate("mrz", "--json", self.folder / "mrz.txt"))
        self.settings: Settings = {
            "lane": {"profile": profile, "reader": f"sim:{self.slot}"},
            "trust": {"store": "store", "paths": "trust"},
            "journal": {"file": "journal.sqlite"},
            "control": {"socket": "control", "officer": os.getuid()},
            "timeouts": dict(PATIENT),
        }
        if profile == "gate":
            self.settings["terminal"] = {"folder": "terminal"}
            self.settings["stamp"] = {"authority": "ATLBORDER", "location": "POSEIDONIA"}

    def configure(self, **settings: dict[str, object]) -> Path:
        config = self.folder / "lane.conf"
        for group, keys in settings.items():
            self.settings.setdefault(group, {}).update(keys)
        config.write_text("".join(
            f"[{group}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
            for group, keys in self.settings.items()))
        return config

    def open(self, size: tuple[int, int] = LANDSCAPE, **settings: dict[str, object]) -> Kiosk:
        return self.rig.kiosk("--config", self.configure(**settings), size=size)

    def client(self, role: str) -> Client:
        return Client(self.folder / "control", role)

    def lay(self, chip: Path | None = None) -> None:
        self.take()
        self.slot.symlink_to(chip or self.chip)

    def take(self) -> None:
        self.slot.unlink(missing_ok=True)

    def restless_chip(self) -> Path:
        """A copy that leaves the reader half way through."""
        copy = self.rig.folder() / "chip"
        shutil.copytree(self.chip, copy)
        with open(copy / "chip.conf", "a") as settings:
            settings.write("\n[chip]\nremove_at = 20\n")
        return copy

    def stamps(self) -> int:
        return len(list(self.chip.glob("travel/EF_EntryRecords/*.bin")))

    def digits(self, field: str) -> str:
        """A date of the document, as it is typed."""
        return "".join(reversed(self.document[field].split("-")))
