import pytest

from tests.web.page import served


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def address(home):
    """Of a server that follows nothing."""
    with served(home) as running:
        yield running
