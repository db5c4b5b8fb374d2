import pytest

from scheduling.wording.links import is_link, links_html


@pytest.mark.parametrize(
    ("link", "label"),
    [
        ("https://zoom.us/j/1?to=a@b.example", "zoom.us"),
        ("https://zoom.us%2Eother.example/j/1", "zoom.us%2Eother.example"),
        ("https://zoom.us\u3002other.example/j/1", "zoom.us\u3002other.example"),
        ("https://zoom.us@other.example:8443/j/1", "other.example:8443"),
        ("https://other.example\\@zoom.us", "other.example"),
        ("HTTP://zoom.us", "zoom.us"),
    ],
)
def test_a_link_shows_the_whole_host_that_it_leads_to(link, label):
    assert is_link(link)
    assert (
        links_html(f"<i> ({link}).") == f'&lt;i&gt; (<a href="{link}" rel="noreferrer nofollow">{label}</a>).'
    )


@pytest.mark.parametrize("text", ["javascript:void(0)", "ftp://example.org", "https://", "Field 2"])
def test_nothing_else_is_a_link(text):
    assert (is_link(text), links_html(text)) == (False, text)
