"""Holds JSON files to the report's schema: hold_to_schema.py SCHEMA FOLDER.

Here a member that the schema does not name is a fault too, so that none goes undocumented.
"""

import json
import sys
from pathlib import Path

from jsonschema import Draft202012Validator


def closed(schema: dict) -> dict:
    if "type" in schema and "properties" in schema:
        schema["additionalProperties"] = False
    return schema


def main() -> int:
    schema = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"), object_hook=closed)
    Draft202012Validator.check_schema(schema)
    validator = Draft202012Validator(schema)
    for path in sorted(Path(sys.argv[2]).iterdir()):
        faults = validator.iter_errors(json.loads(path.read_text(encoding="utf-8")))
        print(path.name, "; ".join(fault.message for fault in faults) or "conforms")
    return 0


if __name__ == "__main__":
    sys.exit(main())
