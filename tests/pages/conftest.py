import pytest

from tests.pages.visitor import Visitor


@pytest.fixture
def visitor():
    """A new visitor of Explore."""
    return Visitor()
