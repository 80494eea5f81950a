"""A rule of a chip, with its grade and its source."""

OURS = "our own reading"
RATINGS = "Absolute Maximum Ratings"
CHARACTERISTICS = "Electrical Characteristics"


class Rule:
    """Something that a chip's inputs should not do.

    text: what is wrong, in a few words.
    section: the heading under which the datasheet has it, or OURS.
    forbidden: False if the datasheet only recommends it, or does not have it. Then it is advice.
    rests_on: the other inputs whose levels make it wrong. If one is assumed, it is advice too.
    """

    def __init__(
        self, text: str, section: str, forbidden: bool = True, rests_on: "tuple[str, ...]" = ()
    ) -> None:
        self.text = text
        self.section = section
        self.forbidden = forbidden
        self.rests_on = rests_on
