"""The draft."""

from django.db import models
from django.db.models import Q

from scheduling.exchange.data import NAME_LENGTH
from scheduling.models.campus import Room
from scheduling.models.courses import Block
from scheduling.models.term import Term
from solver.problem import MAX_DAYS


class Placement(models.Model):
    """Where a block is in the draft: a weekday, and minutes after midnight. Its fields are Placed's."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="placements")
    block = models.OneToOneField(Block, models.CASCADE, related_name="placement")
    day = models.PositiveSmallIntegerField()
    start = models.PositiveSmallIntegerField()
    room = models.ForeignKey(Room, models.CASCADE, null=True, related_name="placements")
    end = models.PositiveSmallIntegerField(null=True)
    weeks = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(day__lt=MAX_DAYS, start__lt=24 * 60), name="placement_time"),
        ]

    def __str__(self) -> str:
        return str(self.block)


class DraftWrite(models.Model):
    """One of the latest writes of places or pins, from which every process brings its copy up to date."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="draft_writes")
    # The term's draft revisions, or for pins its revisions.
    before = models.UUIDField()
    after = models.UUIDField()
    # The keys of the blocks that were written.
    blocks = models.JSONField()

    def __str__(self) -> str:
        return str(self.after)
