"""Writes a man page or the bash completion from a program's own --help, so that they agree.

Usage: manual.py page|completion PROGRAM FRAME OUTPUT
In the file FRAME, @HELP@ and @VERSION@ are replaced.
"""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

COMMAND = re.compile(r"^  (\S+(?: \S+)?)  ", re.MULTILINE)
OPTION = re.compile(r"^  (?:-\w, )?(--[\w-]+)(?:=(\S+))? +(.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Option:
    name: str
    value: str
    text: str


@dataclass(frozen=True)
class Command:
    name: str
    usage: str
    summary: str
    options: list[Option]
    details: list[str]


def ask(program: str, *words: str) -> str:
    return subprocess.run([program, *words], stdout=subprocess.PIPE, encoding="utf-8",
                          check=True).stdout


def command_of(program: str, name: str) -> Command:
    text = ask(program, *name.split(), "--help")
    usage, summary, *rest = text.strip().split("\n\n")
    options = [Option(*found) for part in rest if "ptions:\n" in part
               for found in OPTION.findall(part)]
    if not options:
        sys.exit(f"manual.py: the help of '{program} {name}' lists no options")
    return Command(name, usage.removeprefix("Usage:").strip().replace("…", "..."), summary, options,
                   [part for part in rest if "ptions:\n" not in part])


def commands_of(program: str) -> list[Command]:
    """A program without commands counts as one with no name."""
    listed = ask(program, "--help").partition("Commands:\n")[2].partition("\n\n")[0]
    return [command_of(program, name) for name in COMMAND.findall(listed) or [""]]


def roff(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-")
    text = re.sub(r"`([^`]*)`", r"\\fB\1\\fR", text)
    text = re.sub(r"[^\x00-\x7f]", lambda found: rf"\[u{ord(found[0]):04X}]", text)
    return re.sub(r"^([.'])", r"\\&\1", text, flags=re.MULTILINE)


def page(commands: list[Command]) -> str:
    lines = []
    for command in commands:
        if command.name:
            lines += [f".SS {roff(command.usage)}", roff(command.summary)]
        for option in command.options:
            value = rf" \fI{roff(option.value)}\fR" if option.value else ""
            if option.name != "--help" or not command.name:
                lines += [".TP", rf"\fB{roff(option.name)}\fR{value}", roff(option.text)]
        for paragraph in command.details:
            lines += [".PP", roff(paragraph)]
    return "\n".join(lines)


def completion(commands: list[Command]) -> str:
    """Rows of a bash table. An option that takes a value ends with = and the value's name."""
    rows = []
    for command in commands:
        words = (f"{o.name}={o.value}" if o.value else o.name for o in command.options)
        rows.append(f"        ['{command.name or '-'}']='{' '.join(words)}'")
    return "\n".join(rows)


def main() -> None:
    kind, program, frame, output = sys.argv[1:]
    program = str(Path(program).resolve())
    body = {"page": page, "completion": completion}[kind](commands_of(program))
    text = Path(frame).read_text(encoding="utf-8").replace("@HELP@", body)
    text = text.replace("@VERSION@", ask(program, "--version").strip())
    Path(output).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
