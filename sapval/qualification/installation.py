"""What is installed: versions, hashes, and whether the files are still the wheel's."""

import base64
import csv
from datetime import UTC, datetime
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from sapval.certification.certificate import file_hashes, versions
from sapval.files import PACKAGE, bundled, sha256
from sapval.qualification.trials import FILES


def installation(route: dict[str, str], r_versions: dict[str, str]) -> dict[str, Any]:
    recorded = recorded_hashes(PACKAGE)
    return {
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions(r_versions),
        "r_engine": route,
        "wheel": {"files": len(recorded), "changed": changed_files(PACKAGE, recorded)},
        "hashes": code_hashes(),
    }


def code_hashes() -> dict[str, dict[str, str]]:
    return {
        "R scripts": file_hashes(bundled("reference_r"), "*.R"),
        "Python modules": file_hashes(PACKAGE, "*.py"),
        "Evidence": file_hashes(FILES, "*"),
    }


def recorded_hashes(package: Path) -> dict[str, str]:
    """From the wheel's RECORD, read as text: `Distribution.files` hides deleted files."""
    found = distributions(name="sapval", path=[str(package.parent)])
    lines = [line for each in found for line in (each.read_text("RECORD") or "").splitlines()]
    return {
        name: digest.removeprefix("sha256=")
        for name, digest, _ in csv.reader(lines)
        if digest and name.startswith(f"{package.name}/")
    }


def changed_files(package: Path, recorded: dict[str, str]) -> list[str]:
    def digest(path: Path) -> str:
        found = bytes.fromhex(sha256(path.read_bytes())) if path.is_file() else b""
        return base64.urlsafe_b64encode(found).decode().rstrip("=")

    return [name for name, wanted in recorded.items() if digest(package.parent / name) != wanted]
