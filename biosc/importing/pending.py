"""An import that the user is still looking over."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

from biosc.importing.choices import Choices, Point


@dataclass
class PendingImport:
    name: str
    content: bytes
    # The model of the new study that the file goes into. Empty for the study that is open; None until that is chosen.
    model: str | None = ""
    # By the sheet's title.
    choices: dict[str, Choices] = field(default_factory=dict)
    # The positions given for towns, and the town that the next click on the map places, by `Unplaced.key`.
    places: dict[str, Point] = field(default_factory=dict)
    placing: str = ""
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    def choices_for(self, sheet: str) -> Choices:
        return self.choices.get(sheet, Choices())

    def choose(self, sheet: str, **chosen: Any) -> None:
        self.choices = self.choices | {sheet: replace(self.choices_for(sheet), **chosen)}

    def choose_for(self, sheet: str, what: str, key: str, value: object) -> None:
        """Set one entry of a choice that is a mapping, such as the meaning of one heading. None forgets it."""
        entries = {**getattr(self.choices_for(sheet), what), key: value}
        self.choose(sheet, **{what: {name: one for name, one in entries.items() if one is not None}})

    def place(self, key: str, point: Point) -> None:
        self.places = self.places | {key: point}
        self.placing = ""

    def go_into(self, model: str) -> None:
        """What was chosen for one model's tables means nothing to another's."""
        self.model, self.choices = model, {}
