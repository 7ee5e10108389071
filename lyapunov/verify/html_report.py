"""The referee's report as one HTML file, with MathML and no scripts."""

import re
from collections.abc import Iterator, Sequence
from html import escape, unescape
from itertools import pairwise
from xml.etree.ElementTree import tostring

from lyapunov.phrase import Marked, Part, printable
from lyapunov.presentation import line_parts
from lyapunov.printing import to_latex
from lyapunov.results import ClaimResult
from lyapunov.setting.base import Line
from lyapunov.verify.report import TITLE, Block, Entry, Heading, Overview, blocks

_STYLE = """
:root { color-scheme: light dark; --proved: #2e8b57; --corrected: #b8730a; --refuted: #d03b3b;
  --rejected: #d03b3b; --unknown: #a04ec4; --cited: #3a86b8; }
body { font: 16px/1.55 Georgia, serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere; }
h1, h2, h3, th, .verdict { font-family: system-ui, sans-serif; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
h3 { font-size: 1.05rem; margin-top: 2rem; }
p { margin: .35rem 0; overflow-x: auto; overflow-y: hidden; } math { margin: .2rem 0; }
table { border-collapse: collapse; margin: 1rem 0; } th { text-align: left; font-size: .85rem; }
td, th { padding: .15rem 1.2rem .15rem 0; } a { color: inherit; }
.step { margin: .8rem 0; padding-left: .8rem; border-left: 3px solid var(--colour); }
.verdict { color: var(--colour); font-size: .85rem; font-weight: 600; }
.provisos { font-size: .9rem; } td { vertical-align: baseline; } td:first-child { min-width: 9rem; }
th, td:last-child { overflow-wrap: normal; } .wide { overflow-x: auto; overflow-y: hidden; }
ins, del { padding: .15rem .25rem; border-radius: .2rem; text-decoration: none; }
ins { background: #2e8b5738; border-bottom: 2px solid var(--proved); }
del { background: #d03b3b2e; border-bottom: 2px dotted var(--refuted); }
""" + "".join(
    f".{verdict} {{ --colour: var(--{verdict}); }}"
    for verdict in ("proved", "corrected", "refuted", "rejected", "unknown", "cited")
)
_TOKEN = re.compile(r"\\left|\\right\b|\\[{}]|[{}]| [-+<>=] | \\(?:le|ge|Rightarrow|text)\b")


def html_report(results: Sequence[ClaimResult]) -> str:
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta name="generator" content="lyapunov">'
        f"<title>{escape(TITLE)}</title><style>{_STYLE}</style>"
    )
    body = "\n".join([f"<h1>{escape(TITLE)}</h1>", *map(_block, blocks(results))])
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        tag, anchor = f"h{block.level + 1}", block.anchor and f' id="{block.anchor}"'
        return f'<{tag}{anchor} class="wide">{_inline(Line(block.text))}</{tag}>'
    if isinstance(block, Entry):
        label = f"<b>{_part(block.label)}</b>"
        label = f'<a href="#{block.anchor}">{label}</a>' if block.anchor else label
        title = f"<p>{label} {_verdict(block.words, block.provisos)}</p>"
        return f'<div class="step {block.verdict}">{title}{"".join(map(_line, block.lines))}</div>'
    if isinstance(block, Overview):
        rows = "".join(
            f'<tr class="{row.verdict}"><td><a href="#{row.anchor}">{_part(row.title)}</a></td>'
            f"<td>{_verdict(row.words, row.provisos)}</td><td>{row.findings or ''}</td></tr>"
            for row in block.rows
        )
        head = "<tr><th>claim</th><th>verdict</th><th>findings</th></tr>"
        return f'<div class="wide"><table>{head}{rows}</table></div>'
    return _line(block)


def _verdict(words: str, provisos: str) -> str:
    rest = provisos and f'<span class="provisos">{_inline(Line(provisos))}</span>'
    return f'<span class="verdict">{words}</span>{rest}'


def _line(line: Line) -> str:
    return f"<p>{_inline(line)}</p>"


def _inline(line: Line) -> str:
    return "".join(map(_part, line_parts(line)))


def _part(part: Part) -> str:
    if isinstance(part, Marked):
        return f"<{part.how}>{_part(part.formula)}</{part.how}>"
    if isinstance(part, str):
        return "&nbsp;=&nbsp;" if part == " = " else escape(printable(part))
    return "<wbr>".join(map(_mathml, _pieces(to_latex(part).replace(r"\allowbreak", ""))))


def _pieces(latex: str) -> Iterator[str]:
    """The formula cut before its outer operators, since browsers do not break MathML."""
    depth = start = 0
    for token in _TOKEN.finditer(latex):
        depth += (token[0] in ("{", r"\left")) - (token[0] in ("}", r"\right"))
        if depth == 0 and token[0][0] == " " and token.start() - start > 40:
            yield latex[start : token.start()]
            start = token.start()
    yield latex[start:]


def _mathml(latex: str) -> str:
    from latex2mathml.converter import convert_to_element

    # The empty group keeps a leading sign spaced as a binary operator.
    math = convert_to_element(r"\mathrm{}" + latex if latex.startswith(" ") else latex)
    math.attrib.clear()
    for element in math.iter():
        # The converter leaves character references in its text. Writing the tree escapes it again.
        element.text = element.text and unescape(element.text)
        if (
            element.tag == "mo"
            and element.text in ("⟨", "⟩", "‖", "(", ")")
            and "fence" not in element.attrib
        ):
            element.attrib = {"stretchy": "false", "lspace": "0", "rspace": "0"}
        # Browsers space a minus as a difference unless it opens its row.
        for before, sign in pairwise(element):
            if (
                unescape(sign.text or "") == "−"
                and before.tag == "mo"
                and unescape(before.text or "") in "(,<>=≤≥"
            ):
                sign.set("form", "prefix")
    return tostring(math, encoding="unicode", short_empty_elements=False)
