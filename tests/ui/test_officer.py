"""The officer's console: against two real lanes, and against scripted ones for what is rare."""

import json
import os
import re
import subprocess
import time

from lanes import Lane
from rig import BUILD, PORTRAIT, main, wait_until
from scripted_lane import ScriptedLane, document_of

LONGER_THAN_THE_GUARD = 1.3  # seconds


class Gate(Lane):
    """A real lane without a screen, with a specimen on its reader."""

    def __init__(self, rig, name, specimen):
        super().__init__(rig, "gate", specimen)
        self.socket = self.folder / "control"
        self.config = self.configure(lane={"name": name, "scanner": "scanner"},
                                     timeouts={"result": 2})
        os.mkfifo(self.folder / "scanner")
        self.lay()
        self.start()

    def start(self):
        self.process = self.rig.spawn([BUILD / "app/egate", "lane", "--config", self.config],
                                      stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def scan(self):
        (self.folder / "scanner").write_text(self.mrz)

    def decisions(self):
        entries = json.loads(self.rig.egate("journal", "export", "--config", self.config))
        return [entry for entry in entries["entries"] if entry["event"] == "decision"]


def button(console, name):
    return console.wait_for(name, "button", "sensitive")


def shows(console, text):
    return any(text in name for name in console.names())


def test_two_real_lanes(rig):
    north, south = Gate(rig, "North", "visitor"), Gate(rig, "South", "forged-stamp")
    stamps = north.stamps(), south.stamps()
    console = rig.kiosk("--officer", north.socket, south.socket)
    console.wait_for("North: Free")
    console.wait_for("South: Free")

    # The console turns to the first who needs it, and stays there when a second comes.
    north.scan()
    console.wait_for("North: Is this the person at the lane?", state="focused")
    south.scan()
    console.wait_for("2 travellers are waiting for you")
    assert {"ERIKSSON", "Portrait", "Signature", "Chip’s authenticity: Passed", "10 days",
            "Visa 1 · Atlantis: Authentic", "South: Referred to you"} <= set(console.names())
    assert not shows(console, "HADDAD") and north.stamps() == stamps[0]

    # A decision on one lane leaves the other alone.
    console.tap("Admit", "button")
    console.wait_for("South: The document failed a check")
    wait_until(lambda: north.stamps() == stamps[0] + 1, "the stamp")
    assert [decision["result"] for decision in north.decisions()] == ["admitted"]
    assert south.decisions() == [] and not shows(console, "ERIKSSON")

    # An override is asked twice, is journalled as one, and writes nothing.
    assert "forged" in console.wait_for("Entry and exit stamps: Failed").description
    assert not console.find("Admit", "button")
    console.tap("Override…", "button")
    button(console, "Admit without a stamp")
    assert south.decisions() == []
    console.tap("Admit without a stamp", "button")
    console.wait_for("South: Nobody is at this lane")
    (override,) = south.decisions()
    assert override["result"] == "admitted" and "override" in override["detail"].lower()
    assert south.stamps() == stamps[1] and not shows(console, "HADDAD")

    # Out of service with the cause, and back by itself.
    (south.folder / "trust").rename(south.folder / "away")
    console.wait_for("South: Out of service")
    assert "trust" in console.wait_for("South: The trust store is missing or out of date").description
    (south.folder / "away").rename(south.folder / "trust")
    console.wait_for("South: Free")

    # A lane that goes takes its traveller's data along, and is found again.
    south.scan()
    console.wait_for("HADDAD")
    south.process.kill()
    console.wait_for("South: The lane cannot be reached")
    assert not shows(console, "HADDAD") and not console.find("Refuse", "button")
    south.start()
    console.wait_for("South: Free")
    south.scan()
    button(console, "Refuse")
    console.key("ctrl+BackSpace")
    wait_until(lambda: south.decisions()[-1]["result"] == "refused", "the refusal")


def test_nothing_stray_admits_the_next_traveller(rig):
    lane = ScriptedLane(rig, "Gate")
    console = rig.kiosk("--officer", lane.path)

    def next_traveller(surname, **members):
        lane.ask(surname, {"report": {"verdict": "valid", "document": {"surname": surname}}},
                 **members)
        console.wait_for(f"Gate · {surname}")

    # A finger that goes on tapping.
    next_traveller("FIRST")
    console.xdotool("mousemove", *console.locate("Admit", "button"))
    tapping = rig.spawn(["xdotool", "click", "--repeat", "9999", "--delay", "50", "1"],
                        env=console.env)
    wait_until(lambda: lane.decisions, "a decision")
    next_traveller("SECOND")
    time.sleep(LONGER_THAN_THE_GUARD)
    tapping.terminate()
    tapping.wait()
    console.xdotool("mouseup", 1)
    button(console, "Admit")
    assert set(lane.decisions) == {("FIRST", True)}

    # Keys that stay down.
    lane.decisions.clear()
    console.xdotool("keydown", "ctrl+Return")
    wait_until(lambda: lane.decisions, "a decision")
    next_traveller("THIRD")
    button(console, "Admit")
    time.sleep(0.3)
    console.xdotool("keyup", "ctrl+Return")
    assert lane.decisions == [("SECOND", True)]

    # A button that had the focus, and an override that was half confirmed.
    lane.decisions.clear()
    next_traveller("FOURTH", state="referral", override=True)
    button(console, "Override…")
    console.key("ctrl+Return")
    console.wait_for("Cancel", state="focused")
    button(console, "Admit without a stamp")
    console.key("ctrl+Return", "shift+Tab")
    console.wait_for("Admit without a stamp", state="focused")
    next_traveller("FIFTH", state="referral", override=True)
    button(console, "Override…")
    console.type("P<UTO ERIKSSON\n")
    console.key("ctrl+Return")
    console.wait_for("Cancel", state="focused")
    console.key("Escape")
    button(console, "Refuse")
    console.key("ctrl+BackSpace")
    assert wait_until(lambda: lane.decisions, "a decision") == [("FIFTH", False)]


def test_keyboard_languages_and_odd_reports(rig):
    first, second = ScriptedLane(rig, "<b>One</b>"), ScriptedLane(rig, "Two")
    console = rig.kiosk("--officer", first.path, second.path, size=PORTRAIT)
    second.ask("a", document_of(rig, "visitor"))
    button(console, "Admit")

    # Tab passes each list in one step, and the arrows walk it.
    console.wait_for("Two: Is this the person at the lane?", state="focused")
    for key, name in (("Tab", "ERIKSSON, ANNA MARIA"), ("Tab", "Page and chip agree: Passed"),
                      ("Down", "Check digits: Passed"), ("Tab", "10 days"), ("Tab", "Refuse"),
                      ("Tab", "Admit")):
        console.key(key)
        console.wait_for(name, state="focused")
    console.key("Return")
    assert wait_until(lambda: second.decisions, "a decision") == [("a", True)]
    second.send({"type": "error", "message": "Too late."})
    assert console.wait_for("The decision was not taken").description == "Too late."

    # Markup stays text, and what is not understood is never a pass.
    first.ask("b", {"face": "R0lGODlh", "signature": "iVBORw0KGgoAAAA=", "report": {
        "verdict": "fine", "document": {"surname": "<i>A&B</i>\u202eC", "birth_date": 1974,
                                        "given_names": "W" * 5000, "expiry_date": "2032-04",
                                        "nationality": "FRA"},
        "checks": [{"id": "newer_check", "result": "ok"}, 7], "visas": [{}, None], "notes": [1, "n"],
        "admission": [], "travel_records": "none", "personal_details": {"other_names": ["X", {}]},
    }}, "referral", override=True, warnings=["Renew it."])
    console.wait_for("<b>One</b>: Referred to you: Needs attention soon")
    console.key("ctrl+n")
    console.wait_for("<b>One</b>: The document is not proven genuine")
    assert {"<i>A&B</i> C", "W" * 600 + "…", "2032-04", "X", "newer_check: Undetermined",
            "No portrait from the chip"} <= set(console.names())

    # Another language keeps the lane in view.
    console.key("alt+2")
    console.wait_for("ERIKSSON")
    console.tap("Deutsch")
    console.wait_for("Echtheit des Chips: Bestanden")
    second.show("welcome")
    console.wait_gone(re.compile("ERIKSSON|L898902C3"))
    console.wait_for("Frankreich")
    first.show("pass", crossing="b", override=True)
    console.wait_for("<b>One</b>: Ausnahmsweise zugelassen")


main(globals())
