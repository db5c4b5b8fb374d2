from scheduling.domain.importing.uploads import keep
from scheduling.exchange.sources.sheet import File
from scheduling.exchange.tabular.tables import Answers
from tests.routes.rules import ADMIN, STAFF, Route, in_term, no_arguments

UPLOADER = frozenset({"owner"})


def upload(world):
    files = [File("courses.csv", b"course,lectures\nNEW,2\n")]
    return {"uid": keep(files, world.owner, world.term, Answers()).uid}


RULES = [
    Route("files", STAFF),
    Route("term_export", STAFF, lambda world: in_term(world) | {"ending": "zip"}),
    Route("term_upload", ADMIN, no_arguments),
    Route("import_template", STAFF, no_arguments),
    Route("upload", UPLOADER, upload),
    Route("upload_sheet", UPLOADER, lambda world: upload(world) | {"number": 1}),
    Route("upload_rows", UPLOADER, lambda world: upload(world) | {"number": 1}),
    Route("upload_skipped", UPLOADER, upload),
    Route("upload_discard", UPLOADER, upload),
]
