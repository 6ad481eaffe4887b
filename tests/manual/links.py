"""Each link must reach a file and a heading, and each page must be in the book."""

import re

from markdown import DOCS, Page

LINK = re.compile(r'\]\(([^)\s]+)\)|src="([^"]+)"')
INLINE_CODE = re.compile(r"`[^`]*`")


def anchors(page: Page) -> set[str]:
    """The names that mdBook and the code hosts give its headings."""
    headings = [line.lstrip("#").strip() for _, line in page.prose() if line.startswith("#")]
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def fault(page: Page, link: str) -> str | None:
    name, _, anchor = link.partition("#")
    target = (page.path.parent / name).resolve() if name else page.path
    if not target.exists():
        return "there is no such file"
    if page.path.is_relative_to(DOCS) and not target.is_relative_to(DOCS):
        return "it leaves the book"
    if anchor and anchor not in anchors(Page.read(target)):
        return "there is no such heading"
    return None


def faults(pages: list[Page]) -> list[str]:
    found = []
    for page in pages:
        for index, line in page.prose():
            for match in LINK.finditer(INLINE_CODE.sub("", line)):
                link = match[1] or match[2]
                if "://" not in link and (cause := fault(page, link)):
                    found.append(f"{page.place(index)}: {link}: {cause}")

    contents = DOCS / "SUMMARY.md"
    listed = contents.read_text()
    for page in pages:
        is_chapter = page.path.parent == DOCS and page.path != contents
        if is_chapter and f"({page.path.name})" not in listed:
            found.append(f"{page.place(0)}: it is not in {contents.name}")
    return found
