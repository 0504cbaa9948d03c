"""`python -m tests.released` adds what is new to the record. It never changes an entry."""

import json

from tests.released.recording import PARTS, RECORD


def with_additions(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old
    return new | {name: with_additions(value, new.get(name)) for name, value in old.items()}


record = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
lines = []
for part, observe in PARTS.items():
    entries = with_additions(record.get(part, {}), observe())
    rows = (f"  {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
    lines.append(f' "{part}": {{\n' + ",\n".join(rows) + "\n }")
RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
