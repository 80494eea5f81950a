"""Reads the README and docs/: their blocks of code, links and headings."""

import re
import textwrap
from collections import Counter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]

_FENCED = r"^ *```(?P<language>\w*)\n(?P<code>.*?)^ *```$"
_HEADING = r"^#+ (?P<heading>[^\n]+)"


class Block(NamedTuple):
    heading: str
    language: str
    code: str


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    heading = ""
    for found in re.finditer(f"{_FENCED}|{_HEADING}", read(page), re.M | re.S):
        if found["heading"]:
            heading = found["heading"]
        else:
            yield Block(heading, found["language"], textwrap.dedent(found["code"]))


def commands(block):
    """Each command of a shell block, without its comment, and the lines shown as its output."""
    found = []
    for line in block.code.replace("\\\n", "").splitlines():
        if block.language == "console" and not line.startswith("$ "):
            found[-1][1].append(line)
        elif command := re.sub(r"^\$ |(^|\s)#.*", "", line).strip():
            found.append((command, []))
    return found


def _prose(page):
    return re.sub(_FENCED, "", read(page), flags=re.M | re.S)


def links(page):
    """The targets of links and images, in Markdown or HTML."""
    prose = re.sub(r"`[^`\n]*`", "", _prose(page))
    return re.findall(r"\]\(([^)\s]+)", prose) + re.findall(r'(?:src|href)="([^"]+)"', prose)


def anchors(page):
    """The headings' anchors, as GitHub spells them."""
    headings = re.findall(_HEADING, _prose(page), re.M)
    counts = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}
