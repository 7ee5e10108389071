"""Telling our plots from other pictures, without importing Matplotlib."""

import re

PLOT_MARK = "Written by lyapunov"
# Plots of version 0.1.0 have no mark. They are told by Matplotlib's name and by their three sizes.
_UNMARKED = (
    rb"\x89PNG.{8}IHDR\0\0(\x02\xd0\0\0\x01\xe0|\x03\x84\0\0\x01\xe0|\x04\x38\0\0\x01\xc8)"
    rb".{,30}Software\0Matplotlib.{,80}pHYs\0\0\x12\x74",
    rb'<\?xml.{,300}viewBox="0 0 (432 288|540 288|648 273\.6)".{,600}Matplotlib'
    rb".*<!-- [^>]*(certified|attained|empirical)",
    rb"%PDF(?=.*/Creator \(Matplotlib).*/MediaBox \[ 0 0 (432 288|540 288|648 273\.6) \]",
)


def is_plot(content: bytes) -> bool:
    marked = rb"(\x89PNG|<\?xml|%PDF).*(Software\0|<dc:title>|/Creator \()" + PLOT_MARK.encode()
    return any(re.match(pattern, content, re.DOTALL) for pattern in (marked, *_UNMARKED))
