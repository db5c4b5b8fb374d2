"""What became of failed mail. For admins' pages only: the server's words may name anybody."""

from collections import Counter
from typing import Any

from django import template
from django.db.models import Count, F, Max

from scheduling.domain.publishing import notices, unsent
from scheduling.exchange.published.meeting import PROFESSOR
from scheduling.models.releases import Release

register = template.Library()

_LISTED = 10


@register.inclusion_tag("mail/invitations.html")
def failed_invitations() -> dict[str, Any]:
    return {"count": unsent.failed_invitations().count()}


@register.inclusion_tag("mail/notices.html")
def failed_notices(release: Release, current: bool) -> dict[str, Any]:
    """Those with the same outcome are listed together, and those given up come first."""
    failed = list(unsent.failed_notices().filter(release=release).order_by("address"))
    owners = [(PROFESSOR, notice.professor) for notice in failed]
    today = notices.recipients(release.term, owners) if failed and current else {}
    alike: dict[tuple[bool, str, str], list[tuple[str, str]]] = {}
    for notice in failed:
        new = today[notice.professor].address if notice.professor in today else notice.address
        outcome = bool(notice.due_at), notice.mail_fault, notice.mail_reply
        alike.setdefault(outcome, []).append((notice.address, new))
    groups = [
        {"waiting": waiting, "mail_fault": fault, "mail_reply": reply, "addresses": addresses}
        for (waiting, fault, reply), addresses in sorted(alike.items())
    ]
    return {"release": release, "current": current, "groups": groups}


@register.inclusion_tag("mail/trouble.html")
def mail_trouble() -> dict[str, Any]:
    """All mail that waits, by cause, and where to find what was given up."""
    links, invitations, owed = unsent.failed_links(), unsent.failed_invitations(), unsent.failed_notices()
    causes: Counter[tuple[str, str]] = Counter()
    for rows in (links.exclude(mail_due=None), owed.exclude(due_at=None)):
        counted = rows.values_list("mail_fault", "mail_reply").annotate(Count("pk"))
        causes.update({(fault, reply): count for fault, reply, count in counted})
    newest = Release.objects.alias(last=Max("term__releases__number")).filter(number=F("last"))
    return {
        "waiting": causes.total(),
        "causes": [{"mail_fault": f, "mail_reply": reply} for (f, reply), _ in causes.most_common(3)],
        "invitations": invitations.filter(mail_due=None).exists(),
        "resets": links.filter(mail_due=None).exclude(pk__in=invitations).select_related("user")[:_LISTED],
        "releases": newest.filter(pk__in=owed.filter(due_at=None).values("release")).select_related("term"),
    }
