"""The cache's folder. Each entry in it is a set of named arrays in one .npz file."""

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
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import platformdirs

from ...core import InputError
from ...core.reads import Reads, changed_files, note_reads, recording, without_removed_files
from .fingerprint import code_version, fingerprint

# True for the usual folder, False for no cache, or a folder.
CacheChoice: TypeAlias = bool | str | PathLike[str]
# Each kind of entry has a subfolder of that name.
EntryKind: TypeAlias = Literal["meshes", "solutions", "runs"]
Arrays: TypeAlias = Mapping[str, Any]

# An entry has two arrays of its own: the hash of its key and contents, and the checksums of the files read for it.
_DIGEST_ARRAY = "_digest"
_READS_ARRAY = "_reads"
# The name of an entry, or of one that is still being written.
_OUR_FILE_NAME = re.compile(r"[0-9a-f]{64}(\.npz|\.[a-z0-9_]{8}\.partial)")
# A half-written file that is older than this is taken to be a killed process's.
_ABANDONED_AFTER_SECONDS = 3600
_DEFAULT_LIMIT_GB = "2"
_BYTES_PER_GB = 1e9


class _EntryFile(NamedTuple):
    """These sort by the time of their last use."""

    last_used: float
    byte_count: int
    path: Path


class Store:
    """The cache. It never stops a run: a damaged entry counts as missing, and a failure to write gives a warning.

    Attributes:
        folder: The cache's folder, or None if the cache is off.
        reused: How many entries of each kind have been found.
        computed: How many of each kind have been computed.
        warnings: The latest failure to write, if there was one.
    """

    def __init__(self, choice: CacheChoice) -> None:
        self.folder = _folder_of(choice)
        self.reused: Counter[EntryKind] = Counter()
        self.computed: Counter[EntryKind] = Counter()
        self.warnings: list[str] = []
        self._limit_bytes = _limit_in_bytes()

    def fetch(self, kind: EntryKind, inputs: Any, compute: Callable[[], Arrays]) -> Arrays:
        """The arrays that `compute` gives. It is called only if the cache has no entry for these inputs.

        Its answer must depend only on `inputs` and on the files that it is seen to read.
        """
        key = self.key(inputs) if self.folder else ""
        arrays = self.get(kind, key)
        if arrays is None:
            with recording() as reads:
                arrays = compute()
            self.put(kind, key, arrays, reads)
        return arrays

    @staticmethod
    def key(inputs: Any) -> str:
        """The name of the entry for these inputs. It changes with our code and with the numerical libraries."""
        return fingerprint(code_version(), inputs)

    def get(self, kind: EntryKind, key: str) -> Arrays | None:
        """The arrays of an entry. The files that were read to compute it count as read by this run too.

        It is None if the entry is missing or damaged, or if one of those files has changed.
        """
        if not self.folder:
            return None
        path = self.folder / kind / f"{key}.npz"
        arrays = _read_entry(path, key)
        if arrays is None:
            return None
        reads = _reads_from_json(str(arrays.pop(_READS_ARRAY, "{}")))
        if changed_files(reads):
            return None
        note_reads(reads)
        with suppress(OSError):
            os.utime(path)  # The file's time stamp is the time of its last use.
        self.reused[kind] += 1
        return arrays

    def put(self, kind: EntryKind, key: str, given: Arrays, reads: Reads | None = None) -> None:
        """Keep the `given` arrays as an entry, unless they alone are larger than the cache may be.

        `reads` are the files that were read to compute them. If one has changed meanwhile, nothing is kept, because it
        is not known which state of the file was used.
        """
        self.computed[kind] += 1
        arrays: dict[str, Any] = {name: np.asarray(values) for name, values in given.items()}
        byte_count = sum(values.nbytes for values in arrays.values())
        if not self.folder or byte_count > self._limit_bytes:
            return
        lasting_reads = without_removed_files(reads or {})
        if changed_files(lasting_reads):
            return
        if lasting_reads:
            arrays[_READS_ARRAY] = np.array(_reads_as_json(lasting_reads))

        subfolder = self.folder / kind
        try:
            _write_entry(subfolder, key, arrays)
            self._evict(subfolder)
        except OSError as error:
            self.warnings = [
                f"nothing is kept for later runs: the cache {self.folder} cannot be written "
                f"({error.strerror or error}); set BOXGIRDER_CACHE to another folder"
            ]

    def _evict(self, subfolder: Path) -> None:
        """Remove the entries that were used longest ago, until the rest are within the limit.

        Each kind has the whole limit to itself, so that solutions never push out runs.
        """
        newest_first = sorted(_clear_partials_and_list_entries(subfolder), reverse=True)
        total_bytes = 0
        for entry in newest_first:
            total_bytes += entry.byte_count
            if total_bytes > self._limit_bytes and _is_our_entry(entry.path):
                with suppress(OSError):  # Another run has it open.
                    entry.path.unlink()


