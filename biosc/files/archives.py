"""The files in a zip, with those of any zip or KMZ inside it, as portals serve them."""

from biosc.files import disk

_INNER_SUFFIXES = (".zip", ".kmz")


def files_within(name: str, content: bytes) -> dict[str, bytes]:
    """One level deep, and all within the limits of a single archive."""
    files = disk.unzip(name, content)
    inner = {path: data for path, data in files.items() if path.lower().endswith(_INNER_SUFFIXES) and data[:2] == b"PK"}
    size, count = sum(map(len, files.values())), len(files)
    for path, data in inner.items():
        members = disk.open_archive(path, data).infolist()
        size, count = size + sum(member.file_size for member in members), count + len(members)
        if size > disk.MAX_UNPACKED_MB * disk.MB or count > disk.MAX_ARCHIVE_MEMBERS:
            raise disk.unpacks_too_large(name)
        del files[path]
        files |= {f"{path}/{member}": unpacked for member, unpacked in disk.unzip(path, data).items()}
    return files
