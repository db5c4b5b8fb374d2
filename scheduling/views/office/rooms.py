"""Rooms, the spaces that they form, and buildings that are far apart."""

from copy import copy

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.access import SignedIn
from accounts.models import Role
from accounts.views import posted
from scheduling.domain.entry import campus
from scheduling.forms.office.campus import FarApartForm, MergeSpaceForm, RoomForm, SpaceForm, known
from scheduling.models import Block, Course, Room, Space, Term
from scheduling.tables.office import RoomTable, SpaceTable
from scheduling.views._grid_rows import Grid
from scheduling.views.access import term_view
from scheduling.views.editing import edited
from scheduling.views.lists import list_page
from scheduling.views.office._room_warnings import warn_of_room
from scheduling.views.office.pages import count_of, delete_page, edit_page, reported, searched
from solver.rules import Rule


@term_view(Role.ADMIN)
def rooms(request: SignedIn, term: Term) -> HttpResponse:
    buildings = {name: Q(building=name) for name in known(term, "building")}
    table = RoomTable(searched(request, term.rooms.select_related("space"), "space", building=buildings))
    return list_page(
        request,
        "office/rooms.html",
        table,
        term=term,
        grid=Grid(request, term, "room", table),
        spaces=term.spaces.all(),
        buildings=buildings,
    )


@term_view(Role.ADMIN)
def room_new(request: SignedIn, term: Term) -> HttpResponse:
    return _new_room(request, term)


def _new_room(request: SignedIn, term: Term) -> HttpResponse:
    # Rooms are entered a corridor at a time, so the last one is the best guess.
    last = term.rooms.order_by("pk").last() or Room()
    room = Room(term=term, building=last.building, type=last.type, space_id=last.space_id)
    form = RoomForm(posted(request), instance=room)
    return edit_page(request, form, reverse("rooms", args=[term.slug]), _("New room"), "office/room.html")


@term_view(Role.ADMIN)
def room_edit(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    if (room := edited(request, term.rooms, pk)) is None:
        return _new_room(request, term)
    return edit_page(
        request,
        RoomForm(posted(request), instance=copy(room)),
        reverse("rooms", args=[term.slug]),
        _("Room %(code)s") % {"code": room.code},
        "office/room.html",
        then=lambda: warn_of_room(request, room),
        room=room,
        delete_url=reverse("room_delete", args=[term.slug, pk]),
    )


@term_view(Role.ADMIN)
def room_delete(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    room = get_object_or_404(term.rooms, pk=pk)
    placed, pinned, asked = (
        room.placements.count(),
        Block.objects.filter(pinned_room=room).count(),
        room.requests.count(),
    )
    consequences = [
        (
            ngettext(
                "%(count)s block loses its place in the draft.",
                "%(count)s blocks lose their place in the draft.",
                placed,
            ),
            placed,
        ),
        (ngettext("%(count)s pin is removed.", "%(count)s pins are removed.", pinned), pinned),
        (
            ngettext(
                "%(count)s request for this room is deleted.",
                "%(count)s requests for this room are deleted.",
                asked,
            ),
            asked,
        ),
    ]
    return delete_page(request, room, reverse("rooms", args=[term.slug]), consequences)


@term_view(Role.ADMIN)
def spaces(request: SignedIn, term: Term) -> HttpResponse:
    rows = searched(request, term.spaces.all()).annotate(
        room_count=count_of(Room.objects.all(), "space"), course_count=count_of(Course.objects.all(), "space")
    )
    return list_page(request, "office/spaces.html", SpaceTable(rows), term=term)


@term_view(Role.ADMIN)
def space_edit(request: SignedIn, term: Term, pk: int | None = None) -> HttpResponse:
    space = edited(request, term.spaces, pk) or Space(term=term)
    return edit_page(
        request,
        SpaceForm(posted(request), instance=space),
        reverse("spaces", args=[term.slug]),
        space.code or _("New space"),
        delete_url=space.pk and reverse("space_delete", args=[term.slug, pk]),
    )


@term_view(Role.ADMIN)
def space_delete(request: SignedIn, term: Term, pk: int) -> HttpResponse:
    space, back = get_object_or_404(term.spaces, pk=pk), reverse("spaces", args=[term.slug])
    if not (space.rooms.exists() or space.courses.exists()):
        return delete_page(request, space, back)
    form = MergeSpaceForm(space, posted(request))
    if not form.is_valid():
        return render(request, "office/space_merge.html", {"form": form, "name": space, "cancel_url": back})
    with reported(request, _("%(name)s is deleted.") % {"name": space}):
        campus.merge_space(space, form.cleaned_data["into"], request.user)
    return redirect(back)


@term_view(Role.ADMIN)
def buildings(request: SignedIn, term: Term) -> HttpResponse:
    if "remove" in request.POST:
        with reported(request, _("These buildings are no longer far apart.")):
            campus.set_far_apart(
                term, request.POST["remove"], request.POST.getlist("other"), False, request.user
            )
        return redirect(request.path)
    form = FarApartForm(term, posted(request))
    if form.is_valid():
        with reported(request, _("These buildings are marked as far apart.")):
            campus.set_far_apart(
                term, form.cleaned_data["building"], form.cleaned_data["others"], True, request.user
            )
        return redirect(request.path)
    context = {"form": form, "term": term, "rule_is_on": term.get_rules().weight(Rule.TRAVEL)}
    return render(request, "office/buildings.html", context)
