import pytest

from scheduling.domain.publishing import releases


@pytest.fixture
def term(world):
    """The small term, published once."""
    releases.publish(world.term, world.admin, notify=False)
    return world.term
