"""Print pip constraints that pin everything a user installs to the lowest version that
pyproject.toml allows.
"""

import re
import tomllib
from pathlib import Path

USERS_EXTRAS = ("dask", "explore")


def lowest_versions(project):
    requirements = list(project["dependencies"])
    for extra in USERS_EXTRAS:
        requirements += project["optional-dependencies"][extra]
    for requirement in requirements:
        if bound := re.match(r"([\w.-]+)(\[.*\])?>=([\d.]+)", requirement):
            yield f"{bound[1]}=={bound[3]}"


if __name__ == "__main__":
    with (Path(__file__).parents[1] / "pyproject.toml").open("rb") as file:
        print(*lowest_versions(tomllib.load(file)["project"]), sep="\n")
