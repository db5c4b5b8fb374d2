"""Many readers, then many coordinators, on loopback: python -m tests.benchmarks.load

Needs wrk. Readers ask for every room's and group's page and feed in a shuffled order, starting on a
cold server. Coordinators then all add and edit courses at once, during a solve of the whole term.
"""

import random
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmarks.serving import percentile, serving

# isort: split
from django.db import connection

from scheduling.domain.solving.runs import launch
from scheduling.models.runs import Phase, Status
from tests import processes

READERS, SECONDS, COURSES_EACH = 32, 20, 5
WRK = """
local urls, at = {}, 0
wrong = 0
function setup(thread) only = thread end
function init(arguments) for line in io.lines(arguments[1]) do urls[#urls + 1] = wrk.format(nil, line) end end
function request() at = at % #urls + 1; return urls[at] end
function response(status) if status ~= 200 then wrong = wrong + 1 end end
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3, latency:percentile(95) / 1e3,
    e.connect + e.read + e.write + e.timeout + only:get("wrong"))
end
"""


def read(site):
    codes = {"room": site.term.rooms, "group": site.term.groups}
    weeks = [(kind, code) for kind, rows in codes.items() for code in rows.values_list("code", flat=True)]
    urls = [site.url("week", kind, code=code) for kind, code in weeks]
    urls += [site.url("week_file", kind, "ics", code=code) for kind, code in weeks]
    random.Random(0).shuffle(urls)
    with tempfile.TemporaryDirectory() as folder:
        script, listed = Path(folder, "readers.lua"), Path(folder, "urls")
        script.write_text(WRK)
        listed.write_text("\n".join(urls))
        options = ["-t1", f"-c{READERS}", f"-d{SECONDS}s", "--timeout", "10s", "-s", script]
        command = ["wrk", *options, f"http://127.0.0.1:{site.port}", "--", listed]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return f"{READERS} readers, {len(urls):,} pages and feeds", *map(float, said.splitlines()[-1].split())


def save(site):
    """Errors are refused saves, plus saves that the database does not hold afterwards."""
    term = site.term
    desks = [
        (site.visitor(user), term.courses.filter(faculty__coordinators=user).first())
        for user in site.coordinators
    ]

    def work(visitor, model):
        answers = []
        for number in range(COURSES_EACH):
            code = f"NEW-{model.pk}-{number}"
            form = {
                "code": code,
                "name": "Added",
                "students": 10,
                "blocks": "2+1",
                "rooms": f"{model.space_id}:{model.room_type}",
                "professors": f"new:Teacher of {code}",
            }
            answers.append(visitor.ask(site.url("course_new"), form))
            if added := term.courses.filter(code=code).first():
                form |= {"name": "Edited", "seen": added.version, "professors": added.professors.get().pk}
                answers.append(visitor.ask(site.url("course_edit", added.pk), form))
            connection.close()
        return answers

    launch(term, site.admin, seconds=600)
    processes.wait_for(term.runs.filter(status=Status.RUNNING, phase=Phase.SEARCHING).exists)
    began = time.perf_counter()
    with ThreadPoolExecutor(len(desks)) as pool:
        answers = [answer for found in pool.map(work, *zip(*desks, strict=True)) for answer in found]
    spent = time.perf_counter() - began
    assert term.runs.filter(status__in=(Status.QUEUED, Status.RUNNING)).exists(), "the solve ended early"
    assert not term.runs.filter(status__in=(Status.FAILED, Status.INTERRUPTED)).exists()
    lost = len(desks) * COURSES_EACH - term.courses.filter(code__startswith="NEW-", name="Edited").count()
    times = [spent for _, spent in answers]
    return (
        f"{len(desks)} coordinators, {len(answers)} saves during a solve",
        len(answers) / spent,
        percentile(times, 0.5),
        percentile(times, 0.95),
        lost + sum(status != 302 for status, _ in answers),
    )


def main():
    print(
        f"| {connection.display_name} | Requests a second | Median, ms | p95, ms | Errors and lost writes |"
    )
    print("| --- | ---: | ---: | ---: | ---: |")
    with serving() as site:
        for measure in (read, save):
            name, *figures = measure(site)
            print(f"| {name} | " + " | ".join(f"{figure:,.0f}" for figure in figures) + " |", flush=True)


if __name__ == "__main__":
    main()
