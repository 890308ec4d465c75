"""Where in a worksheet's YAML a mistake lies, and what to do about a name that a formula cannot see."""

from ratemill.errors import ManualError
from ratemill.manual import ManualSpec
from ratemill.manual.mistakes import Location
from ratemill.manual.walk import names_given, walk, written_in
from ratemill.manual.worksheet_spec import Keep, OutputSpec, WorksheetStep
from ratemill.worksheet.formula import FormulaError


class UnknownName(FormulaError):
    def __init__(self, name: str, suggested: str) -> None:
        super().__init__(f"unknown name '{name}'{suggested}")
        self.name, self.suggested = name, suggested


class WorksheetError(ManualError):
    """A mistake in one step or in the output. `location` is its place among the manual's `worksheets`."""

    def __init__(
        self, spec: ManualSpec, worksheet: str, part: WorksheetStep | OutputSpec, error: ManualError
    ) -> None:
        at = next((at for at, step in walk(spec.worksheets[worksheet].steps) if step is part), ("output",))
        cause = str(error)
        if isinstance(error, FormulaError):
            at += next((place for place, text in written_in(part) if text == error.formula), ())
        if isinstance(error, UnknownName):
            cause = f"unknown name '{error.name}'{_remedy(spec, worksheet, at, error)}"
        super().__init__(f"worksheet {worksheet}, {_called(part)}: {cause}")
        self.location: Location = (worksheet, *at)


def _called(part: WorksheetStep | OutputSpec) -> str:
    if isinstance(part, OutputSpec):
        return "output"
    named = (getattr(part, key, None) for key in ("name", "over", "call"))
    return "step " + next(filter(None, named), "keep" if isinstance(part, Keep) else "require")


def _remedy(spec: ManualSpec, worksheet: str, used_at: Location, error: UnknownName) -> str:
    """Where the manual has the very name, say why it is out of sight. Only otherwise suggest another."""
    name, steps = error.name, dict(walk(spec.worksheets[worksheet].steps))
    given = [at for at, step in steps.items() if name in names_given(step)]
    if any(used_at[: len(at)] == at for at in given):
        return ": a step cannot use its own result; give the value that it needs a step above it"
    if any(used_at[: len(at) - 1] == at[:-1] for at in given):
        return ": it comes further down; move its step above this one"
    if given:
        return f": it has a value for each row of a roll-up; total it there, as in `sum: {{total: {name}}}`"
    for child, each in spec.inputs.items():
        if each.parent and name in each.columns:
            return f": it is a column of {child}; use it among the steps of an `over: {child}` with no `by`"
    if name in spec.tables:
        return f": it is a table; read it in a step with `lookup: {{table: {name}, match: ...}}`"
    if name == "tier":
        return ": use it in a step of a worksheet that has `tiers`"
    return error.suggested or (
        ": a formula sees the input's columns, the constants and the steps above it. "
        f"If it is text, put it in single quotes: '{name}'"
    )
