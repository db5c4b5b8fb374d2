"""The installation's health, for a monitor and for an admin."""

from dataclasses import asdict

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import allow
from accounts.models import Role
from accounts.throttle import address_of
from scheduling.domain.installation.disk import Disk
from scheduling.domain.installation.health import Health, health
from scheduling.jobs.sweeping import sweep_if_due


@require_safe
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    found = health()
    # With no worker left, nothing else would close the runs that died.
    if found.database and not found.default_workers:
        sweep_if_due()
    return JsonResponse({"status": _status(found), **asdict(found)}, status=200 if found.ok else 503)


def _status(found: Health) -> str:
    # First, because a full disk also brings the others down.
    if found.disk == Disk.FULL:
        return "the disk is full"
    if not found.database:
        return "the database is down"
    if not found.queue:
        return "the queue is down"
    if not found.is_running:
        return "no worker is running"
    return "ok" if found.ok else "the disk is nearly full"


@allow(Role.ADMIN)
@require_safe
def system(request: HttpRequest) -> HttpResponse:
    context = {
        "health": health(),
        "database": connection.display_name,
        "mail": settings.MAIL_ENABLED,
        "site_url": settings.SITE_URL,
        "client": address_of(request),
    }
    return render(request, "site/system.html", context)
