#!/usr/bin/python3
"""A client of a lane's control socket, in any of its roles.

    client.py SOCKET door               prints OPEN when a traveller may pass
    client.py SOCKET airline            prints each passenger's SSR DOCS line
    client.py SOCKET officer            asks you about each traveller
    client.py SOCKET matcher COMMAND... gives COMMAND each face as a PNG on its standard
                                        input; exit status 0 confirms the bearer
"""

import base64
import json
import queue
import socket
import subprocess
import sys
import threading
import time
from typing import Any

Message = dict[str, Any]
SILENCE = 15  # seconds; the lane repeats its state every 5


def send(lane: socket.socket, **message: object) -> None:
    lane.sendall(json.dumps(message).encode() + b"\n")


def listen(lane: socket.socket, inbox: "queue.Queue[Message | None]") -> None:
    """Reads all the time, since the lane drops a client that does not."""
    try:
        for line in lane.makefile("rb"):
            inbox.put(json.loads(line))
    except OSError as error:
        print(error, file=sys.stderr)
    finally:
        inbox.put(None)


def ask_officer(state: Message, report: Message) -> bool:
    holder = report.get("document") or {}
    print(holder.get("surname", "?"), holder.get("given_names", ""), f"({report['verdict']})")
    print(state["reason"] or "Is the bearer the holder?")
    question = "Admit against the checks, with no stamp?" if state["override"] else "Admit?"
    return input(f"{question} [y/N] ").strip().lower() in ("y", "yes")


def serve(lane: socket.socket, command: list[str]) -> None:
    inbox: "queue.Queue[Message | None]" = queue.Queue()
    threading.Thread(target=listen, args=(lane, inbox), daemon=True).start()
    unanswered: Message = {}  # the officer's latest document
    while message := inbox.get():
        kind, crossing = message["type"], message.get("crossing")
        if kind == "welcome":
            print(f"Connected to {message['lane']}.", flush=True)
        elif kind == "error":
            print(message["message"], file=sys.stderr)
        elif kind == "open":
            # An order that was held up on its way must not let the next traveller through.
            in_time = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()) <= message["until"]
            print("OPEN" if in_time else "TOO LATE", flush=True)
        elif kind == "passenger":
            print(message["ssr_docs"], flush=True)
        elif kind == "face":
            face = base64.b64decode(message["face"])
            same = subprocess.run(command, input=face, check=False).returncode == 0
            send(lane, type="match", crossing=crossing, match=same)
        elif kind == "document":
            unanswered = message
        elif message.get("awaits_decision") and crossing == unanswered.get("crossing"):
            admit = ask_officer(message, unanswered["report"])
            send(lane, type="decision", crossing=crossing, admit=admit)
            unanswered = {}


def main(arguments: list[str]) -> str:
    if len(arguments) < 2 or (arguments[1] == "matcher") != (len(arguments) > 2):
        return __doc__
    with socket.socket(socket.AF_UNIX) as lane:
        lane.settimeout(SILENCE)
        try:
            lane.connect(arguments[0])
            send(lane, type="hello", version=1, role=arguments[1])
            serve(lane, arguments[2:])
        except OSError as error:
            return f"{error}. Check that the lane runs, and that you may open {arguments[0]}."
        except (EOFError, KeyboardInterrupt):
            return "Stopped."
    return "The connection has ended."


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
