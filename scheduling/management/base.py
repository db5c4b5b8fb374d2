"""What Horarium's commands share: exit statuses, and errors without a traceback."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from scheduling.domain.errors import Refused
from scheduling.domain.installation.disk import is_out_of_space
from scheduling.wording.names import error_text
from solver.errors import InputError

IMPOSSIBLE = 1
BAD_INPUT = 2


class Command(BaseCommand):
    # The checks import every view, which would slow the commands that work on files alone.
    requires_system_checks = ()

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(error_text(error), returncode=BAD_INPUT) from error
        except Refused as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from error
        except OSError as error:
            text = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            raise CommandError(text, returncode=BAD_INPUT) from error
        except DatabaseError as error:
            text = _("The database cannot be used: %(error)s") % {"error": error}
            if is_out_of_space(error):
                text += "\n" + _("Check whether its disk is full.")
            raise CommandError(text, returncode=BAD_INPUT) from error
        except MemoryError:
            raise CommandError(_("There is not enough memory for this."), returncode=BAD_INPUT) from None
        except KeyboardInterrupt:
            raise CommandError(_("Interrupted."), returncode=130) from None
