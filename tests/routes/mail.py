from scheduling.domain.publishing import releases
from tests.routes.rules import ADMIN, Route, in_term, no_arguments


def a_release(world):
    return in_term(world) | {"number": releases.publish(world.term, world.admin, notify=False).number}


RULES = [
    Route("invitations_again", ADMIN, no_arguments),
    Route("mail_try_now", ADMIN, no_arguments),
    Route("link_again", ADMIN, lambda world: {"pk": world.professor.pk}),
    Route("notices_again", ADMIN, a_release),
]
