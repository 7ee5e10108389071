"""The referee's report as a LaTeX document, for pdflatex with the standard packages."""

from collections.abc import Sequence

from lyapunov.latex_text import latex_text
from lyapunov.printing import to_latex
from lyapunov.results import ClaimResult
from lyapunov.setting.base import Line
from lyapunov.verify.report import TITLE, Block, Entry, Heading, Overview, blocks

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath,amssymb,longtable,color}
\definecolor{proved}{rgb}{0.1,0.45,0.25}
\definecolor{corrected}{rgb}{0.7,0.4,0}
\definecolor{refuted}{rgb}{0.75,0.1,0.1}
\definecolor{rejected}{rgb}{0.75,0.1,0.1}
\definecolor{unknown}{rgb}{0.55,0.2,0.7}
\definecolor{cited}{rgb}{0.15,0.4,0.65}
\newcommand{\verdict}[2]{\textsf{\textcolor{#1}{#2}}}
\newenvironment{step}[3]{\par\medskip\textbf{#1}\quad\verdict{#2}{#3}\par\nopagebreak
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
        return rf"\{'sub' * (block.level - 1)}section*{{{latex_text(block.text)}}}"
    if isinstance(block, Entry):
        begin = rf"\begin{{step}}{{{latex_text(block.label)}}}{{{block.verdict}}}{{{block.words}}}"
        return "\n\n".join([begin, *map(_line, block.lines), r"\end{step}"])
    if isinstance(block, Overview):
        rows = [
            rf"{{{latex_text(title)}}} & \verdict{{{verdict}}}{{{words}}} & {count or ''} \\"
            for _, title, verdict, words, count in block.rows
        ]
        head = r"\begin{longtable}[l]{p{0.5\linewidth}lr} claim & verdict & findings \\ \hline"
        return "\n".join([head, *rows, r"\end{longtable}"])
    return _line(block)


def _line(line: Line) -> str:
    formula = "" if line.formula is None else f"${to_latex(line.formula)}$"
    return f"{latex_text(line.words)} {formula}".strip()
