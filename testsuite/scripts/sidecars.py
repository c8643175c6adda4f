"""Sidecars made by hand, for testing the command on findings of any shape."""

import json
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def step(file: str, line: int, message: str, **members: object) -> Json:
    return {"file": file, "line": line, "column": 5, "function": "run", "message": message,
            **members}


def finding(file: str = "a.c", line: int = 3, check: str = "leak", message: str = "leak of 'p'",
            **members: object) -> Json:
    return {**step(file, line, message), "check": check, "path": [], **members}


def sidecar(directory: Path, *findings: Json, **members: object) -> str:
    return json.dumps({"format": 1, "directory": str(directory), "findings": findings, **members})
