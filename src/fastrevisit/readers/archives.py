"""Zip archives, such as KMZ files and workbooks, read in memory and within a limit."""

import io
import zipfile
import zlib
from collections.abc import Callable

from ..errors import InputError, in_bytes, show

LARGEST_UNPACKED = 250_000_000  # bytes, of all the members that are read
MOST_MEMBERS = 10_000
# Python's other methods unpack a whole block at once, however little is asked for.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError)


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _is_clutter(name: str) -> bool:
    """Return whether a member is one of the shadows that macOS adds for each file."""
    return name.startswith("__MACOSX/") or name.rpartition("/")[2].startswith("._")


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise InputError("is locked with a password; unpack it first")
    if member.compress_type not in _BOUNDED_METHODS:
        raise InputError(f"has {show(member.filename)} packed by a rare method; unpack it first")
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)  # a false size then fails the checksum


def unpacked(data: bytes, is_wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """Return the bytes of an archive's wanted members by name, in the archive's order.

    Errors leave naming the archive to the caller.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if not _is_clutter(member.filename) and is_wanted(member.filename)
            ]
            size = sum(member.file_size for member in members)
            if size > LARGEST_UNPACKED or len(members) > MOST_MEMBERS:
                raise InputError(
                    f"unpacks to {in_bytes(size)} in {len(members):,} files, and may unpack to "
                    f"{in_bytes(LARGEST_UNPACKED)} in {MOST_MEMBERS:,}"
                )
            return {member.filename: _unpack(archive, member) for member in members}
    except InputError:
        raise
    except (*_DAMAGE, NotImplementedError) as error:
        raise InputError(f"is a damaged zip archive: {str(error)[:200]}") from None
