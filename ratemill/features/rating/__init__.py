"""One step for each line of business that has a manual with worksheets."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from ratemill.claims_tables import FOR_RATING, FROM_CLAIMS
from ratemill.feature import Declared, Feature, Step, StepContext
from ratemill.features.rating.report import changes, rates
from ratemill.inputs import Settings
from ratemill.manual import ManualSpec, readable_specs
from ratemill.manual.model import stored_name
from ratemill.outcome import Outcome
from ratemill.rating import rated_results
from ratemill.rating.block import declared_inputs, inputs_read
from ratemill.rating.from_claims import ClaimsSupply
from ratemill.rating.line import rate_line
from ratemill.rating.stored import INPUT_PARTS, PART_IDS, PARTS
from ratemill.rating.tables import STEPS, table_names
from ratemill.report.parts import Section


def steps(raw: Path) -> Iterator[Step]:
    lines: dict[str, dict[str, ManualSpec]] = {}
    for result in rated_results(readable_specs(raw)):
        lines.setdefault(result.spec.line, {})[result.manual] = result.spec
    return (line_step(line, editions) for line, editions in lines.items())


def line_step(line: str, editions: Mapping[str, ManualSpec]) -> Step:
    """The step that rates a line under these manuals, given by id."""
    results = rated_results(editions)
    specs = declared_inputs(sorted(editions.values(), key=lambda spec: spec.effective.start))
    read = inputs_read(specs, {result.input for result in results})
    inputs = tuple(specs[name].table(f"{line}.{name}") for name in read)
    made: list[Declared] = [name for result in results for name in table_names(result)]
    made += [table.name for table in inputs]  # the typed rows are stored with the results
    supplied = any(specs[name].from_claims for name in read)
    return Step(
        key=step_key(line),
        description=f"Every group in {line}/, rated under the edition in force on its date.",
        compute=partial(_rate, line),
        folder=line,
        inputs=inputs,
        uses=(*(stored_name(manual, "*") for manual in editions), *(FOR_RATING if supplied else ())),
        outputs=(*dict.fromkeys(made), STEPS, PARTS, PART_IDS, INPUT_PARTS, *[FROM_CLAIMS] * supplied),
    )


def step_key(line: str) -> str:
    return f"rating/{line}"


def _rate(line: str, context: StepContext[Settings]) -> Outcome:
    return rate_line(context.folder, context.manuals(line), context.shards, ClaimsSupply.of(context.table))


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
