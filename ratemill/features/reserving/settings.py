"""What `reserving/settings.yaml` may say."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, Literal, Self

import polars as pl
from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, model_validator

from ratemill.actuarial.periods import MONTHS
from ratemill.actuarial.triangles.averages import Averaging
from ratemill.actuarial.triangles.pattern import LinkRatios
from ratemill.actuarial.triangles.tails import Curve
from ratemill.inputs import Settings
from ratemill.inputs.period_labels import read_together
from ratemill.inputs.settings import as_list
from ratemill.schema import Model
from ratemill.shares import Rate, Share

DEFAULT_METHOD = "chain_ladder"
GIVEN_METHOD = "completion"


def _readable_periods(values: dict[str, float]) -> dict[str, float]:
    if unread := sorted(set(values) - set(read_together(list(values)))):
        raise ValueError(f"'{unread[0]}' is not a year, quarter or month like the others")
    return values


def _not_a_year(value: object) -> object:
    if isinstance(value, int | float):
        raise ValueError("give the date on which the diagonal is valued, such as 2023-12-31")
    return value


Grain = Literal["month", "quarter", "half_year", "year"]
Positive = Annotated[Rate, Field(gt=0)]
Trend = Annotated[Rate, Field(gt=-1, lt=1)]
Label = Annotated[str, BeforeValidator(str)]
ByOrigin = dict[Label, Annotated[Rate, Field(ge=0)]]
Doubt = Literal[
    "closed_only",
    "cumulative",
    "large_diagonal",
    "older_claims",
    "paid_gap",
    "short_diagonal",
    "short_origin",
]
Implausible = Literal["expected_ratio", "exposure_level", "negative_reserve", "origin_size", "slow_start"]
Index = Annotated[dict[Label, Positive], AfterValidator(_readable_periods)]


ThinData = Literal["outlier", "thin_factor", "little_paid", "still_developing", "stopped_tail", "large_tail"]


class LeftOut(Model):
    """A cell, all of an origin's cells, or a diagonal."""

    origin: Label | None = None
    development: PositiveInt | None = None
    """The cell's age in months."""
    diagonal: Annotated[date | None, BeforeValidator(_not_a_year)] = None
    """The month's end at which the cells are valued."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.origin is None) == (self.diagonal is None) or (self.diagonal and self.development):
            raise ValueError("give an origin, an origin and a development, or a diagonal")
        return self

    def __str__(self) -> str:
        if self.diagonal:
            return f"the diagonal of {self.diagonal}"
        return f"origin {self.origin}" + (f" at {self.development} months" if self.development else "")


class TriangleSettings(Model):
    """How a triangle's rows are to be read."""

    valuation_date: date | None = None
    """Cells and payments after it are rejected."""
    paid_from: date | None = None
    """The data hold no payment made before it. Earlier origins are left out, as their totals are unknown."""
    paid_through: date | None = None
    """The data hold every payment up to it. A part month, and anything later, is left out."""
    incurred_from: date | None = None
    """The first day of the claims to reserve. An origin that it cuts short gives no first link ratio."""
    incurred_through: date | None = None
    """The last day of the claims to reserve, as for a closed block or an extract with run-out."""
    keep_repeats: bool = False
    """Payments that are alike in every column are all real."""
    grain: Grain | None = None
    """The length of an origin period. Finer origins are added up to it."""
    development_grain: Grain | None = None
    """The time between diagonals. Diagonals in between are left out."""
    fiscal_year_start: Annotated[int, Field(ge=1, le=12)] | None = None
    """The month in which the year starts. A fiscal year is named for the year in which it ends."""
    incremental: bool = False
    """Payments and counts are those of each period, not running totals."""
    accept_rejects: bool = False
    """Reserve the triangle even though it lost data to a reject."""
    leave_out: Annotated[tuple[LeftOut, ...], BeforeValidator(as_list)] = ()
    """Cells that take no part in any average. They still count as paid."""
    accept_warnings: Annotated[tuple[ThinData | Doubt | Implausible, ...], BeforeValidator(as_list)] = ()
    """Warnings of thin, partial or implausible data that have been looked into, by their `check_name`."""


class Method(Model):
    triangles: Annotated[tuple[str, ...] | None, BeforeValidator(as_list)] = None
    """The triangles that get this method, by name or by a pattern with `*`. All of them by default."""


class PatternMethod(Method, LinkRatios):
    """A method that rests on a payment pattern."""

    tail: Positive | Curve = 1.0
    """The factor from the last age to ultimate, or a curve to fit to the factors."""
    completion_factors: dict[PositiveInt, Positive] = {}
    """The share paid by each age in months, given in place of a pattern from the triangle."""

    @model_validator(mode="after")
    def _one_pattern(self) -> Self:
        others = self.model_fields_set & {*LinkRatios.model_fields, "tail"}
        if self.completion_factors and others:
            raise ValueError(f"completion_factors give the whole pattern: remove {', '.join(sorted(others))}")
        return self


class Development(PatternMethod):
    kind: Literal["development"] = "development"


class BornhuetterFerguson(PatternMethod):
    kind: Literal["bornhuetter_ferguson"]
    expected_ratio: Positive | ByOrigin
    """Expected ultimate per unit of exposure: one figure, or one for each origin."""


class CapeCod(PatternMethod):
    kind: Literal["cape_cod"]
    trend: Trend = 0.0
    """Yearly change in ultimate per unit of exposure."""


