"""The pages of the manual, as far as the checks need to understand them."""

import pathlib
from dataclasses import dataclass

ROOT = pathlib.Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
FENCE = "```"


@dataclass
class Block:
    """Fenced code. `first_line` is the index, in its page, of the line after the fence."""

    language: str
    first_line: int
    lines: list[str]


@dataclass
class Page:
    path: pathlib.Path
    lines: list[str]

    @staticmethod
    def read(path: pathlib.Path) -> "Page":
        return Page(path, path.read_text().splitlines())

    def place(self, index: int) -> str:
        return f"{self.path.relative_to(ROOT)}:{index + 1}"

    def blocks(self, language: str | None = None) -> list[Block]:
        fences = [index for index, line in enumerate(self.lines) if line.startswith(FENCE)]
        found = [
            Block(self.lines[start].removeprefix(FENCE), start + 1, self.lines[start + 1 : end])
            for start, end in zip(fences[::2], fences[1::2], strict=True)
        ]
        return [block for block in found if language in (None, block.language)]

    def prose(self) -> list[tuple[int, str]]:
        """Each line outside code, with its index."""
        code = {
            block.first_line + offset
            for block in self.blocks()
            for offset in range(len(block.lines))
        }
        return [(index, line) for index, line in enumerate(self.lines) if index not in code]


def read_pages() -> list[Page]:
    return [Page.read(path) for path in [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]]
