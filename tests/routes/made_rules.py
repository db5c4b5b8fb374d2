from scheduling.domain.entry.rules import save_rule
from scheduling.exchange.data import LimitData
from solver.problem import Kind
from solver.rule_names import LimitName
from tests.routes.rules import OWNER, STAFF, Route, in_term
from tests.routes.workspace import of_kind


def owners_rule(world):
    row = save_rule(world.term, LimitData(Kind.PROFESSOR, "P1", LimitName.MAX_DAILY, 4), world.owner)
    return in_term(world) | {"uid": row.uid}


RULES = [
    Route("rules", STAFF),
    Route("rules_of", OWNER, of_kind("professor"), query="code=P1"),
    Route("shifts", STAFF),
    Route("rule_menu", STAFF),
    Route("rule_new", STAFF, lambda world: in_term(world) | {"frame": "group-max_daily"}),
    Route("rule_subjects", STAFF, of_kind("course")),
    Route("rule", STAFF, owners_rule),
    Route("rule_edit", OWNER, owners_rule),
    Route("rule_delete", OWNER, owners_rule),
]
