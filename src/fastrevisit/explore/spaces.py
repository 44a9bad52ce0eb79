"""The two kinds of design space that a page can show."""

from .live.space import LiveSpace
from .stored import StoredSpace

Space = LiveSpace | StoredSpace
