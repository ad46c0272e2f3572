"""The limit on the size of a table's file."""

import zipfile
from pathlib import Path

from ..errors import InputError
from .workbook import is_workbook

_BYTES_PER_MB = 1e6


def refuse_large_table(
    path: Path, most_mb: float, advice: str = "if that is intended, raise limits.table_size"
) -> None:
    """Refuse a CSV file or a workbook that is too large, without reading it. `advice` ends the message."""
    limit_and_advice = f"a table may be {most_mb:g} MB; {advice}"
    size_mb = path.stat().st_size / _BYTES_PER_MB if path.is_file() else 0.0
    if size_mb > most_mb:
        raise InputError(f"is {size_mb:.6g} MB, and {limit_and_advice}", source=str(path))
    if is_workbook(path):
        unpacked_mb = _unpacked_bytes(path) / _BYTES_PER_MB
        if unpacked_mb > most_mb:
            raise InputError(f"is {unpacked_mb:.6g} MB when unpacked, and {limit_and_advice}", source=str(path))


def _unpacked_bytes(workbook: Path) -> int:
    """A workbook is a ZIP file, and may be a thousand times as large as it seems."""
    try:
        with zipfile.ZipFile(workbook) as archive:
            return sum(member.file_size for member in archive.infolist())
    except Exception:  # Whatever is wrong with it is reported when it is read.
        return 0
