"""Messages, each waiting at the place on the page whose control caused it."""

from collections.abc import Collection, Sequence

from biosc.errors import Problem


class Noticeboard:
    """A message stays through redraws: until the next edit, or until the user has seen it and moved on."""

    def __init__(self) -> None:
        self._posted: dict[str, list[Problem]] = {}
        self._seen: set[str] = set()

    def post(self, place: str, problems: Sequence[Problem]) -> None:
        """Replace what stands at a place."""
        self._posted = self._posted | {place: list(dict.fromkeys(problems))}
        self._seen.discard(place)

    def read(self, place: str) -> list[Problem]:
        self._seen.add(place)
        return self._posted.get(place, [])

    def gather(self, place: str, more: Sequence[Problem], drawn: Collection[str]) -> None:
        """Move to `place` the unseen messages of places that are not `drawn`, and `more`. Drop the seen ones."""
        posted = self._posted
        gone = [other for other in posted if other != place and other not in drawn]
        unseen = [problem for other in gone if other not in self._seen for problem in posted[other]]
        self._posted = {other: problems for other, problems in posted.items() if other not in gone}
        if unseen or more:
            self.post(place, [*unseen, *more])

    def clear_seen(self) -> None:
        self._posted = {place: problems for place, problems in self._posted.items() if place not in self._seen}
