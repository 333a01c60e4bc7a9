"""Fail if a built site links to a page, file or anchor that it does not have."""

import sys
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.anchors = [], set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.links += [value for name, value in attrs if name in ("href", "src") and value]
        self.anchors |= {value for name, value in attrs if name == "id"}


def broken_links(site):
    site, read = Path(site).resolve(), cache(Page)
    pages = sorted(site.rglob("*.html"))
    broken = [] if pages else [f"{site} has no pages"]
    for page in pages:
        for link in read(page).links:
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            base = site if url.path.startswith("/") else page.parent
            target = (base / unquote(url.path).lstrip("/")).resolve() if url.path else page
            target = target / "index.html" if target.is_dir() else target
            lost_anchor = target.is_file() and url.fragment and unquote(url.fragment) not in read(target).anchors
            if not target.is_file() or target.suffix == ".ipynb" or lost_anchor:
                broken.append(f"{page.relative_to(site)}: {link}")
    return broken


if __name__ == "__main__":
    sys.exit("\n".join(f"Broken link in {line}" for line in broken_links(sys.argv[1])) or 0)
