"""A gate, as a traveller meets it."""

import os
import re

from lanes import Lane
from rig import PORTRAIT, main


def test_a_scanned_passport_passes(rig):
    lane = Lane(rig, "gate")
    kiosk = lane.open(lane={"name": "North"}, control={"door": os.getuid()})
    officer, door, stamps = lane.client("officer"), lane.client("door"), lane.stamps()
    kiosk.wait_for("Scan your passport", "heading", "focused")
    assert "Passport control · North" in kiosk.names()

    # The reader is lost, and comes back. Why is not the traveller's business.
    lane.slot.parent.rmdir()
    kiosk.wait_for("Out of service")
    assert not kiosk.find(re.compile("reader"))
    lane.slot.parent.mkdir()
    kiosk.wait_for("Scan your passport")

    kiosk.type("X7" * 44)
    kiosk.wait_for("Please scan it again")
    # The scanner's line ends must not press the button that has the focus.
    kiosk.key("Tab", "Tab")
    kiosk.wait_for("Cancel", "button", "focused")
    kiosk.type(lane.mrz)
    kiosk.wait_for("Put your passport on the reader", state="focused")

    lane.lay(lane.restless_chip())
    kiosk.wait_for("Put your passport back")
    lane.lay()
    kiosk.wait_for("Look straight ahead")
    assert lane.stamps() == stamps and not kiosk.find(re.compile("ERIKSSON"))

    officer.decide("bearer_check", True)
    kiosk.wait_for("Please go through")
    door.expect(type="open")
    assert lane.stamps() == stamps + 1


def test_a_typed_forgery_is_referred(rig):
    lane = Lane(rig, "gate", "changed-name")
    kiosk = lane.open(PORTRAIT)
    officer, number = lane.client("officer"), lane.document["number"]
    lane.lay()
    kiosk.tap("Type the details")
    kiosk.tap("Next")
    kiosk.wait_for("Type the number first.")
    for key in (number[0], "7", "Erase", "Q"):
        kiosk.tap(key, "button")
    kiosk.wait_for(number[0] + "Q")
    kiosk.key("BackSpace")
    kiosk.type(number[1:].lower() + "\n31021980\n")
    kiosk.wait_for("Check the day, month and year.")
    kiosk.key(*["BackSpace"] * 8)
    kiosk.type(lane.digits("birth_date") + "\n01012031\n")

    # What was typed is still there, to be mended.
    kiosk.wait_for("The details do not match")
    kiosk.tap("Type the details")
    kiosk.wait_for(number)
    kiosk.key("Return", "Return")
    kiosk.wait_for("01.01.2031")
    kiosk.key(*["BackSpace"] * 8)
    kiosk.type(lane.digits("expiry_date"))
    kiosk.tap("Next")

    kiosk.wait_for("Please see an officer")
    assert officer.expect(state="referral")["reason"]
    # No key takes a referral away, ends the lane or opens GTK's inspector.
    kiosk.key("Escape", "ctrl+q", "ctrl+shift+i", "ctrl+shift+d")
    languages = {"English", "Français", "Español", "Deutsch", "Русский", "العربية", "中文"}
    assert set(kiosk.names()) - languages == {
        "egate", "Passport control", "Please see an officer", "Take your passport with you.",
        "High contrast and large text", "Aa"}


main(globals())
