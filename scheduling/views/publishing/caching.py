"""Keeps the pages that visitors read. A signed-in reader's page is never kept, or served from here."""

import hashlib
import zlib
from collections.abc import Callable, Hashable
from typing import Any

from django.contrib.messages import get_messages
from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpRequest, HttpResponse
from django.utils.translation import get_language

from scheduling.domain.publishing.readers import Published
from scheduling.views.navigation import menu_terms

# A compressed page is about 3 kB. Only the menu of terms can go stale, and the timeout bounds that.
_kept = LocMemCache("published pages", {"TIMEOUT": 300, "OPTIONS": {"MAX_ENTRIES": 10_000}})


def visitors_page(
    request: HttpRequest, found: Published, moment: Hashable, make: Callable[..., HttpResponse]
) -> HttpResponse:
    """`moment` is all that the page takes from the clock. `make` takes further context as keywords."""
    if request.user.is_authenticated or get_messages(request):
        return make()
    reader = sorted(found.public), get_language(), request.build_absolute_uri()
    key = hashlib.sha256(repr((found.release.uid, found.term.name, reader, moment)).encode()).hexdigest()
    if page := _kept.get(key):
        return HttpResponse(zlib.decompress(page))
    terms: Any = _kept.get_or_set(f"terms-{found.release.uid}", lambda: menu_terms(request))
    response = make(nav_terms=terms)
    _kept.set(key, zlib.compress(response.content, 1))
    return response
