"""Runs the real egate-kiosk on displays of its own: a finger and keys by xdotool, eyes by AT-SPI.

    def test_something(rig):
        kiosk = rig.kiosk("--demo", size=(1024, 768))
        kiosk.tap("Start")
        kiosk.wait_for("Choose a passport")

    main(globals())

A kiosk that prints more than its lane's log, or does not end cleanly, fails its test.
"""

from __future__ import annotations

import ctypes
import os
import re
import signal
import struct
import subprocess
import sys
import tempfile
import time
import traceback
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from gi.repository import Gio, GLib

from atspi import Node, Peer

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("EGATE_BUILD_DIR", SOURCE / "build"))
DEADLINE = int(os.environ.get("EGATE_TEST_DEADLINE", 90))  # seconds: only a failure takes so long
LANDSCAPE = (1024, 768)
PORTRAIT = (768, 1024)
LANE_LOG = "egate-Message: "
PR_SET_PDEATHSIG = 1
BUS_CONFIG = """<busconfig><listen>unix:path={}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
<limit name="max_replies_per_connection">50000</limit></busconfig>"""

T = TypeVar("T")
Name = str | re.Pattern[str]  # a whole name, or a pattern to search names for


def wait_until(condition: Callable[[], T | None], what: str | Callable[[], str]) -> T:
    """Returns the condition's first true value."""
    end = time.monotonic() + DEADLINE
    cause = None
    while time.monotonic() < end:
        try:
            if value := condition():
                return value
        except GLib.Error as error:
            cause = error  # as a rule, a widget went while it was being asked
        time.sleep(0.05)
    raise AssertionError(f"Waited in vain for {what() if callable(what) else what}") from cause


def matches(name: Name, text: str) -> bool:
    return name == text if isinstance(name, str) else bool(name.search(text))


def png_of(xwd: bytes) -> bytes:
    """From Xvfb's frame buffer, which is an XWD file of blue, green, red and a spare byte."""
    header = struct.unpack(">25I", xwd[:100])
    width, height, stride = header[4], header[5], header[12]
    pixels = xwd[header[0] + 12 * header[19]:]
    rows = bytearray()
    for y in range(height):
        row = bytearray(3 * width)
        for channel in range(3):
            row[channel::3] = pixels[y * stride + 2 - channel:y * stride + 4 * width:4]
        rows += b"\0" + row

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0))
            + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND"))


