"""Write the JSON Schemas in docs/schemas from the types that do the reading and writing."""

import json
from pathlib import Path

from pydantic import TypeAdapter

from mpe_report.project.schema import Lab, Project
from mpe_report.render.result import Result

FOLDER = Path(__file__).parent.parent / "docs" / "schemas"


def schemas() -> dict[Path, str]:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        FOLDER / f"{name}.json": json.dumps(dialect | TypeAdapter(kind).json_schema(), indent=1) + "\n"
        for name, kind in (("exhibit", Project), ("lab", Lab), ("result", Result))
    }


if __name__ == "__main__":
    for path, text in schemas().items():
        path.write_text(text, encoding="utf-8", newline="\n")
