"""The referee's report as a LaTeX document, for pdflatex with the standard packages."""

from collections.abc import Sequence

from lyapunov.latex_text import latex_text
from lyapunov.phrase import Marked, Part
from lyapunov.presentation import line_parts
from lyapunov.printing import to_latex
from lyapunov.results import ClaimResult
from lyapunov.setting.base import Line
from lyapunov.verify.report import TITLE, Block, Entry, Heading, Overview, blocks

_PREAMBLE = r"""% Written by lyapunov: a referee's report.
\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb,longtable,color}
\definecolor{proved}{rgb}{0.1,0.45,0.25}
\definecolor{corrected}{rgb}{0.7,0.4,0}
\definecolor{refuted}{rgb}{0.75,0.1,0.1}
\definecolor{rejected}{rgb}{0.75,0.1,0.1}
\definecolor{unknown}{rgb}{0.55,0.2,0.7}
\definecolor{cited}{rgb}{0.15,0.4,0.65}
\newcommand{\verdict}[2]{\textsf{\textcolor{#1}{#2}}}
\newenvironment{step}[2]{\par\medskip\textbf{#1}\quad#2\par\nopagebreak
  \leftskip=1.5em}{\par}
\setlength{\parindent}{0pt}
\setlength{\parskip}{2pt}
\setlength{\lineskip}{3pt}
\begin{document}
\raggedright"""


def latex_report(results: Sequence[ClaimResult]) -> str:
    title = rf"{{\LARGE {latex_text(TITLE)}\par}}\bigskip"
    return "\n\n".join([_PREAMBLE, title, *map(_block, blocks(results)), "\\end{document}\n"])


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\{'sub' * (block.level - 1)}section*{{{_line(Line(block.text))}}}"
    if isinstance(block, Entry):
        verdict = _verdict(block.verdict, block.words, block.provisos)
        begin = rf"\begin{{step}}{{{latex_text(block.label)}}}{{{verdict}}}"
        return "\n\n".join([begin, *map(_line, block.lines), r"\end{step}"])
    if isinstance(block, Overview):
        rows = [
            rf"\raggedright{{{latex_text(row.title)}}} & "
            rf"\raggedright{_verdict(row.verdict, row.words, row.provisos)} & "
            rf"{row.findings or ''} \\"
            for row in block.rows
        ]
        columns = r"p{0.38\linewidth}p{0.45\linewidth}r"
        head = rf"\begin{{longtable}}[l]{{{columns}}} claim & verdict & findings \\ \hline"
        return "\n".join([head, *rows, r"\end{longtable}"])
    return _line(block)


def _verdict(verdict: str, words: str, provisos: str) -> str:
    return rf"\verdict{{{verdict}}}{{{words}}}{_line(Line(provisos))}"


def _line(line: Line) -> str:
    return "".join(map(_part, line_parts(line))).strip()


def _part(part: Part) -> str:
    if isinstance(part, Marked):
        colour = "proved" if part.how == "ins" else "refuted"
        return rf"\textcolor{{{colour}}}{{{_part(part.formula)}}}"
    return latex_text(part) if isinstance(part, str) else f"${to_latex(part)}$"
