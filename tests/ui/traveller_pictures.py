"""Walks through every screen that a traveller can see, and names each when it is up."""

import gettext
import os
import re
import select
import subprocess
import threading
import time
import tty
from collections.abc import Callable, Iterator

from lanes import Lane
from rig import BUILD, Kiosk, Rig

Size = tuple[int, int]
Scenes = Iterator[tuple[str, Kiosk]]
LANGUAGES = ["en", "fr", "es", "de", "ru", "ar", "zh"]
EASY_READING = "High contrast and large text"


class SlowReader:
    """A simulated PN532 behind a slow line, so that a read lasts long enough for a picture."""

    def __init__(self, lane: Lane) -> None:
        self.server = server = lane.rig.spawn([BUILD / "app/egate", "chip", lane.chip, "--pn532"],
                                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert server.stdout
        far = os.open(server.stdout.readline().strip(), os.O_RDWR | os.O_NOCTTY)
        near, port = os.openpty()
        tty.setraw(port)
        self.reader = f"nfc:pn532_uart:{os.ttyname(port)}"
        os.close(port)  # egate refuses a port that another program holds
        self.pause = 0.0
        threading.Thread(target=self.relay, args=(near, far), daemon=True).start()

    def relay(self, near: int, far: int) -> None:
        while True:
            source = select.select([near, far], [], [])[0][0]
            time.sleep(self.pause)
            try:
                os.write(near if source == far else far, os.read(source, 4096))
            except OSError:
                if self.server.poll() is not None:
                    return
                time.sleep(0.01)  # nobody has the port open


class Tour:
    def __init__(self, rig: Rig, language: str, size: Size, easy_reading: bool = False) -> None:
        self.rig = rig
        self.size = size
        self.easy_reading = easy_reading
        self.screen: dict[str, object] = {"languages": " ".join(dict.fromkeys([language, *LANGUAGES]))}
        self.say: Callable[[str], str] = gettext.translation(
            "egate", BUILD / "assets/po", [language], fallback=True).gettext

    def open(self, lane: Lane, /, **settings: dict[str, object]) -> None:
        self.kiosk = lane.open(self.size, screen=self.screen, **settings)

    def at(self, name: str, text: str) -> tuple[str, Kiosk]:
        self.kiosk.wait_for(self.say(text))
        if self.easy_reading and not self.kiosk.find(self.say(EASY_READING), state="pressed"):
            self.tap(EASY_READING)
        return name, self.kiosk

    def tap(self, text: str) -> None:
        self.kiosk.tap(self.say(text))

    def key_form(self, lane: Lane) -> Scenes:
        self.tap("Type the details")
        self.kiosk.wait_for(self.say("Passport number"))
        self.kiosk.type("L8989")
        yield self.at("key-number", "Passport number")
        self.tap("I have an ID card")
        yield self.at("key-can", "Card access number")
        self.tap("I have a passport")
        self.kiosk.wait_for(self.say("Passport number"))
        self.kiosk.type("\n3102\n")
        yield self.at("key-birth", "Check the day, month and year.")
        self.kiosk.key(*["BackSpace"] * 4)
        self.kiosk.type(lane.digits("birth_date") + "\n" + lane.digits("expiry_date"))
        yield self.at("key-expiry", "Date of expiry")
        self.tap("Next")

    def gate(self) -> Scenes:
        lane = Lane(self.rig, "gate")
        self.open(lane, lane={"name": "12"})
        officer = lane.client("officer")
        yield self.at("gate-welcome", "Scan your passport")
        self.kiosk.type("X7" * 44)
        yield self.at("gate-scan-again", "Please scan it again")
        yield from self.key_form(lane)
        yield self.at("gate-place", "Put your passport on the reader")
        lane.lay()
        yield self.at("gate-wrong-key", "The details do not match")
        lane.lay(lane.restless_chip())
        self.kiosk.type(lane.mrz)
        yield self.at("gate-moved", "Put your passport back")
        lane.lay()
        yield self.at("gate-bearer", "Look straight ahead")
        officer.decide("bearer_check", False)
        yield self.at("gate-referral", "Please see an officer")
        lane.take()
        lane.slot.parent.rmdir()
        self.kiosk.key("Escape")
        yield self.at("gate-closed", "Out of service")
        self.kiosk.stop()

    def crossing(self) -> Scenes:
        lane = Lane(self.rig, "gate")
        line = SlowReader(lane)
        self.open(lane, lane={"name": "12", "reader": line.reader}, timeouts={"health": 600})
        officer = lane.client("officer")
        self.at("", "Scan your passport")
        line.pause = 0.02
        self.kiosk.type(lane.mrz)
        self.kiosk.wait_for(self.say("Reading the chip"))
        time.sleep(1)
        yield self.at("gate-reading", "Hold the passport still")
        line.pause = 0
        self.kiosk.wait_for(self.say("Look straight ahead"))
        line.pause = 0.2
        officer.decide("bearer_check", True)
        self.kiosk.wait_for(self.say("Almost done"))
        time.sleep(0.5)
        yield "gate-stamping", self.kiosk
        line.pause = 0
        yield self.at("gate-pass", "Please go through")
        self.kiosk.stop()

    def checkin(self) -> Scenes:
        lane = Lane(self.rig, "checkin", "old-bac", days_old=330)  # it has ten weeks to run
        self.screen |= {"accent": "#00747a", "background": "#06343a"}
        self.open(lane, timeouts={"chip": 1, "warning": 590})
        yield self.at("checkin-welcome", "Scan your passport")
        self.kiosk.type(lane.mrz)
        yield self.at("checkin-no-chip", "Lay your passport flat on the reader")
        lane.lay()
        yield self.at("checkin-details", "Are these your details?")
        yield self.at("checkin-time-out", "Are you still there?")
        self.tap("Yes, that is right")
        yield self.at("checkin-pass", "Thank you. Have a good flight")
        self.kiosk.type(lane.mrz)
        self.tap("No, something is wrong")
        yield self.at("checkin-desk", "Please go to the desk")
        lane.take()
        lane.slot.parent.rmdir()
        self.tap("Done")
        yield self.at("checkin-closed", "Out of service")
        self.kiosk.stop()

    def demo(self) -> Scenes:
        lane = Lane(self.rig, "demo", "ordinary")
        self.open(lane, trust={"paths": ""})
        yield self.at("demo-attract", "Touch to start")
        self.tap("Touch to start")
        yield self.at("demo-tray", "Choose a passport")
        self.tap("The visitor")
        self.kiosk.wait_for(re.compile(re.escape(self.say("Commands: %u")).replace("%u", r"\d\d")))
        yield "demo-live", self.kiosk
        self.kiosk.wait_for(self.say("New stamp"))
        time.sleep(1)  # the stamp lands
        yield self.at("demo-result", "New stamp")
        self.tap("How it works")
        yield self.at("demo-workings", "Issuing State")
        for name, title in (("ordinary", "Ordinary passport"), ("forged-stamp", "Forged stamp"),
                            ("unknown-issuer", "Unknown issuer"), ("pulled-away", "Pulled away"),
                            ("swapped-face", "Swapped face")):
            self.tap("Try another")
            self.tap(title)
            yield self.at(f"demo-{name}", "Try another")
        self.tap("Checks")
        yield self.at("demo-checks", "Try another")
        self.tap("How it works")
        yield self.at("demo-broken-chain", "Issuing State")
        lane.lay()
        self.kiosk.type(lane.mrz)
        yield self.at("demo-own", "Stopped: it cannot be proved")
        self.kiosk.stop()
