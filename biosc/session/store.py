"""One browser's studies on disk, saved at every edit."""

import json
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from biosc.errors import InputError
from biosc.files import disk
from biosc.i18n import _, number
from biosc.models.registry import SCHEMAS
from biosc.study import storage
from biosc.study.manifest import MANIFEST, read_manifest
from biosc.study.study import Study

_LARGE_FILES = "roads"
_LARGE_IN_A_STUDY = (f"{storage.ROADS_FOLDER}/", f"{storage.LAYERS_FOLDER}/")


@dataclass(frozen=True)
class Quota:
    """What a room may keep on disk."""

    studies: int = 50
    workspace_mb: float = 100
    room_mb: float = 5000
    days: float = 30


@dataclass(frozen=True)
class SavedStudy:
    slot: str
    title: str
    saved: datetime


class StudyStore:
    """Each study is one zip. Its road files and layers, which are large and seldom change, lie beside it by digest.
    So does its last plan, which comes later than the edit.

    Its errors name no path, since in a room the folders are the server's own business.
    """

    def __init__(self, folder: Path, quota: Quota | None = None) -> None:
        self._folder, self._quota = folder, quota

    def save(self, slot: str, study: Study) -> None:
        large = [*study.roads.files.values(), *study.reference_layers.values()]
        by_path = {self._large_path(disk.digest(content)): content for content in large}
        files = {path: content for path, content in by_path.items() if not path.exists()}
        by_digest = _with_large_files(study, lambda content: disk.digest(content).encode())
        # Last, so that it never names a file that a crash kept from being written.
        files[self._path(slot)] = storage.to_zip(replace(by_digest, saved_plan=b""))
        self._refuse_past_quota(files, self._path(slot))
        with _naming_no_path():
            disk.write_files(files)
        if len(files) > 1:
            self._drop_unused_files()

    def save_plan(self, slot: str, packed: bytes) -> None:
        """Keep the last plan of a study that is here. Without it, opening the study only takes a solve."""
        if packed and self._path(slot).exists():
            with suppress(InputError):
                self._refuse_past_quota({self._plan_path(slot): packed}, self._path(slot))
                disk.write_bytes(self._plan_path(slot), packed)

    def _refuse_past_quota(self, files: dict[Path, bytes], study: Path) -> None:
        if not (quota := self._quota):
            return
        if not study.exists() and len(list(self._folder.glob("*.zip"))) >= quota.studies:
            raise InputError(
                _("You have {limit} studies here already. Delete one on the Studies page.").format(limit=quota.studies)
            )
        more = sum(map(len, files.values())) - sum(map(_size, files))
        if _size(self._folder) + more > quota.workspace_mb * disk.MB:
            text = _("Your studies would take more than {limit} MB. Delete one on the Studies page.")
            raise InputError(text.format(limit=number(quota.workspace_mb)))
        if more > 0 and _size(self._folder.parent) + more > quota.room_mb * disk.MB:
            raise InputError(
                _("The server keeps no more than {limit} MB for all its users.").format(limit=number(quota.room_mb))
            )

    def load(self, slot: str) -> Study:
        try:
            study = storage.from_zip(_("The saved study"), self._path(slot).read_bytes(), SCHEMAS)[0]
            with suppress(OSError):
                study = replace(study, saved_plan=self._plan_path(slot).read_bytes())
            return _with_large_files(study, lambda key: self._large_path(key.decode()).read_bytes())
        except OSError as error:
            raise InputError(_("The saved study cannot be read: {why}.").format(why=error.strerror)) from error

    def delete(self, slot: str) -> None:
        with _naming_no_path():
            disk.remove(self._path(slot))
            disk.remove(self._plan_path(slot))
        self._drop_unused_files()

    def studies(self) -> list[SavedStudy]:
        """The latest first."""
        found = []
        for path in self._folder.glob("*.zip"):
            try:
                with ZipFile(path) as archive:
                    title = read_manifest(archive.read(MANIFEST), SCHEMAS).title
            except (BadZipFile, InputError, KeyError, PermissionError):
                title = path.name
            found.append(SavedStudy(path.stem, title, datetime.fromtimestamp(path.stat().st_mtime)))
        return sorted(found, key=lambda saved: saved.saved, reverse=True)

    def preference(self, name: str) -> dict[str, str]:
        """Choices of this browser's user that belong to no study."""
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self._folder / f"{name}.json").read_bytes()))
        return {}

    def keep_preference(self, name: str, choices: dict[str, str]) -> None:
        with _naming_no_path():
            disk.write_files({self._folder / f"{name}.json": json.dumps(choices).encode()})

    def _drop_unused_files(self) -> None:
        # A study that cannot be read may need any of them.
        with suppress(BadZipFile, OSError):
            used = set()
            for path in self._folder.glob("*.zip"):
                with ZipFile(path) as archive:
                    used |= {archive.read(name) for name in archive.namelist() if name.startswith(_LARGE_IN_A_STUDY)}
            for path in self._folder.glob(f"{_LARGE_FILES}/*"):
                if path.name.encode() not in used:
                    path.unlink()

    def _path(self, slot: str) -> Path:
        return self._folder / f"{slot}.zip"

    def _plan_path(self, slot: str) -> Path:
        return self._folder / f"{slot}.json.gz"

    def _large_path(self, key: str) -> Path:
        return self._folder / _LARGE_FILES / key


def _with_large_files(study: Study, change: Callable[[bytes], bytes]) -> Study:
    roads = replace(study.roads, files={name: change(content) for name, content in study.roads.files.items()})
    layers = {name: change(content) for name, content in study.reference_layers.items()}
    return replace(study, roads=roads, reference_layers=layers)


@contextmanager
def _naming_no_path() -> Iterator[None]:
    try:
        yield
    except disk.FileInUseError as error:
        text = _("The saved study is in use: close it in Excel, or wherever it is open. It stays as it was.")
        raise InputError(text) from error
    except InputError as error:
        why = getattr(error.__cause__ or error.__context__, "strerror", "")
        raise InputError(_("The disk does not take it: {why}.").format(why=why)) from error


def _size(path: Path) -> int:
    total = 0
    for file in path.rglob("*") if path.is_dir() else [path]:
        with suppress(OSError):
            total += file.stat().st_size if file.is_file() else 0
    return total


def clear_out(workspaces: Path, quota: Quota | None) -> None:
    """Remove the drafts that a crash left and, under a quota, the workspaces that nobody has saved to for long."""
    with suppress(OSError):
        for draft in workspaces.rglob(f".*{disk.DRAFT_SUFFIX}"):
            # A newer one may be another server's, in the middle of a save.
            if time.time() - draft.stat().st_mtime > 60:
                draft.unlink()
        for folder in workspaces.iterdir() if quota else ():
            if quota and time.time() - folder.stat().st_mtime > quota.days * 86_400:
                shutil.rmtree(folder, ignore_errors=True)
