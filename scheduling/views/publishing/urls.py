from django.urls import include, path, re_path

from scheduling.exchange.published.meeting import KINDS
from scheduling.views.publishing import api, downloads, finders, releases, weeks
from scheduling.views.publishing.addresses import FORMATS

KIND = f"(?P<kind>{'|'.join(KINDS)})"
EXTENSION = f"(?P<extension>{'|'.join(FORMATS)})"
RELEASE = r"^terms/(?P<term>[-\w]+)/releases/(?P<number>latest|[0-9]{1,9})/"

in_term = [
    re_path(rf"^timetables/{KIND}/\Z", weeks.week, name="week"),
    re_path(rf"^timetables/{KIND}\.{EXTENSION}\Z", downloads.week_file, name="week_file"),
    path("timetables/", finders.timetables, name="timetables"),
    path("timetables/find-group/", finders.find_group, name="find_group"),
    path("timetables/free-rooms/", finders.free_rooms, name="free_rooms"),
    path("timetables/doors.pdf", downloads.doors, name="doors"),
    path("my-week/", weeks.my_week, name="my_week"),
    path("private-links/<int:pk>/", weeks.private_link, name="private_link"),
    path("releases/", releases.releases, name="releases"),
    path("releases/new/", releases.publish, name="publish"),
    path("releases/<int:number>/", releases.release, name="release"),
    path("releases/<int:number>/restore/", releases.restore, name="restore_release"),
    path("releases/<int:number>/put-back/", releases.put_back, name="put_back_release"),
]
in_api = [
    path("openapi.json", api.description, name="api_description"),
    path("terms/", api.terms, name="api_terms"),
    path("terms/<slug:term>/releases/", api.releases, name="api_releases"),
    re_path(rf"{RELEASE}\Z", api.release, name="api_release"),
    re_path(rf"{RELEASE}{KIND}/\Z", api.entries, name="api_entries"),
    re_path(rf"{RELEASE}{KIND}/week/\Z", api.week, name="api_week"),
]
urlpatterns = [
    path("terms/<slug:term>/", include(in_term)),
    path("private/<slug:token>/", weeks.private_week, name="private_week"),
    re_path(rf"^private/(?P<token>[-\w]+)/week\.{EXTENSION}\Z", downloads.private_file, name="private_file"),
    path("api/v1/", include(in_api)),
]
