"""Who changed what, and when."""

from django.db.models import Q
from django.http import HttpResponse

from accounts._matching import finder
from accounts.access import SignedIn
from accounts.models import User
from scheduling.domain import rights
from scheduling.domain.entry._undoing import with_undone
from scheduling.domain.history import kind_name, with_periods
from scheduling.forms.picker import is_key
from scheduling.models import Term
from scheduling.tables._history import HistoryTable
from scheduling.views.access import term_view
from scheduling.views.lists import list_page, matching
from scheduling.views.workspace import common


@term_view(*common.STAFF)
def history(request: SignedIn, term: Term) -> HttpResponse:
    rows = rights.changes_for(request.user, term)
    kinds = set(rows.order_by().values_list("kind", flat=True).distinct())
    kind, item = request.GET.get("kind", "").replace("\0", ""), request.GET.get("item", "")
    if kind:
        rows = rows.filter(kind=kind)
        if is_key(item):
            rows = rows.filter(object_id=item)
    if text := request.GET.get("q", "").strip():
        authors = User.objects.filter(pk__in=rows.values("user")).only("username", "first_name", "last_name")
        finds = finder(text)
        named = [author for author in authors if finds(str(author))]
        rows = rows.filter(Q(pk__in=matching(rows, text).values("pk")) | Q(user__in=named))
    return list_page(
        request,
        "workspace/history.html",
        HistoryTable(with_periods(with_undone(rows)).select_related("user")),
        term=term,
        kinds=sorted(((kind, kind_name(kind)) for kind in kinds), key=lambda pair: pair[1]),
    )
