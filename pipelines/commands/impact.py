"""`ratemill impact`"""

import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from ratemill.errors import ManualError
from ratemill.pipelines.options import Raw, require_project
from ratemill.pipelines.terminal import progress_bars

if TYPE_CHECKING:
    from ratemill.manual import Manual
    from ratemill.rating.from_claims import ClaimsSupply

ERRORS_LISTED = 10


class Format(StrEnum):
    text = "text"
    json = "json"


def _share(text: str) -> float:
    from ratemill.shares import as_fraction

    try:
        value = float(str(as_fraction(text)))
    except ValueError:
        value = math.nan
    if not (-1 <= value < math.inf if text.endswith("%") else abs(value) < 1):
        raise typer.BadParameter(f"write '{text}' as a fraction between -1 and 1, or with a % sign")
    return value


def impact(
    manual_dir: Annotated[Path, typer.Argument(help="The proposed edition's folder.")],
    raw: Raw = Path("raw"),
    allow_findings: Annotated[
        bool, typer.Option("--allow-findings", help="Price it despite failed checks.")
    ] = False,
    format: Annotated[Format, typer.Option(help="JSON holds every changed cell.")] = Format.text,
    cap: Annotated[
        float | None, typer.Option(parser=_share, metavar="SHARE", help="Most that a group may rise, as 10%.")
    ] = None,
    floor: Annotated[
        float | None, typer.Option(parser=_share, metavar="SHARE", help="Least change for a group, as -5%.")
    ] = None,
    worksheet: Annotated[str | None, typer.Option(help="Defaults to the one that rates `groups`.")] = None,
) -> None:
    """Re-rate the block under a proposed edition, whatever its dates."""
    if cap is not None and floor is not None and floor > cap:
        raise typer.BadParameter("the floor is above the cap", param_hint="--floor")
    require_project(raw)
    from ratemill.engine.graph import project_graph
    from ratemill.features.rating import step_key
    from ratemill.manual import read_manual
    from ratemill.manual.cache import user_cache
    from ratemill.pipelines.impact_text import print_impact
    from ratemill.rating.impact import Limits, editions_in_force, measure_impact, priced_result

    with progress_bars():
        proposed = read_manual(manual_dir, user_cache(), raw)
        current = editions_in_force(raw, manual_dir, user_cache())
        errors = _count_errors({manual_dir: proposed} | current, allow_findings)
        worksheet = priced_result([*current.values(), proposed], worksheet).worksheet
        folder = project_graph(raw).input_folder(raw, step_key(proposed.spec.line))
        with _claims(raw, proposed) as claims:
            measured = measure_impact(folder, [*current.values()], proposed, worksheet, claims)
    figures = measured.figures(Limits(cap, floor)) | {"errors": errors}
    if format == Format.json:
        print(json.dumps(figures, indent=2))
    else:
        print_impact(f"{proposed.id} against {', '.join(each.id for each in current.values())}", figures)


@contextmanager
def _claims(raw: Path, manual: "Manual") -> Iterator["ClaimsSupply | None"]:
    """The project's claim lines as of today, if the manual can take figures from them."""
    from ratemill.features.claims import STEP
    from ratemill.rating.from_claims import ClaimsSupply
    from ratemill.shards import Shards

    if not any(spec.from_claims for spec in manual.spec.inputs.values()):
        yield None
        return
    with TemporaryDirectory() as scratch:
        made = STEP.run_alone(raw / "claims", date.today(), shards=Shards(Path(scratch)))
        yield ClaimsSupply.of(lambda name: made.scan(name) if name in made.tables else None)


def _count_errors(manuals: Mapping[Path, "Manual"], allow_findings: bool) -> int:
    """The number of errors that the manuals' checks and examples find."""
    from ratemill import formatting as fmt
    from ratemill.audit import FINDINGS
    from ratemill.rating.validation import validate_manual

    lines = []
    for folder, manual in manuals.items():
        errors = validate_manual(manual, folder).scan(FINDINGS.name).filter(severity="error").collect()
        for each in errors.to_dicts():
            place = (
                each["manual"],
                each["table_name"],
                fmt.page(each["page"], each["filing"], each["address"]),
            )
            lines.append(f"{', '.join(filter(None, place))}: {each['message']}")
    report = "\n  ".join([f"the checks found {fmt.count(len(lines), 'error')}:", *lines[:ERRORS_LISTED]])
    if lines and not allow_findings:
        raise ManualError(f"{report}\n`ratemill check` lists them all; --allow-findings prices despite them.")
    if lines:
        print("warning:", report, file=sys.stderr)
    return len(lines)
