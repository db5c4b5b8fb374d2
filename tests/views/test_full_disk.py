"""Real failures to write: SQLITE_FULL, or the read-only state in which hosts put a full PostgreSQL."""

import re
import shutil
from contextlib import contextmanager
from html import unescape

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse

from scheduling.domain.installation import disk
from tests.views.workspace.steps import new_course
from tests.world import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)


@contextmanager
def full_disk(*tables):
    """A small row may fit in a page that SQLite has, so each write to `tables` is made to need new ones."""
    if connection.vendor == "sqlite":
        triggers = {
            f"{table}_{verb}": f"{verb} ON {table}" for table in tables for verb in ("INSERT", "UPDATE")
        }
        grow = "BEGIN INSERT INTO ballast VALUES (zeroblob(99999)); END"
        before = [
            "CREATE TABLE ballast (filler)",
            *(f"CREATE TRIGGER {name} AFTER {event} {grow}" for name, event in triggers.items()),
            "VACUUM",
            "PRAGMA max_page_count = 1",
        ]
        after = [
            "PRAGMA max_page_count = 1000000000",
            *map("DROP TRIGGER {}".format, triggers),
            "DROP TABLE ballast",
        ]
    else:
        before, after = (["SET default_transaction_read_only = " + state] for state in ("on", "off"))
    execute(before)
    try:
        yield
    finally:
        execute(after)


def execute(statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
    cache.clear()


def held(page):
    values = {}
    for name, value in re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', page.text):
        values.setdefault(name, []).append(unescape(value))
    return values


def test_a_failed_save_can_be_sent_again(world):
    client, url = Client(enforce_csrf_checks=True), reverse("course_new", args=[world.term.slug])
    client.force_login(world.owner)
    typed = new_course(
        world.term, name='Ética "<b>', csrfmiddlewaretoken=client.get(url).context["csrf_token"]
    )
    with full_disk("scheduling_course"):
        page = client.post(url, typed)
        assert (page.status_code, "disk is full" in page.text, "<b>" in page.text) == (507, True, False)
        page = client.post(url, held(page))
    assert (page.status_code, "no-store" in page["Cache-Control"]) == (507, True)
    assert not world.term.courses.filter(code="NEW-A").exists()
    assert client.post(url, held(page)).status_code == 302
    assert world.term.courses.get(code="NEW-A").name == 'Ética "<b>'


def test_a_password_is_never_held_and_a_file_is_asked_for_again(world, client, client_of):
    admin = client_of(world.admin)
    with full_disk("accounts_attempt", "scheduling_upload"):
        page = client.post(reverse("login"), {"username": "owner", "password": PASSWORD})
        upload = admin.post(reverse("term_upload"), {"files": SimpleUploadedFile("a.csv", b"code\nA\n")})
    assert (page.status_code, held(page)["username"], PASSWORD in page.text) == (507, ["owner"], False)
    assert (upload.status_code, 'type="file" name="files"' in upload.text) == (507, True)


def test_reading_goes_on_though_the_session_cannot_be_written(world, client_of):
    owner = client_of(world.owner)
    with full_disk("django_session"):
        page = owner.get(reverse("courses", args=[world.term.slug]))
    assert (page.status_code, "CAL1-A" in page.text) == (200, True)


def test_healthz_and_the_page_say_that_writes_fail(world, queue, client, client_of):
    admin = client_of(world.admin)
    with full_disk():
        answer = client.get("/healthz")
        assert (answer.status_code, answer.json()["status"]) == (503, "the disk is full")
        assert "The disk is full" in admin.get("/system/").text
    assert client.get("/healthz").json()["disk"] == "ok"
    assert not [name for name in connection.introspection.table_names() if name.startswith("trial")]


def test_they_say_so_before_the_disk_is_full(world, queue, client, client_of, monkeypatch, settings):
    monkeypatch.setattr(disk, "_LOW_AT_LEAST", 2 * shutil.disk_usage(settings.HOME).free)
    assert client.get("/healthz").json()["disk"] == "low"
    assert "nearly full" in client_of(world.admin).get("/system/").text
