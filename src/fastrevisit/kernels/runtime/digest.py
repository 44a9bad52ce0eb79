"""A fingerprint of source code, for telling one build from another."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


@cache
def source_digest(*folders: str) -> str:
    """Of the modules under these folders of the package, whatever line ends Git gave them."""
    digest = hashlib.sha256()
    for folder in folders:
        modules = (path.relative_to(_PACKAGE) for path in (_PACKAGE / folder).rglob("*.py"))
        for parts in sorted(module.with_suffix("").parts for module in modules):
            if all(part.isidentifier() for part in parts):  # editors and file managers leave strays
                source = _PACKAGE.joinpath(*parts).with_suffix(".py").read_bytes()
                digest.update(source.replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
