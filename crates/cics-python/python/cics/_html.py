"""HTML for notebooks. A user's text is never markup in it, nor a formula for MathJax."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from ._errors import plain
from ._limits import LONGEST_CELL

_NO_MATH = 'class="tex2jax_ignore mathjax_ignore"'


class Outline(NamedTuple):
    """A line, and those under it."""

    line: str
    under: list[Outline]


def shown(value: object) -> str:
    """A short cell."""
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return plain(text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "...")


def text(lines: str) -> str:
    """The command's text, with its first line as a headline."""
    headline, _, rest = lines.partition("\n")
    return _block(f"<p><strong>{escape(headline)}</strong></p>" + (f"<pre>{escape(rest)}</pre>" if rest else ""))


def table(headline: str, headings: Sequence[str], rows: Iterable[Iterable[object]], notes: Iterable[str]) -> str:
    """A table, with some sentences under it."""
    body = "".join(_row("td", row) for row in rows)
    return _block(
        f"<p><strong>{escape(plain(headline))}</strong></p>"
        f"<table><thead>{_row('th', headings)}</thead><tbody>{body}</tbody></table>" + _paragraphs(notes)
    )


def outline(top: Outline, notes: Iterable[str]) -> str:
    """Nested lists, with some sentences under them."""
    return _block(_items([top]) + _paragraphs(notes))


def page(html: str) -> str:
    """A whole page, in a frame that keeps its styles apart from the notebook's."""
    return f'<iframe sandbox srcdoc="{escape(html)}" style="width: 100%; height: 40em; border: 0"></iframe>'


def _items(items: list[Outline]) -> str:
    listed = "".join(f"<li>{escape(own.line)}{_items(own.under)}</li>" for own in items)
    return listed and f"<ul>{listed}</ul>"


def _paragraphs(notes: Iterable[str]) -> str:
    return "".join(f"<p>{escape(plain(note))}</p>" for note in notes)


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(shown(cell))}</{tag}>" for cell in cells) + "</tr>"


def _block(html: str) -> str:
    return f"<div {_NO_MATH}>{html}</div>"
