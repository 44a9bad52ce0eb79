"""How many seeded cases a test tries. `make validate` asks for the long runs."""

import os

IS_THOROUGH = bool(os.environ.get("THOROUGH"))


def sized(usual, thorough):
    return thorough if IS_THOROUGH else usual
