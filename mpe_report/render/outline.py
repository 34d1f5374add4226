"""The numbering of headings, tables and figures, and ids that stay the same from draft to draft."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Heading:
    id: str
    number: str
    title: str
    depth: int  # from 1


@dataclass
class Outline:
    """Numbers are text in the HTML, not CSS counters, so that Word and the redline have them too."""

    prefix: str = ""  # a chapter's number or an appendix's letter
    headings: list[Heading] = field(default_factory=list)
    _open: list[Heading] = field(default_factory=list)
    _used: Counter[str] = field(default_factory=Counter)

    def unique(self, name: str) -> str:
        slug = re.sub(r"[\W_]+", "-", name.casefold()).strip("-")
        self._used[slug] += 1
        return slug if self._used[slug] == 1 else f"{slug}--{self._used[slug]}"

    def label(self, kind: str) -> str:
        """The next "Table 3", or "Table 5-3" within chapter 5."""
        self._used[f"#{kind}"] += 1
        return f"{kind} {self.prefix}{self.prefix and '-'}{self._used[f'#{kind}']}"

    @contextmanager
    def under(self, title: str, numbered: bool) -> Iterator[Heading]:
        parent = self._open[-1] if self._open else None
        number = ""
        if numbered and (parent is None or parent.number):
            stem = parent.number if parent else self.prefix
            stem += "." if stem else ""
            earlier = sum(each.number.rpartition(".")[0] == stem[:-1] for each in self.headings if each.number)
            number = f"{stem}{earlier + 1}"
        heading = Heading(self.unique(f"{parent.id if parent else 's'} {title}"), number, title, len(self._open) + 1)
        self.headings.append(heading)
        self._open.append(heading)
        try:
            yield heading
        finally:
            self._open.pop()
