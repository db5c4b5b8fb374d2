"""What the workspace's pages share."""

from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from accounts.models import Role, User
from scheduling.domain import rights
from scheduling.domain.entry.families import nested
from scheduling.domain.entry.flagging import Flag
from scheduling.domain.entry.parts import left_in_old_weeks
from scheduling.forms.base import VersionedForm
from scheduling.forms.picker import is_key
from scheduling.models import Course, Group, Professor, Term
from scheduling.wording.names import weeks_name
from scheduling.wording.notes import Note

STAFF = (Role.ADMIN, Role.COORDINATOR)
WARNINGS_SHOWN = 3


def with_keys(rows: QuerySet[Any], keys: Iterable[str]) -> QuerySet[Any]:
    """Those of `rows` whose primary keys a request names."""
    return rows.filter(pk__in=[key for key in keys if is_key(key)])


def by_code(request: HttpRequest, term: Term, kind: str) -> Any:
    code = request.GET.get("code", "").replace("\0", "")
    if kind == "all":
        return term
    if kind not in ("professor", "group", "room", "course"):
        raise Http404
    return get_object_or_404(getattr(term, f"{kind}s"), code=code)


def courses_of(item: Professor | Group) -> list[tuple[Course, int]]:
    """For templates/workspace/course_facts.html, with each part under its parent."""
    rows = item.courses.select_related("faculty", "part_of", "meeting_pattern")
    return nested(rows.prefetch_related("blocks", "groups"))


def availability_url(term: Term, item: Any) -> str:
    url = reverse("availability", args=[term.slug, item._meta.model_name])
    return f"{url}?{urlencode({'code': item.code})}"


def way_back(request: HttpRequest, default: str) -> str:
    """Where the link to this form asked to return."""
    url = request.GET.get("next", "")
    is_ours = url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None)
    return url if is_ours else default


def closed_text() -> str:
    return _("Entry is closed, so nothing can be changed. The office can open it again.")


def takes_entries(user: User, term: Term) -> bool:
    """Whether the user may add something now."""
    return user.is_admin or rights.open_faculties(user, term).exists()


def require_open(is_open: bool) -> None:
    if not is_open:
        raise PermissionDenied(closed_text())


def committed(request: SignedIn, form: VersionedForm, is_open: bool) -> bool:
    """Whether the form was posted and saved. If entry closed under the user, their typing stays."""
    return is_open and form.commit(request.user)


def form_page(request: HttpRequest, template: str, is_open: bool, **context: Any) -> HttpResponse:
    """What was typed before entry closed stays within reach, to be copied."""
    too_late = request.method == "POST" and not is_open
    context |= {"closed": "" if is_open else closed_text(), "read_only": not (is_open or too_late)}
    return render(request, template, context, status=403 if too_late else 200)


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def notes_for(request: SignedIn, flags: Iterable[Flag]) -> list[Note]:
    """Professors see releases, never the draft."""
    return [flag.note for flag in flags if request.user.role in STAFF or not flag.in_draft]


def tell(request: SignedIn, losses: Iterable[Note]) -> None:
    """All of them in one message: unlike a problem, a loss shows nowhere afterwards."""
    if text := " ".join(note.text for note in losses):
        messages.warning(request, text)


def tell_of_parts(request: SignedIn, term: Term, edited: Iterable[Course]) -> None:
    """Those that the `edited` courses, given as they were, have left in their old weeks."""
    link = '<a class="alert-link" href="{}">{}</a>'
    for course, parts in left_in_old_weeks(edited):
        own = [part for part in parts if rights.may_change(request.user, part)]
        names = (
            format_html(link, reverse("course_edit", args=[term.slug, p.pk]), p.code) if p in own else p.code
            for p in parts
        )
        text = format_html(
            _("{course} now meets in {new}, but these parts of it still meet in {old}: {parts}."),
            course=course,
            new=weeks_name(course.weeks) or _("all weeks"),
            old=weeks_name(parts[0].weeks) or _("all weeks"),
            parts=format_html_join(", ", "{}", ((name,) for name in names)),
        )
        if own:
            url = reverse("courses_edit", args=[term.slug], query={"course": [part.pk for part in own]})
            text = format_html("{} {}", text, format_html(link, url, _("Change their weeks")))
        messages.warning(request, text)


def warn(request: SignedIn, flags: Iterable[Flag]) -> None:
    notes = notes_for(request, flags)
    for note in notes[:WARNINGS_SHOWN]:
        messages.warning(request, f"{note.text} {note.remedy}")
    if (more := len(notes) - WARNINGS_SHOWN) > 0:
        text = ngettext("There is %(count)s more problem.", "There are %(count)s more problems.", more)
        messages.warning(request, text % {"count": more})
