"""Django's admin as a back office: for looking rows up, and for the queue's dashboard.

It changes nothing, because an edit here would pass by the term's lock, its checks and its history.
"""

from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, resolve_url
from django.utils.translation import gettext_lazy as _
from redis.exceptions import RedisError

from accounts.access import View
from accounts.models import User
from scheduling import models
from scheduling.views.lists import matching

# Only these fields are shown: no password, key, private reason or student record.
SHOWN: dict[Any, str] = {
    User: "username email role professor_code is_active last_login",
    models.Term: "name slug first_day last_day time_zone entry_open published",
    models.Faculty: "name department",
    models.Room: "code term space building type capacity shared",
    models.Course: "code term name faculty space students part_of kind weeks meeting_pattern",
    models.Professor: "code term name email",
    models.Group: "code term name derived",
    models.Subject: "code term name",
}


class ReadOnly(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        found, repeats = super().get_search_results(request, queryset, search_term)
        return found | matching(queryset, search_term), repeats

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """A filter in the address could spell out a hidden field letter by letter."""
        return False


def _sign_in(request: HttpRequest, extra_context: Any = None) -> HttpResponse:
    if request.user.is_authenticated and not request.user.is_admin:
        raise PermissionDenied
    return redirect_to_login(request.GET.get("next") or resolve_url("admin:index"), settings.LOGIN_URL)


def _change_password(request: HttpRequest, extra_context: Any = None) -> HttpResponse:
    return redirect("password_change")


def _admin_view(view: View, cacheable: bool = False) -> View:
    """The dashboard's pages fail while the queue is down; the system page says so instead."""

    @wraps(view)
    def wrapper(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return view(request, *args, **kwargs)
        except RedisError:
            return redirect("system")

    return admin.AdminSite.admin_view(admin.site, wrapper, cacheable)


admin.site.admin_view = _admin_view  # type: ignore[method-assign,assignment]
# The admin's own forms for these are not throttled.
admin.site.login = _sign_in  # type: ignore[method-assign]
admin.site.password_change = _change_password  # type: ignore[method-assign,assignment]
admin.site.site_header = admin.site.site_title = _("Horarium back office")
for model, shown in SHOWN.items():
    names = shown.split()
    admin.site.register(
        model,
        ReadOnly,
        fields=names,
        list_display=names,
        search_fields=names[:1],
        list_select_related=[name for name in names if model._meta.get_field(name).is_relation],
    )
admin.site.unregister(auth_admin.Group)  # type: ignore[attr-defined]
