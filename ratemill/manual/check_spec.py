"""What a manual declares must hold of a table."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from ratemill import formatting as fmt
from ratemill.errors import suggestion
from ratemill.expectations.spec import Declared
from ratemill.schema import Model
from ratemill.shares import Number

Label = float | str
Limits = tuple[Number | None, Number | None]
MAX_STEPS = 100_000
_KEY_PLACES = 9  # clears binary noise, so that 0.1 + 2 * 0.1 finds the printed 0.3


class Span(Model):
    """Keys from one number to another, both included. A band counts by its lower end."""

    start: Number | None = Field(default=None, alias="from")
    end: Number | None = Field(default=None, alias="to")


class Steps(Model):
    """Evenly spaced keys, both ends included."""

    start: Number = Field(alias="from")
    end: Number = Field(alias="to")
    step: Number = Field(default=1, gt=0)

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        if not 0 <= (self.end - self.start) / self.step <= MAX_STEPS:
            raise ValueError(f"'from' must lie below 'to', by at most {fmt.number(MAX_STEPS)} steps")
        return self

    @property
    def labels(self) -> tuple[Label, ...]:
        count = round((self.end - self.start) / self.step) + 1
        return tuple(round(self.start + at * self.step, _KEY_PLACES) for at in range(count))


Selection = dict[str, Label | tuple[Label, ...] | Span]


class BaseCheck(Model):
    kind: ClassVar[str]
    """The field that names the check."""

    where: Selection = {}
    """Check only the cells with these keys."""
    unless: Selection = {}
    """Leave out the cells with these keys."""
    severity: Literal["error", "warning"] = "error"
    """An error blocks publishing; a warning does not."""
    widespread: Literal["error", "warning"] | None = None
    """The severity when many cells fail at once. Give `warning` to a pattern that a revision may end."""

    @property
    def name(self) -> str:
        """As `audit.findings` gives it."""
        return self.kind

    @property
    def axes(self) -> tuple[str, ...]:
        """The keys along which the check runs."""
        named = getattr(self, self.kind)
        return (named,) if isinstance(named, str) else ()


class Readable(BaseCheck):
    """Every cell holds a value. Every table gets this check."""

    kind = "readable"
    readable: bool = True


class Unique(BaseCheck):
    """The same keys never hold two different values. Every table gets this check."""

    kind = "unique"
    unique: bool = True


class Expect(BaseCheck, Declared):
    """A built-in expectation of Great Expectations, on the table's keys and `value`."""

    model_config = Declared.model_config
    kind = "expect"

    @property
    def name(self) -> str:
        return self.expect

    @property
    def axes(self) -> tuple[str, ...]:
        return ()


class Between(BaseCheck):
    """Every value lies in a range."""

    kind = "between"
    between: Limits
    """The lowest and highest value allowed; null for no limit."""


class MultipleOf(BaseCheck):
    """Every value is a whole multiple of a step, as factors quoted in steps of 0.025."""

    kind = "multiple_of"
    multiple_of: Number = Field(gt=0)
    widespread: Literal["error", "warning"] | None = "warning"


class Ordered(BaseCheck):
    strict: bool = False
    """Equal neighbours fail too."""
    order: tuple[Label, ...] = ()
    """For a text key: its labels in order. Defaults to the order of its `labels`, or of the print."""


class Increasing(Ordered):
    """Values never fall as a key rises."""

    kind = "increasing"
    increasing: str


class Decreasing(Ordered):
    """Values never rise as a key rises."""

    kind = "decreasing"
    decreasing: str


class Smooth(BaseCheck):
    """Each value lies near the curve through its two neighbours along a key."""

    kind = "smooth"
    smooth: str
    within: Number = Field(default=0.05, ge=0)
    """How far off it may be beyond rounding, as a share."""


class Proportional(BaseCheck):
    """A step along one key changes neighbouring lines of the other key by the same factor."""

    kind = "proportional"
    proportional: tuple[str, str]
    within: Number = Field(default=0.01, ge=0)
    """How far the two factors may differ beyond rounding, as a share."""

    @property
    def axes(self) -> tuple[str, ...]:
        return self.proportional


class Ratio(BaseCheck):
    """The values under one label, divided by those under another, lie in a range."""

    kind = "ratio"
    ratio: str
    """The key that holds the two labels."""
    of: Label
    to: Label
    between: Limits


