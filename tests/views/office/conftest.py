import pytest
from django.urls import NoReverseMatch, reverse

from scheduling.domain.entry.store import create_term
from tests.views.office.varied import varied_term
from tests.world import make_user


class Office:
    """The admin's browser. A route inside a term needs no slug."""

    def __init__(self, client, term):
        self.client, self.term = client, term

    def url(self, route, *arguments):
        try:
            return reverse(route, args=arguments)
        except NoReverseMatch:
            return reverse(route, args=[self.term.slug, *arguments])

    def get(self, route, *arguments, **query):
        return self.client.get(self.url(route, *arguments), query)

    def post(self, route, *arguments, **data):
        """The text of the page that follows."""
        response = self.client.post(self.url(route, *arguments), data, follow=True)
        assert response.status_code == 200
        self.term = type(self.term).objects.filter(pk=self.term.pk).first() or self.term
        return response.text

    def listed(self, route, **query):
        return [str(row.record) for row in self.get(route, **query).context["table"].page]


@pytest.fixture
def office(world, client_of):
    return Office(client_of(world.admin), world.term)


@pytest.fixture
def varied(db, client_of):
    return Office(client_of(make_user("admin", "admin")), create_term(varied_term()))
