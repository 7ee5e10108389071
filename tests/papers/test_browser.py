"""The HTML report, as a real browser lays it out."""

import json
import re
import shutil
import subprocess
from html import unescape

import pytest

from lyapunov.verify.html_report import html_report

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
WIDTHS = (1200, 360)
# The report has no script, so a page around it measures it, in a frame of each width.
MEASURE = """
const measure = frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const colour = element => frame.contentWindow.getComputedStyle(element).backgroundColor;
  return {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    formulas: all("math").length,
    invisible: all("math").filter(each => !box(each).width || !box(each).height).length,
    errors: all("merror").length,
    flat_fractions: all("mfrac").filter(
      each => box(each.children[0]).top >= box(each.children[1]).top).length,
    broken_links: all("a").filter(
      each => !page.getElementById(each.getAttribute("href").slice(1))).length,
    repair: all("ins")[0].textContent, repair_top: box(all("ins")[0]).top,
    colours: [...new Set(["ins", "del", "p"].map(tag => colour(all(tag)[0])))].length,
  };
};
onload = () => document.querySelector("pre").textContent =
  JSON.stringify([...document.querySelectorAll("iframe")].map(measure));
"""


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium, which is not installed")
def test_the_report_is_typeset_fits_the_window_and_leads_with_the_repair(checked, tmp_path):
    report = html_report([checked(name).result for name in ("theorem2", "table2")])
    source = report.replace("&", "&amp;").replace('"', "&quot;")
    frames = "".join(f'<iframe width={w} height=900 srcdoc="{source}"></iframe>' for w in WIDTHS)
    page = tmp_path / "page.html"
    page.write_text(f"<meta charset=utf-8><pre></pre>{frames}<script>{MEASURE}</script>", "utf-8")
    # Chromium's sandbox does not start for root, as in a container. The page is our own.
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    command = [BROWSER, *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    done = subprocess.run([*command, page.as_uri()], capture_output=True, check=True, timeout=300)
    wide, narrow = json.loads(unescape(re.search("<pre>(.*?)</pre>", done.stdout.decode())[1]))

    for seen in (wide, narrow):
        assert seen["formulas"] > 100
        faults = ("overflow", "invisible", "errors", "flat_fractions", "broken_links")
        assert {name: seen[name] for name in faults} == dict.fromkeys(faults, 0)
        assert (seen["repair"], seen["colours"]) == ("τ<ω", 3)
    assert wide["repair_top"] < 900
