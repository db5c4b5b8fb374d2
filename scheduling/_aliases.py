"""The names under which earlier releases offered things. They are for others' programs, never for ours."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# The modules of `scheduling.domain` that have gone into one of its packages under the same name.
_MOVED = {
    "drafting": ("acceptance", "draft", "manual", "room_use", "takings"),
    "entry": (
        *("availability", "campus", "counterparts", "courses", "deletion", "excerpt", "merging"),
        *("prerequisites", "store", "submissions", "terms", "week"),
    ),
    "importing": ("exporting", "uploads"),
    "installation": ("backup", "demo", "disk", "health"),
    "people": ("claims", "homes", "links", "relinking", "ties", "typists", "users"),
    "publishing": ("notices", "releases", "respelling", "unsent"),
    "solving": ("run_input", "run_report", "runs"),
}
# Old path to new, within `scheduling`.
MODULES = {f"domain.{name}": f"domain.{to}.{name}" for to, names in _MOVED.items() for name in names} | {
    "domain.blocks": "exchange.blocks",
    "domain.checks": "domain.entry.flagging",
    "domain.edits": "domain.saving",
    "domain.garbage": "domain.gc_pause",
    "domain.import_rights": "domain.importing.remit",
    "domain.importing": "domain.importing.plans",
    "domain.installation": "domain.installation.upgrading",
    "domain.previews": "domain.publishing.impact",
    "domain.reading": "domain.publishing.readers",
    "domain.review": "domain.drafting.feedback",
    "domain.solving": "domain.solving.execution",
    "domain.state": "domain.term_cache",
}
# Old name to new, within today's module. One that has gone to another has that one's path before it.
NAMES = {
    "domain.drafting.feedback": {"Outcome": "Fulfilment"},
    "domain.entry.merging": {"Outcome": "MergeResult"},
    "domain.entry.terms": {"Part": "Carried"},
    "domain.importing.plans": {"Plan": "ImportPlan"},
    "domain.importing.remit": {"Reach": "Remit"},
    "domain.publishing.impact": {"Preview": "Impact"},
    "exchange.published.edition": {
        "Change": "Amendment",
        "compare": "exchange.published.comparing.compare",
        "make_edition": "exchange.published.building.make_edition",
        **{
            name: f"exchange.published.meeting.{name}"
            for name in ("ROOM", "GROUP", "PROFESSOR", "COURSE", "FACULTY", "KINDS")
        },
    },
    "exchange.published.week": {"Week": "ShownWeek"},
    "exchange.synthetic.catalogue": {"Instance": "InstancePlan"},
    "exchange.tabular.catalogue": {"reblock": "exchange.blocks.reblock"},
    "exchange.tabular.meetings": {"Meeting": "ListedMeeting"},
    "forms.courses": {"BulkForm": "forms.bulk.BulkForm"},
    "views.editor.layout": {"card": "_card"},
}


def _old_name(module: str, name: str) -> Any:
    if name in NAMES.get(module, ()):
        home, _dot, new = NAMES[module][name].rpartition(".")
        return getattr(import_module(f"scheduling.{home or module}"), new)
    # A package that has taken the path of a module answers for it, where it has no module of that name.
    if module in MODULES and name == "__all__":
        return [each for each in vars(import_module(f"scheduling.{MODULES[module]}")) if each[0] != "_"]
    if module in MODULES and name[0] != "_" and not find_spec(f"scheduling.{module}.{name}"):
        return getattr(import_module(f"scheduling.{MODULES[module]}"), name)
    raise AttributeError(f"module 'scheduling.{module}' has no attribute {name!r}")


class _Loader(SourceFileLoader):
    """Old names are added from outside, so that mypy refuses them in our own code."""

    def exec_module(self, module: ModuleType) -> None:
        own = self.name.removeprefix("scheduling.")
        if self.path:
            super().exec_module(module)
            module.__getattr__ = partial(_old_name, own)  # type: ignore[method-assign]
        else:
            sys.modules[self.name] = import_module(f"scheduling.{MODULES[own]}")


class Finder:
    @staticmethod
    def find_spec(name: str, path: Any, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, own = name.partition(".")
        if package != "scheduling" or not (own in MODULES or own in NAMES):
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Loader(name, spec.origin or "")
        return spec
