"""A fingerprint of source code, for telling one build from another."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


@cache
def source_digest(*more_folders: str) -> str:
    """Return a fingerprint of all that is compiled, and of any more folders of the package.

    It is the same whatever line ends Git gave the files.
    """
    modules = [Path("units")]
    for folder in ("kernels", *more_folders):
        paths = (_PACKAGE / folder).rglob("*.py")
        modules += [path.relative_to(_PACKAGE).with_suffix("") for path in paths]
    digest = hashlib.sha256()
    for parts in sorted(module.parts for module in modules):
        if all(part.isidentifier() for part in parts):  # editors and file managers leave strays
            source = _PACKAGE.joinpath(*parts).with_suffix(".py").read_bytes()
            digest.update(source.replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
