"""Counts the test cases in meson's logs, and says why any were skipped."""

import json
import sys
from collections import Counter


def main(logs: list[str]) -> None:
    passed = failed = 0
    skipped: Counter[str] = Counter()
    for log in logs:
        with open(log, encoding="utf-8") as lines:
            programs = [json.loads(line) for line in lines]
        for program in programs:
            output = program.get("stdout", "").splitlines()
            good = [line for line in output if line.startswith("ok ")]
            reasons = [line.split("# SKIP", 1)[1].strip() for line in good if "# SKIP" in line]
            skipped.update(reasons)
            passed += len(good) - len(reasons)
            if program["result"] not in ("OK", "SKIP"):
                failed += max(1, sum(line.startswith("not ok ") for line in output))
    for reason, count in skipped.items():
        print(f"Skipped {count}: {reason}")
    print(f"{passed} passed, {failed} failed")


if __name__ == "__main__":
    main(sys.argv[1:])