class Pmpm(Model):
    """A trended cost per member per month, for months too incomplete to be completed."""

    below: Share
    """The completion factor under which a month is overridden."""
    trend: Trend
    """Yearly trend."""
    base_months: PositiveInt = 12
    """How many of the latest complete-enough months set the cost."""


class Completion(PatternMethod):
    kind: Literal["completion"]
    pmpm: Pmpm | None = None


class Closure(Averaging):
    """Closed over reported claims, by age."""

    last: PositiveInt | None = 3
    ratios: dict[PositiveInt, Share] = {}
    """Selected ratios, by age in months: higher for faster closure, lower for slower."""


class PaymentEstimates(Averaging):
    """How the estimates of an average payment are combined. Weights are open claims."""

    average: Literal["weighted", "simple"] = "simple"
    last: PositiveInt | None = 3


class PaymentLinks(LinkRatios):
    average: Literal["weighted", "simple"] = "simple"


class OpenClaims(Method):
    kind: Literal["open_claims"]
    reported: LinkRatios = LinkRatios()
    closure: Closure = Closure()
    payments_by: Literal["development", "trend", "index"] = "development"
    payment_links: PaymentLinks = PaymentLinks()
    estimates: PaymentEstimates = PaymentEstimates()
    next_payments: dict[Label, Annotated[float, Field(ge=0, allow_inf_nan=False)]] = {}
    """By development: an origin's selected average payment in its next period, in the unit of `paid`."""
    trend: Trend = 0.0
    """By trend: the yearly trend. Otherwise the inflation that the projection already holds."""
    calendar_index: Index = {}
    origin_index: Index = {}
    inflation: Trend | None = None
    """Yearly inflation after the next period, in place of `trend`."""
    tail: Positive = 1.0

    @model_validator(mode="after")
    def _fits_its_basis(self) -> Self:
        own = {"development": {"payment_links", "next_payments"}, "index": {"calendar_index", "origin_index"}}
        for basis, names in own.items():
            if basis != self.payments_by and (stray := names & self.model_fields_set):
                raise ValueError(f"{min(stray)} needs payments_by: {basis}")
        if self.payments_by == "index" and not (self.calendar_index or self.origin_index):
            raise ValueError("payments_by: index needs a calendar_index or an origin_index")
        if self.payments_by == "trend" and "trend" not in self.model_fields_set:
            raise ValueError("payments_by: trend needs a trend")
        return self


def _with_kind(value: Any) -> Any:
    value = {} if value is None else value
    return {"kind": "development", **value} if isinstance(value, dict) else value


AnyMethod = Development | BornhuetterFerguson | CapeCod | Completion | OpenClaims


class SpeedCheck(Model):
    """When a change in claim processing is reported."""

    recent_months: PositiveInt = 3
    base_months: PositiveInt = 12
    tolerance: Positive = 0.1


class ReservingSettings(Settings, TriangleSettings):
    """The keys of `TriangleSettings` apply to every triangle, unless `triangles` says otherwise for one."""

    triangles: dict[str, TriangleSettings] = {}
    methods: dict[str, Annotated[AnyMethod, Field(discriminator="kind"), BeforeValidator(_with_kind)]] = {}
    backtest_diagonals: Annotated[int, Field(ge=0, le=60)] = 1
    """Hold out one diagonal, then two, up to this many."""
    speed: SpeedCheck = SpeedCheck()

    @property
    def named_triangles(self) -> list[str]:
        """Every triangle's name, or pattern of names, that the settings mention."""
        return [*self.triangles, *(name for each in self.methods.values() for name in each.triangles or ())]

    def valuation_dates(self, as_of: date) -> pl.Expr:
        """For each row's triangle: its own valuation date, or the folder's, or else `as_of`."""
        return self.per_triangle("valuation_date").fill_null(as_of)

    def per_triangle(self, name: str) -> pl.Expr:
        """A key of `TriangleSettings`, for each row's triangle. A grain is given in months."""

        def value(settings: TriangleSettings) -> object:
            given = getattr(settings, name)
            return MONTHS.get(given, given)

        kinds: dict[object, pl.DataType] = {date | None: pl.Date(), bool: pl.Boolean()}
        dtype = kinds.get(TriangleSettings.model_fields[name].annotation, pl.Int64())
        return self._by_triangle(name, value, dtype)

    def mentions(self, name: str) -> bool:
        """Whether a key is written for any triangle."""
        return any(name in each.model_fields_set for each in (self, *self.triangles.values()))

    def states(self, name: str) -> pl.Expr:
        """Whether a key is written for each row's triangle, if only to repeat its default."""
        return self._by_triangle(name, lambda each: name in each.model_fields_set, pl.Boolean())

    def accepts(self, check: pl.Expr) -> pl.Expr:
        """Whether `accept_warnings` lists each row's check, for its triangle."""
        listed = self._by_triangle(
            "accept_warnings", lambda each: " ".join(each.accept_warnings), pl.String()
        )
        return listed.str.split(" ").list.contains(check)

    def _by_triangle(
        self, name: str, value: Callable[[TriangleSettings], object], dtype: pl.DataType
    ) -> pl.Expr:
        common = pl.lit(value(self), dtype)
        own = {key: value(each) for key, each in self.triangles.items() if name in each.model_fields_set}
        if not own:  # not a bare literal: Polars fails to filter a large frame by a test of one
            return pl.when(pl.col("triangle").is_not_null()).then(common)
        return pl.col("triangle").cast(pl.String).replace_strict(own, default=common, return_dtype=dtype)
