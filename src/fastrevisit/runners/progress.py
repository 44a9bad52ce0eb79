"""Progress and notices, on standard error."""

import sys
from typing import Any


def progress_bar(progress: bool | None, total: int, unit: str, done: int = 0) -> Any:
    """With `progress` None, a bar appears on a terminal or in a notebook once a second has passed."""
    from tqdm import tqdm

    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(
        total=total,
        initial=done,
        unit=f" {unit}",
        unit_scale=total >= 10_000,
        disable=not (watched if progress is None else progress),
        delay=1 if progress is None else 0,
        mininterval=0.1 if watched else 2,
        smoothing=0.1,
    )


def notify(progress: bool | None, message: str) -> None:
    if progress is None or progress:
        from tqdm import tqdm

        tqdm.write(f"fastrevisit: {message}", file=sys.stderr)
