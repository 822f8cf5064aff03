"""Reading and writing whole files and archives, within stated limits."""

import hashlib
import io
import os
import time
import uuid
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import TypeVar

from biosc.errors import InputError
from biosc.i18n import _, listed

MAX_FILE_MB = 200
MAX_UNPACKED_MB = 1000
MAX_ARCHIVE_MEMBERS = 2000
MB = 1024 * 1024
DRAFT_SUFFIX = ".tmp"
RETRY_SECONDS = (0.05, 0.15, 0.3, 0.5)

Result = TypeVar("Result")


class FileInUseError(InputError):
    """A file that another program holds open."""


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
    """Write them all or, if one cannot be written, none. A crash leaves each file old or new, never a part."""
    drafts: dict[Path, Path] = {}
    backups: dict[Path, Path] = {}
    replaced = []
    try:
        for path, content in files.items():
            # A lone file is replaced in one step, so there is never anything to put back.
            if len(files) > 1 and path.is_file():
                # One that stays the same may stay open in Excel.
                if (old := _patiently(path, path.read_bytes)) == content:
                    continue
                _patiently(path, partial(_try_opening, path))
                backups[path] = _draft_name(path)
                _write_through(backups[path], old)
            drafts[path] = _draft_name(path)
            _write_through(drafts[path], content)
        for path, draft in drafts.items():
            _patiently(path, partial(draft.replace, path))
            replaced.append(path)
    except BaseException as error:
        _put_back(replaced, backups)
        if isinstance(error, OSError):
            raise _cannot_write(path, error) from error
        raise
    finally:
        for draft in (*drafts.values(), *backups.values()):
            with suppress(OSError):
                draft.unlink()


def _draft_name(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}{DRAFT_SUFFIX}")


def _write_through(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _try_opening(path: Path) -> None:
    """Finds Excel's hold on a file before any has changed. A program that only reads it shows when it is replaced."""
    if os.access(path, os.W_OK):
        path.open("r+b").close()


def _put_back(replaced: list[Path], backups: dict[Path, Path]) -> None:
    stuck = []
    for path in reversed(replaced):
        try:
            _patiently(path, partial(backups[path].replace, path) if path in backups else path.unlink)
        except (OSError, FileInUseError):
            stuck.append(str(path))
    if stuck:
        text = _("Only some files were written: {names}. Close them in Excel and save again.")
        raise InputError(text.format(names=listed(stuck)))


def _patiently(path: Path, action: Callable[[], Result]) -> Result:
    """On Windows an antivirus or a synced folder holds a file for a moment, and Excel until it is closed."""
    for seconds in RETRY_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(seconds)
    try:
        return action()
    except PermissionError as error:
        if not path.is_file() or not os.access(path, os.R_OK | os.W_OK):
            raise
        text = _("{path} is in use: close it in Excel, or wherever it is open, and try again. Nothing was changed.")
        raise FileInUseError(text.format(path=path)) from error


def remove(path: Path) -> None:
    try:
        _patiently(path, partial(path.unlink, missing_ok=True))
    except OSError as error:
        raise _cannot_write(path, error) from error


def append_line(path: Path, line: str) -> None:
    """The break comes first, so that it also ends a line which a crash cut short."""
    try:
        with _patiently(path, lambda: path.open("ab", buffering=0)) as file:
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
