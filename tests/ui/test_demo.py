"""The demo, as a visitor of a stand meets it."""

import re

from lanes import Lane
from rig import DEADLINE, PORTRAIT, main


def test_two_taps_give_a_stamped_passport(rig):
    kiosk = rig.kiosk("--demo")
    kiosk.tap("Cross a border in seconds")  # anywhere will do
    kiosk.wait_for("Choose a passport")
    assert "Demonstration: specimens on a simulated chip" in kiosk.names()
    assert not kiosk.wait_for("Your own passport", "button").has("sensitive")
    kiosk.tap("The visitor")

    kiosk.wait_for("Genuine, and stamped", "heading", "focused")
    names = kiosk.names()
    assert {"ERIKSSON", "Portrait", "Signature", "Visa", "Authentic", "New stamp"} <= set(names)
    assert (names.count("Entry"), names.count("Exit")) == (3, 2)
    assert kiosk.wait_for("Chip’s authenticity").description == "Passed"

    kiosk.tap("How it works")
    assert kiosk.wait_for("Stamp").description == "Passed"
    assert "Specimen CSCA" in kiosk.names() and kiosk.find(re.compile(r"^Commands: \d\d"))

    # A change of language keeps the page and its tab.
    kiosk.tap("Deutsch")
    kiosk.wait_gone("How it works")
    kiosk.wait_for("Specimen CSCA")
    kiosk.tap("English")

    kiosk.tap("Try another")
    kiosk.tap("Swapped face")
    kiosk.wait_for("Stopped: it is not valid")
    assert {"Integrity of the data · Failed", "As it was issued"} <= set(kiosk.names())
    assert "ERIKSSON" not in kiosk.names()
    kiosk.tap("Checks")
    kiosk.wait_for("Chain of trust · Passed")

    kiosk.tap("Try another")
    kiosk.tap("Pulled away")
    kiosk.wait_for("Pulled away too early")
    kiosk.key("ctrl+q")
    assert kiosk.process.wait(DEADLINE) == 0
    assert all(line.startswith("egate-Message: ") for line in kiosk.errors().splitlines())


def test_a_visitors_own_passport_is_only_read(rig):
    lane = Lane(rig, "demo")
    kiosk = lane.open(PORTRAIT, terminal={"folder": "terminal"})
    stamps = lane.stamps()
    kiosk.tap("Touch to start")
    kiosk.tap("Your own passport")
    kiosk.tap("Back")
    kiosk.tap("Your own passport")
    kiosk.wait_for("Your passport is only read, and nothing is kept")
    kiosk.type(f"{lane.document['number']}\n{lane.digits('birth_date')}\n"
               f"{lane.digits('expiry_date')}\n")
    kiosk.wait_for("Put your passport on the reader")
    lane.lay()
    kiosk.wait_for("Genuine and valid")
    assert "ERIKSSON" in kiosk.names() and lane.stamps() == stamps
    lane.take()

    kiosk.tap("Try another")
    kiosk.tap("Forged stamp")
    kiosk.wait_for("Not authentic")
    assert "New stamp" not in kiosk.names()
    kiosk.key("Escape")
    kiosk.wait_for("Touch to start")


main(globals())
