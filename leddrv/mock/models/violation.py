"""What a model reports when a rule is broken."""


def format_value(value: "float | None", unit: str) -> str:
    """A value with its SI prefix, such as '640 us'."""
    if value is None:
        return "unknown"
    if unit in ("s", "Hz", "V", "A", "F", "ohm") and value:
        for scale, prefix in ((1e6, "M"), (1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "u")):
            if abs(value) >= scale and (unit in ("Hz", "ohm") or scale <= 1):
                return "%.5g %s%s" % (value / scale, prefix, unit)
        return "%.5g n%s" % (value * 1e9, unit)
    return ("%.5g %s" % (value, unit)).strip()


class Violation:
    """A rule that was broken, advice that was not followed, or a doubt, `count` times in a row.

    time: when it first was, in seconds.
    rule: what is wrong, in a few words.
    measured, limit: what was seen and what is allowed; None where the rule has no number.
    unit: of those two: "s", "Hz", "V", "A", "F", "ohm" or "%".
    section: where the datasheet has the rule, or that it is our own reading; "" for no rule of it.
    """

    def __init__(
        self,
        time: float,
        rule: str,
        measured: "float | None",
        limit: "float | None",
        unit: str,
        section: str = "",
    ) -> None:
        self.time = time
        self.rule = rule
        self.measured = measured
        self.limit = limit
        self.unit = unit
        self.section = section
        self.count = 1

    def __repr__(self) -> str:
        return "%.9f s: %s" % (self.time, self.describe())

    def describe(self) -> str:
        """All of it but the time."""
        text = self.rule
        if self.limit is not None:
            text += ": %s, limit %s" % (
                format_value(self.measured, self.unit),
                format_value(self.limit, self.unit),
            )
        if self.count > 1:
            text += " (%d in a row)" % self.count
        return text + (" [%s]" % self.section if self.section else "")
