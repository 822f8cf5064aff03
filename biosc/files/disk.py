"""Reading and writing whole files and archives, within stated limits."""

import hashlib
import io
import os
import uuid
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath

from biosc.errors import InputError
from biosc.i18n import _

MAX_FILE_MB = 200
MAX_UNPACKED_MB = 1000
MAX_ARCHIVE_MEMBERS = 2000
MB = 1024 * 1024
DRAFT_SUFFIX = ".tmp"


def read_bytes(path: Path) -> bytes:
    try:
        refuse_large(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(_("Cannot read {path}: {why}.").format(path=path, why=error.strerror)) from error


def refuse_large(name: str, size: int) -> None:
    if size > MAX_FILE_MB * MB:
        raise InputError(_("{name} is over the limit of {limit} MB.").format(name=name, limit=MAX_FILE_MB))


@lru_cache(maxsize=8)
def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write_bytes(path: Path, content: bytes) -> None:
    write_files({path: content})


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write so that a crash leaves each file old or new, never a part, and a full disk leaves them all old."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}{DRAFT_SUFFIX}") for path in files}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(files[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def append_line(path: Path, line: str) -> None:
    """The break comes first, so that it also ends a line which a crash cut short."""
    try:
        with path.open("ab", buffering=0) as file:
            file.write(f"\n{line}".encode())
    except OSError as error:
        raise _cannot_write(path, error) from error


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(_("Cannot write {path}: {why}.").format(path=path, why=error.strerror))


def open_archive(name: str, content: bytes) -> zipfile.ZipFile:
    """Open a zip whose listed sizes are within the limits. zipfile never unpacks past a listed size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(_("{name} is not a zip archive, or is damaged.").format(name=name)) from error
    members = archive.infolist()
    if len(members) > MAX_ARCHIVE_MEMBERS:
        text = _("{name} holds more than {limit} files.")
        raise InputError(text.format(name=name, limit=MAX_ARCHIVE_MEMBERS))
    if sum(member.file_size for member in members) > MAX_UNPACKED_MB * MB:
        raise unpacks_too_large(name)
    return archive


def unpacks_too_large(name: str) -> InputError:
    return InputError(_("{name} unpacks to more than {limit} MB.").format(name=name, limit=MAX_UNPACKED_MB))


def unzip(name: str, content: bytes, hidden: bool = False) -> dict[str, bytes]:
    """An archive's files by path, in memory, without the `hidden` litter that macOS adds."""
    archive = open_archive(name, content)
    files = {}
    for member in archive.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if member.is_dir() or (not hidden and any(part.startswith((".", "__MACOSX")) for part in path.parts)):
            continue
        try:
            with archive.open(member) as packed:
                files[str(path)] = packed.read(member.file_size)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, ValueError) as error:
            text = _("{name} is damaged or has a password: cannot unpack {member}.")
            raise InputError(text.format(name=name, member=path)) from error
    return files


def zip_files(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