def _folder_of(choice: CacheChoice) -> Path | None:
    if choice is False:
        return None
    if choice is True:
        usual_folder = os.environ.get("BOXGIRDER_CACHE") or platformdirs.user_cache_dir("boxgirder")
        return Path(usual_folder).absolute()
    return Path(choice).absolute()


def _limit_in_bytes() -> float:
    text = os.environ.get("BOXGIRDER_CACHE_GB") or _DEFAULT_LIMIT_GB
    with suppress(ValueError):
        gigabytes = float(text)
        if gigabytes >= 0:
            return gigabytes * _BYTES_PER_GB
    raise InputError(f"must be a number of gigabytes, not '{text}'", source="BOXGIRDER_CACHE_GB")


def _read_entry(path: Path, key: str) -> dict[str, Any] | None:
    """The arrays in an entry's file. It is None if the file is missing, is damaged, or belongs to another key."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = dict(archive)
        stored_digest = str(arrays.pop(_DIGEST_ARRAY))
        is_intact = stored_digest == fingerprint(key, arrays)
    except Exception:  # A damaged archive raises many unrelated types.
        return None
    return arrays if is_intact else None


def _write_entry(subfolder: Path, key: str, arrays: dict[str, Any]) -> None:
    """Write under another name and then rename, so that no run ever finds half an entry."""
    subfolder.mkdir(parents=True, exist_ok=True)
    handle, partial_name = tempfile.mkstemp(suffix=".partial", prefix=f"{key}.", dir=subfolder)
    partial_file = Path(partial_name)
    try:
        with os.fdopen(handle, "wb") as file:
            contents: dict[str, Any] = {**arrays, _DIGEST_ARRAY: fingerprint(key, arrays)}
            np.savez(file, **contents)
        partial_file.replace(subfolder / f"{key}.npz")
    finally:
        partial_file.unlink(missing_ok=True)


def _reads_as_json(reads: Reads) -> str:
    return json.dumps({str(path): digest for path, digest in reads.items()})


def _reads_from_json(text: str) -> Reads:
    return {Path(name): digest for name, digest in json.loads(text).items()}


def _clear_partials_and_list_entries(subfolder: Path) -> list[_EntryFile]:
    """List the files that are named as entries, and remove the half-written ones that killed processes have left."""
    entries = []
    for path in subfolder.iterdir():
        if not _OUR_FILE_NAME.fullmatch(path.name) or path.is_symlink():
            continue
        with suppress(OSError):
            status = path.stat()
            if path.suffix == ".npz":
                entries.append(_EntryFile(status.st_mtime, status.st_size, path))
            elif time.time() - status.st_mtime > _ABANDONED_AFTER_SECONDS:
                path.unlink()
    return entries


def _is_our_entry(path: Path) -> bool:
    """The name is not enough. The folder may be a user's, and other programs name their arrays by a hash too."""
    try:
        with zipfile.ZipFile(path) as archive:
            return f"{_DIGEST_ARRAY}.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False
