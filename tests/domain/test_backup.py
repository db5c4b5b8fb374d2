import json
import subprocess
import threading
import zipfile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection

from accounts.models import User
from scheduling.domain import saving
from scheduling.domain.snapshot import term_data
from scheduling.models import Term
from tests import processes
from tests.world import make_world, small_term

pytestmark = pytest.mark.django_db(transaction=True)


def everything():
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values_list())
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed
    }


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    change(files)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)


@pytest.fixture
def backup(tmp_path):
    make_world()
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_restore_gives_the_same_rows_and_new_ones_can_follow(backup):
    before = everything()
    call_command("flush", interactive=False)
    call_command("restore", backup)
    assert everything() == before
    assert Term.objects.create(name="Next", slug="next").pk > before["scheduling.Term"][0][0]
    assert backup.stat().st_mode & 0o077 == 0


def test_restore_overwrites_nothing_without_the_flag(backup):
    User.objects.create_user("newcomer")
    with pytest.raises(CommandError, match="--overwrite"):
        call_command("restore", backup)
    assert User.objects.filter(username="newcomer").exists()
    call_command("restore", backup, overwrite=True)
    assert not User.objects.filter(username="newcomer").exists()


def test_a_backup_passes_through_a_fresh_sqlite_installation(backup, tmp_path):
    """With PostgreSQL as the tests' database, this crosses between the two, both ways."""
    before = everything()
    elsewhere = processes.environment(HORARIUM_HOME=str(tmp_path / "home"), DATABASE_URL="")
    for command in (["restore", backup], ["backup", tmp_path / "again.zip"]):
        subprocess.run([*processes.MANAGE, *command], env=elsewhere, check=True)
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "again.zip")
    assert everything() == before


def test_a_backup_taken_during_edits_holds_one_moment(tmp_path):
    world, done = make_world(), threading.Event()

    def edit():
        room = world.term.rooms.get(code="L1")
        while not done.is_set():
            room.capacity += 1
            saving.save(room, world.admin)
        connection.close()

    editor = threading.Thread(target=edit)
    editor.start()
    try:
        processes.wait_for(world.term.changes.exists)
        call_command("backup", tmp_path / "live.zip")
    finally:
        done.set()
        editor.join()
    call_command("restore", tmp_path / "live.zip", overwrite=True)
    assert world.term.rooms.get(code="L1").capacity == 24 + world.term.changes.count()


def test_a_backup_from_before_a_migration_is_migrated(backup):
    def before_sessions(files):
        manifest = json.loads(files["manifest.json"])
        manifest["migrations"].remove(["sessions", "0001_initial"])
        del manifest["tables"]["django_session"], files["django_session.jsonl"]
        files["manifest.json"] = json.dumps(manifest)

    rewrite(backup, before_sessions)
    call_command("flush", interactive=False)
    call_command("restore", backup)
    assert term_data(Term.objects.get()) == small_term()


def from_the_future(files):
    files["manifest.json"] = files["manifest.json"].replace(b"0001_initial", b"9999_later")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda files: files.pop("manifest.json"), "damaged"),
        (lambda files: files.update({"scheduling_room.jsonl": b""}), "damaged"),
        (lambda files: files.update({"scheduling_block.jsonl": b"[1, 2"}), "damaged"),
        (from_the_future, "newer version"),
    ],
)
def test_a_bad_backup_changes_nothing(backup, damage, message):
    rewrite(backup, damage)
    before = everything()
    with pytest.raises(CommandError, match=message) as caught:
        call_command("restore", backup, overwrite=True)
    assert caught.value.returncode == 2
    assert everything() == before
