"""What a screen reader sees of one program, asked over D-Bus and never cached."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from gi.repository import Gio, GLib

ROOT = "/org/a11y/atspi/accessible/root"
ACCESSIBLE = "org.a11y.atspi.Accessible"
PROPERTIES = "org.freedesktop.DBus.Properties"
STATES = {"checked": 4, "focusable": 11, "focused": 12, "pressed": 20, "sensitive": 24}
WINDOW_COORDINATES = 1
TIMEOUT_MS = 60_000
DIRECTION_MARKS = re.compile("[\u200e\u200f\u2066-\u2069]")


class Peer:
    """One program on the accessibility bus. A call to a widget that has gone raises GLib.Error."""

    def __init__(self, bus: Gio.DBusConnection, name: str) -> None:
        self.bus = bus
        self.name = name

    def call(self, path: str, interface: str, method: str, arguments: Any = None) -> Any:
        reply = self.bus.call_sync(self.name, path, interface, method, arguments, None,
                                   Gio.DBusCallFlags.NONE, TIMEOUT_MS, None)
        return reply.unpack()[0]

    def call_all(self, paths: list[str], interface: str, method: str,
                 arguments: Any = None) -> list[GLib.Variant]:
        """Sends every call before it waits for an answer."""
        results: dict[str, Gio.AsyncResult] = {}
        for path in paths:
            self.bus.call(self.name, path, interface, method, arguments, None,
                          Gio.DBusCallFlags.NONE, TIMEOUT_MS, None,
                          lambda _, result, key: results.update({key: result}), path)
        while len(results) < len(paths):
            GLib.MainContext.default().iteration(True)
        return [self.bus.call_finish(results[path]).get_child_value(0) for path in paths]

    def tree(self) -> list[Node]:
        """Every visible widget, outermost first."""
        nodes: list[Node] = []
        level = [Node(self, ROOT, None)]
        while level:
            lists = self.call_all([node.path for node in level], ACCESSIBLE, "GetChildren")
            level = [Node(self, children.get_child_value(i).get_child_value(1).get_string(), parent)
                     for parent, children in zip(level, lists) for i in range(children.n_children())]
            nodes += level
        names = self.call_all([node.path for node in nodes], PROPERTIES, "Get",
                              GLib.Variant("(ss)", (ACCESSIBLE, "Name")))
        for node, name in zip(nodes, names):
            node.name = DIRECTION_MARKS.sub("", name.get_variant().get_string())
        return nodes


@dataclass
class Node:
    peer: Peer = field(repr=False)
    path: str = field(repr=False)
    parent: Node | None = field(repr=False)
    name: str = ""

    @property
    def role(self) -> str:
        return str(self.peer.call(self.path, ACCESSIBLE, "GetRoleName"))

    @property
    def description(self) -> str:
        return str(self.peer.call(self.path, PROPERTIES, "Get",
                                  GLib.Variant("(ss)", (ACCESSIBLE, "Description"))))

    def has(self, state: str) -> bool:
        return bool(self.peer.call(self.path, ACCESSIBLE, "GetState")[0] >> STATES[state] & 1)

    def extents(self) -> tuple[int, int, int, int]:
        """GTK gives the corner in the window's pixels, but the size in the widget's own."""
        x, y, width, height = self.peer.call(self.path, "org.a11y.atspi.Component", "GetExtents",
                                             GLib.Variant("(u)", (WINDOW_COORDINATES,)))
        return x, y, width, height

    def centre(self) -> tuple[int, int]:
        """In the window's pixels. The frame fills the window, so it tells the stage's scale."""
        chain: list[Node] = [self]
        while chain[0].parent and chain[0].parent.parent:
            chain.insert(0, chain[0].parent)
        frame = next((node for node in chain if node.parent and node.parent.name == "EgStage"), None)
        scale = chain[0].extents()[2] / max(frame.extents()[2], 1) if frame else 1
        x, y, width, height = self.extents()
        return round(x + width * scale / 2), round(y + height * scale / 2)
