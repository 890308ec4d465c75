"""One step for each line of business that has a manual with worksheets."""

from collections.abc import Iterator
from pathlib import Path

from ratemill.feature import Feature, Step, StepContext
from ratemill.features.rating.report import changes, rates
from ratemill.inputs import Settings
from ratemill.manual import readable_specs
from ratemill.manual.model import stored_name
from ratemill.outcome import Outcome
from ratemill.rating.line import rate_line
from ratemill.rating.results import STEPS
from ratemill.rating.stored import PART_IDS, PARTS
from ratemill.report.parts import Section


def steps(raw: Path) -> Iterator[Step]:
    lines: dict[str, list[str]] = {}
    for manual, spec in readable_specs(raw).items():
        if any(worksheet.output for worksheet in spec.worksheets.values()):
            lines.setdefault(spec.line, []).append(stored_name(manual, "*"))
    for line, manuals in lines.items():
        yield Step(
            key=f"rating/{line}",
            description=f"Every group in {line}/, rated under the edition in force on its date.",
            compute=rate,
            folder=line,
            inputs=(f"{line}.*",),
            uses=tuple(manuals),
            outputs=(f"{line}.*", STEPS, PARTS, PART_IDS),
        )


def rate(context: StepContext[Settings]) -> Outcome:
    folder = context.folder
    return rate_line(folder.path, context.manuals(folder.name), context.settings, context.shards)


FEATURE = Feature(
    steps=steps,
    sections=(Section("Rates", rates.rates), Section("Changes", changes.since_last_date)),
    main_tables=(
        "stop_loss.specific_rates",
        "stop_loss.specific_worksheet",
        "stop_loss.aggregate_rates",
        "medical.renewal_rates",
        "history.premium_changes",
    ),
)
