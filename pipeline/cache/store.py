"""A folder of entries, each a set of named arrays in one .npz file."""

import json
import os
import re
import tempfile
import time
import zipfile
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import platformdirs

from ...core import InputError
from ...core.reads import Reads, changed_files, lasting, note_reads, recording
from .fingerprint import code_version, fingerprint

# True for the usual folder, False for none, or a folder.
CacheChoice: TypeAlias = bool | str | PathLike[str]
EntryKind: TypeAlias = Literal["meshes", "solutions", "runs"]
Arrays: TypeAlias = Mapping[str, Any]

_DIGEST, _READS = "_digest", "_reads"
_OURS = re.compile(r"[0-9a-f]{64}(\.npz|\.[a-z0-9_]{8}\.partial)")
# Seconds after which a half-written file is taken to be a killed process's.
_ABANDONED = 3600


class Store:
    """It never stops a run: an entry that is damaged is a miss, and one that cannot be written is a warning."""

    def __init__(self, choice: CacheChoice) -> None:
        usual = os.environ.get("BOXGIRDER_CACHE") or platformdirs.user_cache_dir("boxgirder")
        self.folder = None if choice is False else Path(usual if choice is True else choice).absolute()
        self.reused: Counter[EntryKind] = Counter()
        self.computed: Counter[EntryKind] = Counter()
        self.warnings: list[str] = []
        self._limit = _limit()

    def fetch(self, kind: EntryKind, inputs: Any, compute: Callable[[], Arrays]) -> Arrays:
        """What `compute` gives, which must depend only on `inputs` and on the files that it is seen to read."""
        key = self.key(inputs) if self.folder else ""
        if (arrays := self.get(kind, key)) is None:
            with recording() as reads:
                arrays = compute()
            self.put(kind, key, arrays, reads)
        return arrays

    @staticmethod
    def key(inputs: Any) -> str:
        return fingerprint(code_version(), inputs)

    def get(self, kind: EntryKind, key: str) -> Arrays | None:
        """None also if a file that was read for the entry has changed. Else those files count as read now."""
        if not self.folder:
            return None
        path = self.folder / kind / f"{key}.npz"
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as entry:
                arrays = dict(entry)
            if str(arrays.pop(_DIGEST)) != fingerprint(key, arrays):
                return None
        except Exception:  # a damaged archive raises many unrelated types
            return None
        reads = {Path(name): digest for name, digest in json.loads(str(arrays.pop(_READS, "{}"))).items()}
        if changed_files(reads):
            return None
        note_reads(reads)
        with suppress(OSError):
            os.utime(path)
        self.reused[kind] += 1
        return arrays

    def put(self, kind: EntryKind, key: str, given: Arrays, reads: Reads | None = None) -> None:
        """Nothing is kept if one of `reads` has changed meanwhile: it is not known which state was used."""
        self.computed[kind] += 1
        arrays: dict[str, Any] = {name: np.asarray(values) for name, values in given.items()}
        if not self.folder or sum(values.nbytes for values in arrays.values()) > self._limit:
            return
        if reads := lasting(reads or {}):
            if changed_files(reads):
                return
            arrays[_READS] = np.array(json.dumps({str(path): digest for path, digest in reads.items()}))
        folder = self.folder / kind
        try:
            folder.mkdir(parents=True, exist_ok=True)
            handle, scratch = tempfile.mkstemp(".partial", f"{key}.", folder)
            try:
                with os.fdopen(handle, "wb") as file:
                    np.savez(file, **arrays, **{_DIGEST: fingerprint(key, arrays)})  # pyright: ignore
                Path(scratch).replace(folder / f"{key}.npz")
            finally:
                Path(scratch).unlink(missing_ok=True)
            self._evict(folder)
        except OSError as error:
            self.warnings = [
                f"nothing is kept for later runs: the cache {self.folder} cannot be written "
                f"({error.strerror or error}); set BOXGIRDER_CACHE to another folder"
            ]

    def _evict(self, folder: Path) -> None:
        """The least recently used go first. Each kind has its own limit, so that solutions never push out runs."""
        entries = []
        for path in folder.iterdir():
            if not _OURS.fullmatch(path.name) or path.is_symlink():
                continue
            with suppress(OSError):
                status = path.stat()
                if path.suffix == ".npz":
                    entries.append((status.st_mtime, status.st_size, path))
                elif time.time() - status.st_mtime > _ABANDONED:
                    path.unlink()
        total = 0
        for _, size, path in sorted(entries, reverse=True):
            if (total := total + size) > self._limit and _is_an_entry(path):
                with suppress(OSError):  # another run has it open
                    path.unlink()


def _is_an_entry(path: Path) -> bool:
    """The folder may be a user's, and other programs name their arrays by a hash too."""
    try:
        with zipfile.ZipFile(path) as archive:
            return f"{_DIGEST}.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _limit() -> float:
    text = os.environ.get("BOXGIRDER_CACHE_GB") or "2"
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text) * 1e9
    raise InputError(f"must be a number of gigabytes, not '{text}'", source="BOXGIRDER_CACHE_GB")
