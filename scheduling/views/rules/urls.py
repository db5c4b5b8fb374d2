from django.urls import include, path

from scheduling.views.rules import _shifts, editing, lists, menu, page

in_term = [
    path("", lists.rules, name="rules"),
    path("of/<slug:kind>/", lists.rules_of, name="rules_of"),
    path("new/", menu.rule_menu, name="rule_menu"),
    path("new/<slug:frame>/", editing.rule_new, name="rule_new"),
    path("choices/<slug:kind>/", menu.rule_subjects, name="rule_subjects"),
    path("<uuid:uid>/", page.rule, name="rule"),
    path("<uuid:uid>/edit/", editing.rule_edit, name="rule_edit"),
    path("<uuid:uid>/delete/", editing.rule_delete, name="rule_delete"),
]

urlpatterns = [
    path("terms/<slug:term>/rules/", include(in_term)),
    path("terms/<slug:term>/groups/shifts/", _shifts.shifts, name="shifts"),
]
