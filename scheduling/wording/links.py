"""Links in what people type as a course's place."""

import re

from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe

_ENDS = r"\s<>\"\x00-\x1f\x7f-\x9f"
# No other scheme is ever made a link. Punctuation at its end belongs to the words around it.
# The host runs to where a browser ends it, since that reads %2E and other scripts' full stops as dots.
LINK = re.compile(
    rf"https?://(?:[^{_ENDS}/?#\\]*@)?(?P<host>\w[^{_ENDS}/?#\\]*)(?:[/?#\\][^{_ENDS}]*)?(?<![.,;:)])", re.I
)


def is_link(text: str) -> bool:
    """Words may follow it, such as a passcode."""
    return LINK.match(text) is not None


def link_label(text: str) -> str:
    """Only a link's host. The rest of it, and the words around it, may hold a passcode."""
    return link["host"] if (link := LINK.search(text)) else text


def links_html(text: str, narrow: bool = False) -> str:
    """As HTML, in which a link shows its host. No referrer is sent: a private link is a secret.

    In a `narrow` place the host may wrap at its dots.
    """
    if (link := LINK.search(text)) is None:
        return escape(text)
    html = '{}<a href="{}" rel="noreferrer nofollow">{}</a>{}'
    host = mark_safe(escape(link["host"]).replace(".", ".<wbr>")) if narrow else link["host"]
    return format_html(html, text[: link.start()], link[0], host, links_html(text[link.end() :], narrow))
