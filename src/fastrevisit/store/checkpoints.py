"""Finished blocks, kept in a folder beside the output until it is complete."""

import hashlib
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .folder_lock import locked_folder

_OWN_SUFFIXES = (".block", ".tmp")


def folder_for(output: Path) -> Path:
    """Return the folder in which an output's finished blocks are kept."""
    return output.with_name(output.name + ".partial")


def has_saved_blocks(output: Path) -> bool:
    return os.path.isdir(folder_for(output)) and any(folder_for(output).glob("*.block"))


class Checkpoints:
    """The finished blocks of one run, each saved as a file in a folder.

    A block's name and checksum both cover `identity`, so no other run's can pass for it.

    They also cover `designs_a_block`, which comes from timing and so differs from run to run. It is
    that of the saved blocks. If there are none it is None, and must be set before any is saved.
    """

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder
        self._key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        self.draft = folder / f"{os.getpid()}.nc.tmp"  # where the output is put together
        sizes = (path.name.split("-")[1] for path in folder.glob(f"{self._key}-[1-9]*-*.block"))
        self.designs_a_block = next((int(size) for size in sizes if size.isdecimal()), None)

    def _path(self, index: int) -> Path:
        return self._folder / f"{self._key}-{self.designs_a_block}-{index}.block"

    def _checksum(self, index: int, body: bytes | memoryview) -> bytes:
        return struct.pack("<I", zlib.crc32(body, zlib.crc32(self._path(index).name.encode())))

    def save(self, index: int, chunks: list[bytes]) -> None:
        """Save a block's chunks in a file, after their checksum.

        No sync is needed: a block that a power cut damages fails its checksum.
        """
        body = b"".join(part for chunk in chunks for part in (struct.pack("<Q", len(chunk)), chunk))
        temporary = self._folder / f"{os.getpid()}.tmp"
        temporary.write_bytes(self._checksum(index, body) + body)
        os.replace(temporary, self._path(index))

    def read(self, index: int) -> list[bytes] | None:
        """Return a saved block's chunks, or None if the block is missing or damaged."""
        try:
            data = self._path(index).read_bytes()
        except OSError:
            return None
        if len(data) < 12 or data[:4] != self._checksum(index, memoryview(data)[4:]):
            return None
        chunks = []
        offset = 4
        while offset < len(data):
            (size,) = struct.unpack_from("<Q", data, offset)
            chunks.append(data[offset + 8 : offset + 8 + size])
            offset += 8 + size
        return chunks

    def intact(self) -> set[int]:
        """Return the indices of this run's saved blocks that pass their checksums."""
        numbers = (
            path.stem.rpartition("-")[2] for path in self._folder.glob(f"{self._key}-*.block")
        )
        return {int(number) for number in numbers if number.isdecimal() and self.read(int(number))}

    def bytes_on_disk(self) -> int:
        """Return the bytes of disk that this run's saved blocks take.

        Another run's blocks do not count: they save this run nothing, and stay until it ends.
        """
        with suppress(OSError):
            statuses = (path.stat() for path in self._folder.glob(f"{self._key}-*.block"))
            return sum(
                max(status.st_size, 512 * getattr(status, "st_blocks", 0)) for status in statuses
            )
        return 0

    def holds_other_work(self) -> bool:
        return any(not path.name.startswith(self._key) for path in self._folder.glob("*.block"))

    def remove(self, suffixes: tuple[str, ...] = _OWN_SUFFIXES) -> None:
        for path in self._folder.iterdir():
            if path.suffix in suffixes:
                with suppress(OSError):
                    path.unlink()


@contextmanager
def exclusive_checkpoints(output: Path, identity: str) -> Iterator[Checkpoints]:
    """Hold the output's folder of saved work, which goes once the output is complete."""
    folder = folder_for(output)
    with locked_folder(folder, output):
        checkpoints = Checkpoints(folder, identity)
        try:
            checkpoints.remove((".tmp",))
            yield checkpoints
            checkpoints.remove()
        finally:
            checkpoints.remove((".tmp",))