class Kiosk:
    """One egate-kiosk, alone on its display."""

    def __init__(self, rig: Rig, arguments: list[str], size: tuple[int, int],
                 env: dict[str, str]) -> None:
        self.rig = rig
        self.folder = rig.folder()
        xvfb = rig.spawn(["Xvfb", "-displayfd", "1", "-screen", "0", f"{size[0]}x{size[1]}x24",
                          "-nolisten", "tcp", "-noreset", "-extension", "GLX", "-nocursor",
                          "-fbdir", self.folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        display = xvfb.stdout.readline().strip() if xvfb.stdout else ""
        assert display, "Xvfb did not start"
        self.env = rig.env | {"DISPLAY": f":{display}"} | env
        self.arguments = arguments
        self.start()

    def start(self) -> None:
        """Also after stop(), on the same display."""
        self.peer: Peer | None = None
        with open(self.folder / "stderr", "w") as errors, open(self.folder / "stdout", "w") as out:
            self.process = self.rig.spawn([BUILD / "ui/egate-kiosk", *self.arguments],
                                          env=self.env, stdout=out, stderr=errors)

    def stop(self) -> None:
        if self.process.returncode is not None:
            return
        self.process.terminate()
        status = self.process.wait(DEADLINE)
        lines = [line for line in self.errors().splitlines()
                 if line and not line.startswith(LANE_LOG)]
        assert status == 0 and not lines, f"The kiosk ended with {status}:\n" + "\n".join(lines)

    def errors(self) -> str:
        return (self.folder / "stderr").read_text(errors="replace")

    def tree(self) -> list[Node]:
        assert self.process.poll() is None, f"The kiosk has ended:\n{self.errors()}"
        self.peer = self.peer or self.rig.peer_of(self.process.pid)
        return self.peer.tree() if self.peer else []

    def names(self) -> list[str]:
        """All that can be read now. GTK names a widget that has no name after its type."""
        names = wait_until(lambda: [node.name for node in self.tree()], "a window")
        return [name for name in names if name and not re.fullmatch(r"(Gtk|Adw|Eg)[A-Z]\w+", name)]

    def find(self, name: Name, role: str | None = None, state: str | None = None) -> Node | None:
        """The outermost match, so a button before its label."""
        return next((node for node in self.tree() if matches(name, node.name)
                     and (not role or node.role == role) and (not state or node.has(state))), None)

    def wait_for(self, name: Name, role: str | None = None, state: str | None = None) -> Node:
        return wait_until(lambda: self.find(name, role, state),
                          lambda: f"{name!r} ({role}, {state}) among {self.names()}")

    def wait_gone(self, name: Name) -> None:
        wait_until(lambda: self.tree() and not self.find(name), f"{name!r} to go")

    def locate(self, name: Name, role: str | None = None) -> tuple[int, int]:
        """The centre of a widget, once it is laid out and takes input."""
        def centre() -> tuple[int, int] | None:
            node = self.find(name, role)
            if not node or not node.has("sensitive"):
                return None
            return node.centre() if node.extents()[2] > 0 else None
        return wait_until(centre, lambda: f"{name!r} to take a tap, among {self.names()}")

    def xdotool(self, *arguments: object) -> None:
        subprocess.run(["xdotool", *map(str, arguments)], env=self.env, check=True)

    def tap(self, name: Name, role: str | None = None) -> None:
        self.xdotool("mousemove", *self.locate(name, role), "click", "--delay", 0, 1)

    def key(self, *keys: str) -> None:
        """By xdotool's names: "Tab", "ctrl+Return"."""
        self.xdotool("key", *keys)

    def type(self, text: str) -> None:
        """As fast as a scanner does. A line feed is the Enter key."""
        self.xdotool("type", "--delay", 1, "--", text.replace("\n", "\r"))

    def shot(self, path: Path | str) -> None:
        """Saves a PNG once the picture rests, or after two seconds if it is an animation."""
        screen = self.folder / "Xvfb_screen0"
        earlier = b""
        for _ in range(10):
            self.names()  # answered only once the program has caught up
            picture = screen.read_bytes()
            if picture == earlier:
                break
            earlier = picture
            time.sleep(0.2)
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(png_of(picture))


class Rig:
    """A scratch folder, a private accessibility bus, and the processes of one test."""

    def __init__(self) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="egate-ui-")
        self.processes: list[subprocess.Popen[str]] = []
        self.kiosks: list[Kiosk] = []
        home = self.folder()
        address = f"unix:path={home}/bus"
        self.env = {name: value for name, value in os.environ.items()
                    if not re.match("DISPLAY|WAYLAND|XDG_|LANG|LC_|NOTIFY_SOCKET", name)} | {
            "HOME": str(home), "XDG_RUNTIME_DIR": str(home), "TMPDIR": str(home),
            "XDG_CACHE_HOME": str(BUILD / "tests/ui/cache"), "LANG": "C.UTF-8",
            "DBUS_SESSION_BUS_ADDRESS": address, "AT_SPI_BUS_ADDRESS": address,
            "GDK_BACKEND": "x11", "GSK_RENDERER": "cairo", "GTK_A11Y": "atspi",
            "GSETTINGS_BACKEND": "memory", "GIO_USE_VFS": "local", "ADW_DISABLE_PORTAL": "1",
            "G_DEBUG": "fatal-warnings", "GDK_DEBUG": "gl-disable", "G_SLICE": "always-malloc",
            "LSAN_OPTIONS": f"suppressions={SOURCE}/tests/ui/leaks.supp:print_suppressions=0",
            # No test may reach a real reader, or a pcscd that it did not start.
            "LIBNFC_AUTO_SCAN": "false", "PCSCLITE_CSOCK_NAME": f"{home}/no-pcscd",
        }
        (home / "bus.conf").write_text(BUS_CONFIG.format(home / "bus"))
        daemon = self.spawn(["dbus-daemon", "--config-file", home / "bus.conf", "--print-address"],
                            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert daemon.stdout and daemon.stdout.readline(), "dbus-daemon did not start"
        self.bus = Gio.DBusConnection.new_for_address_sync(
            address, Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT
            | Gio.DBusConnectionFlags.MESSAGE_BUS_CONNECTION, None, None)
        self.spawn(["/usr/libexec/at-spi2-registryd"], stdout=subprocess.DEVNULL,
                   stderr=subprocess.DEVNULL)
        wait_until(lambda: self.ask_bus("NameHasOwner", "org.a11y.atspi.Registry"), "the registry")

    def folder(self) -> Path:
        """A new, empty one."""
        return Path(tempfile.mkdtemp(dir=self.scratch.name))

    def spawn(self, command: list[Any], **options: Any) -> subprocess.Popen[str]:
        """The process ends with the rig, even if the test is killed."""
        prctl = ctypes.CDLL(None).prctl
        process = subprocess.Popen(command, text=True, stdin=subprocess.DEVNULL,
                                   preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, signal.SIGTERM),
                                   **{"env": self.env} | options)
        self.processes.append(process)
        return process

    def egate(self, *arguments: object) -> str:
        """Runs the command, which must succeed, and returns what it printed."""
        return subprocess.run([BUILD / "app/egate", *map(str, arguments)], env=self.env, text=True,
                              check=True, stdout=subprocess.PIPE).stdout

    def kiosk(self, *arguments: object, size: tuple[int, int] = LANDSCAPE,
              env: dict[str, str] | None = None) -> Kiosk:
        self.kiosks.append(Kiosk(self, [str(argument) for argument in arguments], size, env or {}))
        return self.kiosks[-1]

    def ask_bus(self, method: str, name: str) -> Any:
        return Peer(self.bus, "org.freedesktop.DBus").call(
            "/org/freedesktop/DBus", "org.freedesktop.DBus", method, GLib.Variant("(s)", (name,)))

    def peer_of(self, pid: int) -> Peer | None:
        registry = Peer(self.bus, "org.a11y.atspi.Registry")
        programs = registry.call("/org/a11y/atspi/accessible/root", "org.a11y.atspi.Accessible",
                                 "GetChildren")
        return next((Peer(self.bus, name) for name, _ in programs
                     if self.ask_bus("GetConnectionUnixProcessID", name) == pid), None)

    def __enter__(self) -> Rig:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            for kiosk in reversed(self.kiosks):
                if failure:
                    print(kiosk.errors(), end="", file=sys.stderr)
                else:
                    kiosk.stop()
        finally:
            self.bus.close_sync()
            for process in reversed(self.processes):
                process.terminate()
                process.communicate()
            self.scratch.cleanup()


def main(scope: dict[str, Any]) -> None:
    """Runs the test_ functions, or those named as arguments, each in a new rig, and prints TAP."""
    tests = [name for name in scope if name.startswith("test_") and name in (sys.argv[1:] or [name])]
    print(f"1..{len(tests)}", flush=True)
    failed = False
    for number, name in enumerate(tests, 1):
        try:
            with Rig() as rig:
                scope[name](rig)
            print(f"ok {number} {name}", flush=True)
        except Exception:
            traceback.print_exc()
            print(f"not ok {number} {name}", flush=True)
            failed = True
    sys.exit(failed)
