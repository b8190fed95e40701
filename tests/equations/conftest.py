import os

import pytest

from tests.helpers import has


def pytest_collect_file(file_path):
    if not has("flint") and not os.environ.get("GPLMP_REQUIRE_TOOLS"):
        pytest.skip("needs the extra [solve]")
