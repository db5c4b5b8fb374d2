from scheduling.domain.people import links
from scheduling.domain.publishing import releases
from tests.routes.rules import ADMIN, EVERYBODY, SIGNED_IN, Route, in_term, no_arguments


def published(**keywords):
    def arguments(world):
        releases.publish(world.term, world.admin)
        return in_term(world) | keywords

    return arguments


def own_link(world):
    return in_term(world) | {"pk": world.term.professors.get(code="P1").pk}


def with_token(**keywords):
    def arguments(world):
        releases.publish(world.term, world.admin)
        return {"token": links.token_for_mail(world.term, "P1")} | keywords

    return arguments


# tests/views/publishing/test_visibility.py tries every kind of week under every setting.
RULES = [
    Route("timetables", EVERYBODY, published()),
    Route("find_group", EVERYBODY, published()),
    Route("free_rooms", EVERYBODY, published()),
    Route("week", SIGNED_IN, published(kind="professor"), query="code=P1"),
    Route("week_file", SIGNED_IN, published(kind="professor", extension="ics"), query="code=P1"),
    Route("doors", EVERYBODY, published(), query="building=A"),
    Route("my_week", SIGNED_IN, published()),
    Route("private_link", ADMIN | {"professor"}, own_link),
    Route("private_week", EVERYBODY, with_token()),
    Route("private_file", EVERYBODY, with_token(extension="csv")),
    Route("releases", ADMIN, published()),
    Route("publish", ADMIN),
    Route("release", ADMIN, published(number=1)),
    Route("restore_release", ADMIN, published(number=1)),
    Route("put_back_release", ADMIN, published(number=1)),
    Route("api_description", EVERYBODY, no_arguments),
    Route("api_terms", EVERYBODY, no_arguments),
    Route("api_releases", EVERYBODY, published()),
    Route("api_release", EVERYBODY, published(number="latest")),
    Route("api_entries", SIGNED_IN, published(number="latest", kind="professor")),
    Route("api_week", SIGNED_IN, published(number="1", kind="professor"), query="code=P1"),
]
