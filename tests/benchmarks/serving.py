"""A real `horarium serve` on the synthetic university, for the benchmarks that speak HTTP.

TEST_DATABASE_URL and TEST_REDIS_URL name real servers, as for the tests. Importing this sets Django up.
"""

import http.client
import math
import os
import subprocess
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from urllib.parse import urlencode

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402
from django.urls import reverse  # noqa: E402

from accounts.models import Role, User  # noqa: E402
from scheduling.domain.entry.store import create_term  # noqa: E402
from scheduling.domain.publishing.releases import publish  # noqa: E402
from scheduling.exchange.synthetic import university  # noqa: E402
from scheduling.models import Faculty, Term  # noqa: E402
from tests import processes  # noqa: E402

CSRF = "x" * 32


@dataclass
class Site:
    term: Term
    port: int
    admin: User
    coordinators: list[User]

    def url(self, route, *arguments, **query):
        return reverse(route, args=[self.term.slug, *arguments], query=query)

    def visitor(self, user=None):
        cookies = f"csrftoken={CSRF}"
        if user:
            client = Client()
            client.force_login(user)
            cookies += f"; sessionid={client.cookies['sessionid'].value}"
        return Visitor(self.port, {"Cookie": cookies, "X-CSRFToken": CSRF})


@dataclass
class Visitor:
    port: int
    headers: dict

    def ask(self, url, form=None):
        """The status, and the milliseconds until the whole answer was read."""
        headers = self.headers | {"Content-Type": "application/x-www-form-urlencoded"}
        began = time.perf_counter()
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)) as web:
            web.request("POST" if form else "GET", url, form and urlencode(form, doseq=True), headers)
            response = web.getresponse()
            response.read()
        return response.status, 1000 * (time.perf_counter() - began)


def percentile(values, share):
    return sorted(values)[math.ceil(share * len(values)) - 1]


@contextmanager
def serving(scale=1):
    """Published, with 57 coordinators who have a faculty each."""
    name, port = connection.settings_dict["NAME"], processes.free_port()
    connection.creation.create_test_db(verbosity=0, autoclobber=True, serialize=False)
    try:
        term = create_term(university(scale=scale, records=scale == 1, varied=True))
        publish(term, None, notify=False)
        site = Site(term, port, User.objects.create_user("admin", role=Role.ADMIN), [])
        for faculty in Faculty.objects.order_by("pk")[:57]:
            site.coordinators.append(User.objects.create_user(f"c{faculty.pk}", role=Role.COORDINATOR))
            faculty.coordinators.add(site.coordinators[-1])
        if connection.vendor == "postgresql":
            # As autovacuum would, a minute after the import.
            connection.cursor().execute("ANALYZE")
        server = processes.start(
            "serve", "--port", str(port), env=processes.environment(), stdout=subprocess.PIPE
        )
        try:
            assert server.stdout.readline(), "serve did not start"
            yield site
        finally:
            processes.kill(server)
    finally:
        connection.creation.destroy_test_db(name, verbosity=0)
