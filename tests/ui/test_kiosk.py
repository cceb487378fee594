"""What all profiles share: the call, the operator's look, languages and high contrast."""

import struct
import subprocess

from lanes import Lane
from rig import BUILD, SOURCE, main, wait_until

EASY_READING = "High contrast and large text"


def colour_at(kiosk, x, y):
    xwd = (kiosk.folder / "Xvfb_screen0").read_bytes()
    header = struct.unpack(">25I", xwd[:100])
    at = header[0] + 12 * header[19] + y * header[12] + 4 * x
    return "#" + xwd[at:at + 3][::-1].hex()


def test_a_wrong_call_is_explained(rig):
    folder = rig.folder()
    (folder / "gate.conf").write_text("[lane]\nprofile = gate\n")
    (folder / "none.conf").write_text("[lane]\nname = 3\n")
    (folder / "colour.conf").write_text("[screen]\n\naccent = bluish\n")
    for arguments, message in (
            (["--dmeo"], "See egate-kiosk --help"),
            (["gate.conf"], "Put --config before"),
            (["--officer"], "needs the control socket"),
            (["--officer", "--demo", "socket"], "not both"),
            (["--demo", "--config", "gate.conf"], "is for a gate lane"),
            (["--config", "none.conf"], "Set profile in [lane]"),
            (["--config", "missing.conf"], "missing.conf"),
            (["--demo", "--config", "colour.conf"], "colour.conf:3"),
            (["--demo"], "There is no display")):
        call = subprocess.run([BUILD / "ui/egate-kiosk", *arguments], env=rig.env, cwd=folder,
                              capture_output=True, text=True)
        assert call.returncode == 2 and message in call.stderr, (arguments, call.stderr)


def test_choices_last_for_one_traveller(rig):
    lane = Lane(rig, "checkin")
    kiosk = lane.open(screen={"languages": "en ar zh", "background": "#123456",
                              "logo": SOURCE / "assets/org.egate.Kiosk.svg"})
    start = kiosk.locate("Scan your passport")[0]
    assert "Logo" in kiosk.names() and "Deutsch" not in kiosk.names()
    wait_until(lambda: colour_at(kiosk, 500, 4) == "#123456", "the operator's colour")

    kiosk.tap("Type the details")
    kiosk.wait_for("Passport number")
    kiosk.type("AB12")
    kiosk.tap(EASY_READING)
    wait_until(lambda: colour_at(kiosk, 500, 4) == "#000000", "high contrast")
    kiosk.tap("中文")
    kiosk.wait_for("护照号码")
    assert "AB12" in kiosk.names()

    kiosk.key("Escape")
    kiosk.wait_for("Scan your passport")
    wait_until(lambda: colour_at(kiosk, 500, 4) == "#123456", "the ordinary look")
    kiosk.tap("العربية")
    kiosk.wait_gone("Scan your passport")
    heading = wait_until(lambda: next((node for node in kiosk.tree()
                                       if node.role == "heading" and node.extents()[2]), None), "a page")
    assert heading.centre()[0] < 512 < start

    kiosk.stop()
    lane.configure(screen={"logo": lane.folder / "mrz.txt"})
    kiosk.start()
    assert kiosk.process.wait() == 2 and "The logo cannot be shown" in kiosk.errors()


main(globals())
