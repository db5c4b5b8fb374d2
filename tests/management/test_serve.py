import json
import os
import signal
import socket
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from tests import processes
from tests.management.installations import get, new_installation, run


@pytest.fixture
def installation(tmp_path):
    return new_installation(tmp_path / "home")


def command_of(pid):
    """Empty once the process has ended."""
    try:
        return " ".join(psutil.Process(pid).cmdline())
    except psutil.NoSuchProcess:
        return ""


def test_serve_runs_everything_restarts_what_dies_and_leaves_nothing(installation):
    port = processes.free_port()
    server = processes.start(
        "serve", "--port", str(port), env=installation, stdout=subprocess.PIPE, text=True
    )
    try:
        assert f"http://127.0.0.1:{port}/" in server.stdout.readline()
        assert json.loads(get(port, "/healthz")[2])["status"] == "ok"
        assert 'type="password"' in get(port, "/")[2]
        assert get(port, "/static/bootstrap/css/bootstrap.min.css")[0] == 200
        status, _, page = get(port, "/nowhere/")
        assert (status, "URLconf" in page) == (404, False)

        second = run(installation, "serve", "--port", str(processes.free_port()))
        assert (second.returncode, "already running" in second.stderr) == (2, True)

        (queue,) = (pid for pid in processes.descendants(server.pid) if "valkey-server" in command_of(pid))
        os.kill(queue, signal.SIGKILL)
        processes.wait_for(lambda: not command_of(queue))
        processes.wait_for(lambda: get(port, "/healthz")[0] == 200)

        family = processes.descendants(server.pid)
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0
        processes.wait_for(lambda: not any(map(command_of, family)))
    finally:
        processes.kill(server)


def test_a_port_in_use_is_named(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run(installation, "serve", "--port", str(port))
    assert (result.returncode, f"Port {port} cannot be used" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "value"),
    [("DATABASE_URL", "mysql://me:hunter2@localhost/db"), ("REDIS_URL", "redis://:hunter2@localhost:x")],
)
def test_a_bad_setting_is_named_but_not_shown(installation, name, value):
    result = run(installation | {name: value}, "serve")
    assert result.returncode == 2
    assert name in result.stderr
    assert "hunter2" not in result.stderr
    assert "Traceback" not in result.stderr


def test_an_embedded_database_is_backed_up_before_it_is_migrated(installation):
    home = Path(installation["HORARIUM_HOME"])
    assert run(installation, "migrate", "accounts").returncode == 0
    key = (home / "secret_key").read_text()
    code = "from scheduling.domain.installation.upgrading import ensure_migrated; ensure_migrated()"
    assert run(installation, "shell", "-c", code).returncode == 0

    (backup,) = (home / "backups").iterdir()
    with zipfile.ZipFile(backup) as archive, closing(sqlite3.connect(home / "horarium.sqlite3")) as database:
        assert "accounts_user.jsonl" in archive.namelist()
        assert "scheduling_term.jsonl" not in archive.namelist()
        assert database.execute("SELECT count(*) FROM scheduling_term").fetchone() == (0,)
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert (home / "secret_key").read_text() == key


def test_the_documented_settings_pass_the_deployment_checks(installation):
    deployed = installation | {"HORARIUM_URL": "https://timetable.example.org"}
    result = run(deployed, "check", "--deploy", "--fail-level", "WARNING")
    assert result.returncode == 0, result.stderr
