"""Finished blocks, kept in a folder beside the output until it is complete."""

import hashlib
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..design.errors import InputError

_OURS = (".block", ".tmp")


def folder_for(output: Path) -> Path:
    return output.with_name(output.name + ".partial")


def saved_bytes(output: Path) -> int:
    with suppress(OSError):
        return sum(path.stat().st_size for path in folder_for(output).glob("*.block"))
    return 0


class Checkpoints:
    """A block's name and checksum both cover `identity`, so nothing from another run can pass for it."""

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder = folder
        self._key = hashlib.sha256(identity.encode()).hexdigest()[:24]
        self.draft = folder / f"{os.getpid()}.nc.tmp"  # where the output is put together

    def _path(self, index: int) -> Path:
        return self._folder / f"{self._key}-{index}.block"

    def _checksum(self, index: int, body: bytes | memoryview) -> bytes:
        return struct.pack("<I", zlib.crc32(body, zlib.crc32(self._path(index).name.encode())))

    def save(self, index: int, chunks: list[bytes]) -> None:
        """No sync is needed: a block that a power cut damages fails its checksum."""
        body = b"".join(part for chunk in chunks for part in (struct.pack("<Q", len(chunk)), chunk))
        temporary = self._folder / f"{os.getpid()}.tmp"
        temporary.write_bytes(self._checksum(index, body) + body)
        os.replace(temporary, self._path(index))

    def read(self, index: int) -> list[bytes] | None:
        """None if the block is missing or damaged."""
        try:
            data = self._path(index).read_bytes()
        except OSError:
            return None
        if len(data) < 12 or data[:4] != self._checksum(index, memoryview(data)[4:]):
            return None
        chunks, offset = [], 4
        while offset < len(data):
            (size,) = struct.unpack_from("<Q", data, offset)
            chunks.append(data[offset + 8 : offset + 8 + size])
            offset += 8 + size
        return chunks

    def intact(self) -> set[int]:
        numbers = (path.stem.rpartition("-")[2] for path in self._folder.glob(f"{self._key}-*.block"))
        return {int(number) for number in numbers if number.isdecimal() and self.read(int(number))}

    def holds_other_work(self) -> bool:
        return any(not path.name.startswith(self._key) for path in self._folder.glob("*.block"))

    def remove(self, suffixes: tuple[str, ...] = _OURS) -> None:
        for path in self._folder.iterdir():
            if path.suffix in suffixes:
                with suppress(OSError):
                    path.unlink()


@contextmanager
def exclusive_checkpoints(output: Path, identity: str) -> Iterator[Checkpoints]:
    """Hold the output's folder of saved work. The lock goes with its process, however that ends."""
    from filelock import FileLock, Timeout

    folder = folder_for(output)
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} is in the way: a sweep keeps its finished blocks in a folder of that name")
    folder.mkdir(exist_ok=True)
    lock = FileLock(folder / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"output = {str(output)!r}: another run is writing it; wait, or choose another") from None
    checkpoints = Checkpoints(folder, identity)
    try:
        checkpoints.remove((".tmp",))
        yield checkpoints
        checkpoints.remove()
    finally:
        checkpoints.remove((".tmp",))
        if not any(folder.glob("*.block")):
            with suppress(OSError):
                (folder / "lock").unlink()
                folder.rmdir()
        lock.release()
