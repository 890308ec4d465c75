"""Slips in a worksheet that may be harmless, and so are warned of and not refused."""

import re
from collections.abc import Iterator

from ratemill.errors import suggestion
from ratemill.manual.mistakes import Mistake
from ratemill.manual.spec import ManualSpec
from ratemill.manual.walk import names_given, walk, written_in
from ratemill.manual.worksheet_spec import Call, OutputSpec


def slips(spec: ManualSpec) -> Iterator[Mistake]:
    for name, worksheet in spec.worksheets.items():
        for at, step in walk(worksheet.steps):
            for given, hint in _misspelt(step, spec) if isinstance(step, Call) and step.given else ():
                cause = f"worksheet {name} gives '{given}' to a worksheet that does not use it{hint}"
                yield ("worksheets", name, *at, "given", given), cause
        if output := worksheet.output:
            for field, column in _unknown_premiums(output).items():
                hint = suggestion(column, output.columns) or "; add it under `columns`"
                cause = (
                    f"worksheet {name}: the {field} '{column}' is no column of the output, so it has no total"
                )
                yield ("worksheets", name, "output", field), cause + hint


def without_unknown_premiums(spec: ManualSpec) -> ManualSpec:
    changed = {
        name: each.model_copy(update={"output": each.output.model_copy(update=dict.fromkeys(unknown))})
        for name, each in spec.worksheets.items()
        if each.output and (unknown := _unknown_premiums(each.output))
    }
    return spec.model_copy(update={"worksheets": spec.worksheets | changed}) if changed else spec


def _unknown_premiums(output: OutputSpec) -> dict[str, str]:
    named = {"premium": output.premium, "current_premium": output.current_premium}
    return {field: column for field, column in named.items() if column and column not in output.columns}


def _misspelt(call: Call, spec: ManualSpec) -> Iterator[tuple[str, str]]:
    """A misspelt name under `given` leaves the caller's own value in force. Each comes with its hint."""
    used, own = set(call.take.values()), set[str | None]()
    called = [call.call]
    for name in called:
        for _, step in walk(spec.worksheets[name].steps if name in spec.worksheets else ()):
            used |= {word for _, text in written_in(step) for word in re.findall(r"\w+", text.lower())}
            own |= {*names_given(step)} if name == call.call else set()
            if isinstance(step, Call) and step.call not in called:
                called.append(step.call)
    steps = (step for each in spec.worksheets.values() for _, step in walk(each.steps))
    known = {*spec.constants, *(column for each in spec.inputs.values() for column in each.columns)}
    known |= {name for step in steps for name in names_given(step) if name}
    tiers = {tier for each in spec.worksheets.values() for tier in each.tiers}
    inherited = sorted(name for name in used & known if name not in own and name not in call.given)
    for name in call.given:
        is_used = name in used or any(f"{name}_{tier}" in used for tier in tiers)
        if not (is_used or name in known) and (hint := suggestion(name, inherited)):
            yield name, hint
