"""The lane's end of a control socket, saying what a test tells it to.

A real lane passes through most states in a moment, and never sends a garbled report.
"""

from __future__ import annotations

import base64
import contextlib
import json
import socket
import subprocess
import threading
from typing import Any

from rig import BUILD, Rig, wait_until

Message = dict[str, Any]
HEARTBEAT = 5  # seconds


def document_of(rig: Rig, specimen: str, settings: str = "") -> Message:
    """What a lane would send of a specimen. `settings` are added to its configuration."""
    folder = rig.folder() / "specimen"
    rig.egate("specimen", "make", specimen, folder)
    with open(folder / "egate.conf", "a") as config:
        config.write(settings)
    inspection = subprocess.run(
        [BUILD / "app/egate", "inspect", "--config", "egate.conf", "--mrz-file", "mrz.txt", "--json",
         "--images", "images"], cwd=folder, env=rig.env, capture_output=True)
    pictures = {"face": folder / "images/DG2.png", "signature": folder / "images/DG7.png"}
    return {"report": json.loads(inspection.stdout)} | {
        name: base64.b64encode(path.read_bytes()).decode()
        for name, path in pictures.items() if path.exists()}


class ScriptedLane:
    def __init__(self, rig: Rig, name: str) -> None:
        self.path = rig.folder() / "control"
        self.name = name
        self.decisions: list[tuple[str, bool]] = []
        self.state: Message = {"type": "state", "state": "welcome"}
        self.connection: socket.socket | None = None
        self.lock = threading.RLock()
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(self.path))
        self.listener.listen()
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self) -> None:
        connection, _ = self.listener.accept()
        self.listener.close()
        with self.lock:
            self.connection = connection
            self.send({"type": "welcome", "version": 1, "lane": self.name, "profile": "gate"})
            self.send(self.state)
        ended = threading.Event()
        threading.Thread(target=self.beat, args=(ended,), daemon=True).start()
        with contextlib.suppress(OSError):
            for request in map(json.loads, connection.makefile()):
                if request["type"] == "decision":
                    self.decisions.append((request["crossing"], request["admit"]))
        ended.set()

    def beat(self, ended: threading.Event) -> None:
        while not ended.wait(HEARTBEAT):
            with self.lock, contextlib.suppress(OSError):
                self.send(self.state)

    def send(self, message: Message) -> None:
        connection = wait_until(lambda: self.connection, "the console to connect")
        with self.lock:
            connection.sendall(json.dumps(message, ensure_ascii=False).encode() + b"\n")

    def show(self, state: str, document: Message | None = None, **members: object) -> None:
        wait_until(lambda: self.connection, "the console to connect")
        with self.lock:
            if document:
                self.send({"type": "document", "crossing": members["crossing"]} | document)
            self.state = {"type": "state", "state": state} | members
            self.send(self.state)

    def ask(self, crossing: str, document: Message | None, state: str = "bearer_check",
            **members: object) -> None:
        self.show(state, document, crossing=crossing, awaits_decision=True,
                  **{"seconds_left": 28} | members)

    def hang_up(self) -> None:
        wait_until(lambda: self.connection, "the console to connect").shutdown(socket.SHUT_RDWR)
