"""The names under which earlier releases offered things. They are for others' programs, never for ours."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Old path to new, within `scheduling`.
MODULES = {
    "domain.acceptance": "domain.drafting.acceptance",
    "domain.availability": "domain.entry.availability",
    "domain.backup": "domain.installation.backup",
    "domain.blocks": "exchange.blocks",
    "domain.campus": "domain.entry.campus",
    "domain.checks": "domain.entry.flagging",
    "domain.claims": "domain.people.claims",
    "domain.counterparts": "domain.entry.counterparts",
    "domain.courses": "domain.entry.courses",
    "domain.deletion": "domain.entry.deletion",
    "domain.demo": "domain.installation.demo",
    "domain.disk": "domain.installation.disk",
    "domain.draft": "domain.drafting.draft",
    "domain.edits": "domain.saving",
    "domain.excerpt": "domain.entry.excerpt",
    "domain.exporting": "domain.importing.exporting",
    "domain.garbage": "domain.gc_pause",
    "domain.health": "domain.installation.health",
    "domain.homes": "domain.people.homes",
    "domain.import_rights": "domain.importing.remit",
    "domain.importing": "domain.importing.plans",
    "domain.installation": "domain.installation.upgrading",
    "domain.links": "domain.people.links",
    "domain.manual": "domain.drafting.manual",
    "domain.merging": "domain.entry.merging",
    "domain.notices": "domain.publishing.notices",
    "domain.prerequisites": "domain.entry.prerequisites",
    "domain.previews": "domain.publishing.impact",
    "domain.reading": "domain.publishing.readers",
    "domain.releases": "domain.publishing.releases",
    "domain.relinking": "domain.people.relinking",
    "domain.respelling": "domain.publishing.respelling",
    "domain.review": "domain.drafting.feedback",
    "domain.room_use": "domain.drafting.room_use",
    "domain.run_input": "domain.solving.run_input",
    "domain.run_report": "domain.solving.run_report",
    "domain.runs": "domain.solving.runs",
    "domain.solving": "domain.solving.execution",
    "domain.state": "domain.term_cache",
    "domain.store": "domain.entry.store",
    "domain.submissions": "domain.entry.submissions",
    "domain.takings": "domain.drafting.takings",
    "domain.terms": "domain.entry.terms",
    "domain.ties": "domain.people.ties",
    "domain.typists": "domain.people.typists",
    "domain.unsent": "domain.publishing.unsent",
    "domain.uploads": "domain.importing.uploads",
    "domain.users": "domain.people.users",
    "domain.week": "domain.entry.week",
}
# Old name to new, within today's module.
NAMES = {
    "domain.drafting.feedback": {"Outcome": "Fulfilment"},
    "domain.entry.merging": {"Outcome": "MergeResult"},
    "domain.entry.terms": {"Part": "Carried"},
    "domain.importing.plans": {"Plan": "ImportPlan"},
    "domain.importing.remit": {"Reach": "Remit"},
    "domain.publishing.impact": {"Preview": "Impact"},
    "exchange.published.edition": {"Change": "MeetingChange"},
    "exchange.published.week": {"Week": "ShownWeek"},
    "exchange.synthetic.catalogue": {"Instance": "InstancePlan"},
    "exchange.tabular.meetings": {"Meeting": "ListedMeeting"},
}


def _old_name(module: str, name: str) -> Any:
    if name in NAMES.get(module, ()):
        return getattr(import_module(f"scheduling.{module}"), NAMES[module][name])
    # A package that has taken the path of a module answers for it, where it has no module of that name.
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
