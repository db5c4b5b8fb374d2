"""What becomes of each row of an upload."""

from itertools import islice

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from accounts._matching import finder
from accounts.access import SignedIn
from scheduling.domain.importing import uploads
from scheduling.exchange.bad_rows import skipped_bytes
from scheduling.exchange.sources.sheet import MAX_TABLE_ROWS
from scheduling.models.imports import Upload
from scheduling.tables.files import RowsTable
from scheduling.views.files.downloads import download
from scheduling.views.files.uploads import upload_view
from scheduling.views.lists import list_page


@upload_view
@require_safe
def rows(request: SignedIn, upload: Upload, number: int) -> HttpResponse:
    plan = uploads.shown_plan(upload)
    if not 1 <= number <= len(plan.source.tables):
        raise Http404
    if not plan.accounts:
        return redirect("upload", upload.uid)
    account = plan.accounts[number - 1]
    fate, finds = request.GET.get("fate"), finder(request.GET.get("q", ""))
    entries = (
        entry
        for entry in account.entries()
        if (not fate or entry.fate.value == fate)
        and finds(" ".join((str(entry.number), entry.text, *entry.cells)))
    )
    table = RowsTable(list(islice(entries, MAX_TABLE_ROWS)))
    return list_page(request, "files/rows.html", table, upload=upload, account=account, number=number)


@upload_view
@require_safe
def skipped(request: SignedIn, upload: Upload) -> HttpResponse:
    content = skipped_bytes(uploads.source_of(upload), uploads.answers_of(upload))
    return download(content, "skipped-rows", "xlsx")
