"""One browser's studies on disk, saved at every edit."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from biosc.errors import InputError
from biosc.files import disk
from biosc.files.disk import digest
from biosc.models.registry import SCHEMAS
from biosc.study import storage
from biosc.study.manifest import MANIFEST, read_manifest
from biosc.study.study import Study


@dataclass(frozen=True)
class Shelved:
    slot: str
    title: str
    saved: datetime


class Shelf:
    """Each study is one zip. Its road files, which are large and seldom change, lie beside it by digest."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def save(self, slot: str, study: Study) -> None:
        for content in study.roads.files.values():
            if not (path := self._road_path(digest(content))).exists():
                disk.write_bytes(path, content)
        digests = {name: digest(content).encode() for name, content in study.roads.files.items()}
        storage.save(replace(study, roads=replace(study.roads, files=digests)), self._folder / f"{slot}.zip")

    def load(self, slot: str) -> Study:
        study = storage.load(self._folder / f"{slot}.zip", SCHEMAS)[0]
        files = {name: disk.read_bytes(self._road_path(key.decode())) for name, key in study.roads.files.items()}
        return replace(study, roads=replace(study.roads, files=files))

    def delete(self, slot: str) -> None:
        (self._folder / f"{slot}.zip").unlink(missing_ok=True)

    def studies(self) -> list[Shelved]:
        """The latest first."""
        found = []
        for path in self._folder.glob("*.zip"):
            try:
                with ZipFile(path) as archive:
                    title = read_manifest(archive.read(MANIFEST), SCHEMAS).title
            except (BadZipFile, InputError, KeyError):
                title = path.name
            found.append(Shelved(path.stem, title, datetime.fromtimestamp(path.stat().st_mtime)))
        return sorted(found, key=lambda shelved: shelved.saved, reverse=True)

    def _road_path(self, key: str) -> Path:
        return self._folder / "roads" / key