class Agrees(BaseCheck):
    """Another table prints the same values, wherever the keys that the two share are the same."""

    kind = "agrees"
    agrees: str
    """The other table."""
    at: Selection = {}
    """The cells of the other table to compare with, where it has more keys than this one."""
    within: Number = Field(default=0, ge=0)
    """How far the two may differ, as a share."""

    @property
    def axes(self) -> tuple[str, ...]:
        return ()


class Sums(BaseCheck):
    """The values along a key add up, within rounding, to a number or to a printed total."""

    kind = "sums"
    sums: str
    to: Number | None = None
    total: Label | None = None
    """The key's label for the printed total."""
    mean: bool = False
    """Take the values' mean in place of their sum."""
    within: Number = Field(default=0, ge=0)
    """How far off the sum may be beyond rounding, as an amount."""

    @model_validator(mode="after")
    def _has_one_target(self) -> Self:
        if (self.to is None) == (self.total is None):
            raise ValueError("give either 'to' or 'total'")
        return self


class Complete(BaseCheck):
    """Every combination of keys is printed."""

    kind = "complete"
    complete: Literal[True] | tuple[str, ...]
    """True for all keys; or some keys, which then form a full grid for each combination of the rest."""

    @property
    def axes(self) -> tuple[str, ...]:
        return () if self.complete is True else self.complete


class Has(BaseCheck):
    """A key takes at least these labels, for each combination of the other keys."""

    kind = "has"
    has: dict[str, tuple[Label, ...] | Steps]
    per: tuple[str, ...] | None = None
    """For each combination of only these keys. In a sparse table the default is none: anywhere will do."""

    @property
    def axes(self) -> tuple[str, ...]:
        return tuple(self.has)


class Bands(BaseCheck):
    """A key's printed bands leave no gap, and do not overlap."""

    kind = "bands"
    bands: str
    step: Annotated[Number, Field(ge=0)] | None = None
    """The widest space between two bands that is no gap. Defaults to one unit of the last printed digit."""
    gaps: bool = False
    """Gaps are allowed."""
    nested: bool = False
    """A band may lie wholly inside another, as an exception does."""


class UndeclaredBands(Bands):
    """A key's bands look sound. Every band or period key gets this check, unless it has a `bands` check."""

    severity: Literal["error", "warning"] = "warning"


class Sorted(BaseCheck):
    """A number, band or period key is printed in order, rising or falling."""

    kind = "sorted"
    sorted: str


class Count(BaseCheck):
    """The table has at least this many values. For lists that have no grid to show a lost row."""

    kind = "count"
    count: int = Field(ge=1)


_CHECKS = (Expect, Ratio, Between, MultipleOf, Increasing, Decreasing, Smooth, Proportional, Agrees, Sums)
KINDS = tuple(each.kind for each in (*_CHECKS, Complete, Has, Bands, Sorted, Count))
_ONE_OF = f"a check is one of {', '.join(KINDS)}"


def _known(check: Any) -> Any:
    if isinstance(check, dict) and _kind(check) is None:
        first = str(next(iter(check), ""))
        if first.startswith("expect_"):
            raise ValueError(
                f"write an expectation as {{expect: {first}, ...}}, with its arguments beside it"
            )
        raise ValueError(f"unknown check '{first}'{suggestion(first, KINDS) or f': {_ONE_OF}'}")
    return check


def _kind(check: Any) -> str | None:
    if isinstance(check, dict):
        return next((kind for kind in KINDS if kind in check), None)
    return getattr(check, "kind", None)


Check = Annotated[
    Annotated[Between, Tag("between")]
    | Annotated[MultipleOf, Tag("multiple_of")]
    | Annotated[Increasing, Tag("increasing")]
    | Annotated[Decreasing, Tag("decreasing")]
    | Annotated[Smooth, Tag("smooth")]
    | Annotated[Proportional, Tag("proportional")]
    | Annotated[Ratio, Tag("ratio")]
    | Annotated[Agrees, Tag("agrees")]
    | Annotated[Sums, Tag("sums")]
    | Annotated[Complete, Tag("complete")]
    | Annotated[Has, Tag("has")]
    | Annotated[Bands, Tag("bands")]
    | Annotated[Sorted, Tag("sorted")]
    | Annotated[Count, Tag("count")]
    | Annotated[Expect, Tag("expect")],
    Discriminator(_kind, custom_error_type="unknown_check", custom_error_message=_ONE_OF),
    BeforeValidator(_known),
]
