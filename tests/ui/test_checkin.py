"""A check-in kiosk, as a passenger meets it."""

import os
import re

from lanes import Lane
from rig import main, wait_until

LARGEST_REGION = 1 << 30  # a sanitizer reserves terabytes


def memory_holds(pid, text):
    """None unless we may look: the kiosk lets only a privileged process in."""
    try:
        with open(f"/proc/{pid}/maps") as maps, open(f"/proc/{pid}/mem", "rb", 0) as memory:
            regions = maps.readlines()
            if any("libasan" in region or "libtsan" in region for region in regions):
                return None  # their allocators do not wipe
            for region in regions:
                start, end = (int(address, 16) for address in region.split()[0].split("-"))
                if region.split()[1] == "rw-p" and end - start < LARGEST_REGION:
                    if text.encode() in os.pread(memory.fileno(), end - start, start):
                        return True
    except PermissionError:
        return None
    return False


def test_a_passenger_confirms_and_leaves_nothing(rig):
    lane = Lane(rig, "checkin")
    kiosk = lane.open(checkin={"expiry_warning": 120}, control={"airline": os.getuid()})
    airline, stamps, pid = lane.client("airline"), lane.stamps(), kiosk.process.pid
    lane.lay()
    kiosk.tap("Type the details")
    kiosk.wait_for("Passport number")
    kiosk.type(lane.mrz)  # a scan is taken in the middle of the form
    kiosk.wait_for("Are these your details?", state="focused")
    assert {"ERIKSSON", "ANNA MARIA", "L898902C3", "12 Aug 1974", "Utopia", "Portrait",
            "Signature"} <= set(kiosk.names())
    assert kiosk.find(re.compile("^Your passport expires soon"))
    can_look = memory_holds(pid, "12 Aug 1974")
    assert can_look is not False

    kiosk.tap("Yes, that is right")
    kiosk.wait_for("Thank you. Have a good flight")
    assert "ERIKSSON" in str(airline.expect(type="passenger"))
    assert "ERIKSSON" not in kiosk.names() and lane.stamps() == stamps

    kiosk.type(lane.mrz)
    kiosk.tap("No, something is wrong")
    kiosk.wait_for("Please go to the desk")
    lane.take()
    kiosk.tap("Done")
    kiosk.wait_for("Scan your passport")
    if can_look:
        for text in ("12 Aug 1974", "ERIKSSON", "L898902C3"):
            wait_until(lambda: not memory_holds(pid, text), f"{text} to leave memory")
    else:
        print("# The kiosk's memory cannot be searched here.")


def test_time_runs_out_with_a_warning(rig):
    lane = Lane(rig, "checkin", "id-card")
    kiosk = lane.open(timeouts={"idle": 600, "warning": 598, "extensions": 1})
    lane.lay()
    kiosk.tap("Type the details")
    kiosk.tap("I have an ID card")
    kiosk.wait_for("Card access number", state="focused")
    kiosk.type("123456\n")
    kiosk.wait_for("Identity card · Utopia")
    assert not kiosk.find(re.compile("^Your passport expires soon"))

    kiosk.wait_for("I need more time", "button", "focused")
    assert kiosk.find(re.compile(r"^Seconds left: \d+$"))
    kiosk.key("Return")
    # The one extension is spent, so the next warning offers none.
    kiosk.wait_for("Are you still there?", "heading", "focused")
    assert "I need more time" not in kiosk.names()
    kiosk.key("Escape")
    kiosk.wait_for("Scan your passport")
    assert not {"LIN", "Are you still there?"} & set(kiosk.names())


main(globals())
