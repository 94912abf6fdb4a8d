import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def golden():
    """Reads a file of independently computed reference values."""
    return lambda name: json.loads((HERE / "golden" / f"{name}.json").read_text())


@pytest.fixture(scope="session")
def public():
    """Finds one of other people's sample files beside the checkout, or skips the test."""

    def find(name):
        path = HERE.parent.parent / "shared" / "public" / name
        if not path.exists():
            pytest.skip(f"the public sample {name} is not beside the checkout")
        return path

    return find
