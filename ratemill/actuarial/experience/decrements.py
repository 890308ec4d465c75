"""The events that studies measure, and the tables in which a manual usually has their rates."""

from dataclasses import dataclass

from ratemill.actuarial.experience.settings import Per


@dataclass(frozen=True)
class Decrement:
    """What a study measures, and how a manual usually prints its rates."""

    name: str
    tables: tuple[str, ...]
    per: Per
    scale: float
    by_duration: bool | None
    """Whether its rates go by duration; None if they may or may not."""
    ages: str = "points"


INCIDENCE = Decrement("incidence", ("incidence_rates",), "year", 0.001, by_duration=False)
TERMINATION = Decrement("termination", ("termination_monthly", "termination_yearly"), "year", 1, True)
MORTALITY = Decrement("mortality", ("life_rates",), "month", 0.001, by_duration=False, ages="bands")
ANY_EXIT = Decrement("exit", (), "year", 1, by_duration=None)
USUAL_TABLES = {table for each in (INCIDENCE, TERMINATION, MORTALITY) for table in each.tables}
