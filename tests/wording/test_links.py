import pytest

from scheduling.wording.links import link_label


@pytest.mark.parametrize(
    ("place", "label"),
    [
        ("Passcode 7731 https://meet.example/j/1?pwd=abc or ask", "meet.example"),
        ("https://meet.example@other.example/", "other.example"),
        ("The north field", "The north field"),
    ],
)
def test_a_label_holds_nothing_of_a_link_but_its_host(place, label):
    assert link_label(place) == label
