import pytest
from designs import SSO
from hypothesis import settings

import fastrevisit as fr

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=300)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def compiled():
    """Fills the cache, so that other processes start working at once."""
    fr.sweep(**SSO | {"altitude": [500, 600]}, method=["grid", "continuous"], threads=2)
