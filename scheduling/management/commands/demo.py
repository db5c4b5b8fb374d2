import os
import secrets
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from scheduling.config.environment import DEMO_PREFIX
from scheduling.domain.drafting.acceptance import accept_all
from scheduling.domain.errors import Refused
from scheduling.domain.installation.demo import create_demo
from scheduling.domain.publishing.releases import publish
from scheduling.domain.solving.runs import launch
from scheduling.management import services
from scheduling.management.base import Command as Base
from scheduling.management.supervisor import Supervisor, alongside
from scheduling.models import Term
from scheduling.models.runs import UNFINISHED
from solver.solve import is_compiled

SECONDS = 15
COMPILE = [sys.executable, "-P", "-c", "from solver.solve import prepare; prepare()"]


class Command(Base):
    help = "Serve a synthetic university of 2,507 courses, solved and published. Nothing is kept."

    def add_arguments(self, parser: ArgumentParser) -> None:
        services.add_port(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HOME.name.startswith(DEMO_PREFIX):
            raise Refused(_("Start the demo with `horarium demo`, which keeps it apart from real data."))
        password = os.environ.get("HORARIUM_DEMO_PASSWORD") or secrets.token_urlsafe(9)
        self.say(_("Generating a synthetic university…"))
        with services.queue_and_workers(options["port"]) as supervisor:
            if not is_compiled():
                self.say(_("Compiling the solver. This happens once, and is not taken from the time limit."))
            with alongside(COMPILE):
                term = create_demo(password)
            self.solve_and_publish(supervisor, term)
            # Last, so that a healthy site is a finished demo.
            url = services.start_web(supervisor, options["port"])
            self.say("\n" + _("The demo is running at %(url)s/ (Ctrl-C stops and erases it).") % {"url": url})
            self.say(_("Sign in at %(url)s") % {"url": url + reverse("login")})
            for name in ("admin", "coordinator", "professor"):
                self.say(
                    "  " + _("user: %(name)s  password: %(word)s") % {"name": f"{name:11}", "word": password}
                )
            supervisor.watch()

    def solve_and_publish(self, supervisor: Supervisor, term: Term) -> None:
        admin = User.objects.get(username="admin")
        text = _("Solving %(courses)s courses, for %(seconds)s seconds…")
        self.say(text % {"courses": term.courses.count(), "seconds": SECONDS})
        launch(term, admin, seconds=SECONDS)
        supervisor.wait_until(lambda: not term.runs.filter(status__in=UNFINISHED).exists())
        runs = list(term.runs.all())
        for run in runs:
            if not run.has_result:
                raise Refused(f"{run}: {run.error_text or run.get_status_display()}")
        accept_all(runs, admin)
        release = publish(term, admin, allow_unplaced=True, notify=False)
        text = _("Published. Blocks placed: %(placed)s; unplaced: %(unplaced)s.")
        self.say(text % {"placed": release.placed, "unplaced": release.unplaced})

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
