from django.urls import path

from scheduling.views.runs import (
    _weeks,
    compare,
    instances,
    launching,
    notes,
    report,
    room_use,
    taking,
    verdicts,
)

SOLVE = "terms/<slug:term>/solve/"
RUN = f"{SOLVE}runs/<uuid:uid>/"

urlpatterns = [
    path(SOLVE, instances.instances, name="instances"),
    path(f"{SOLVE}next-step/", instances.next_step, name="next_step"),
    path(f"{SOLVE}diagnosis/", launching.diagnosis, name="diagnosis"),
    path(f"{SOLVE}verdict/", verdicts.verdict, name="verdict"),
    path(f"{SOLVE}verdict/<uuid:uid>/accept/", verdicts.accept, name="verdict_accept"),
    path(f"{SOLVE}runs/", instances.runs, name="runs"),
    path(f"{SOLVE}runs/new/", launching.new, name="run_new"),
    path(f"{SOLVE}runs/compare/", compare.compare, name="run_compare"),
    path(RUN, report.run, name="run"),
    path(f"{RUN}progress/", report.progress, name="run_progress"),
    path(f"{RUN}notes/<slug:topic>/", notes.notes, name="run_notes"),
    path(f"{RUN}weeks/", _weeks.weeks, name="run_weeks"),
    path(f"{RUN}week/", _weeks.week, name="run_week"),
    path(f"{RUN}stop/", launching.stop, name="run_stop"),
    path(f"{RUN}resume/", launching.resume, name="run_resume"),
    path(f"{RUN}recheck/", taking.recheck, name="run_recheck"),
    path(f"{RUN}verdict/", verdicts.verdict, name="run_verdict"),
    path(f"{RUN}take/", taking.take, name="run_take"),
    path("terms/<slug:term>/room-use/", room_use.room_use, name="room_use"),
]
