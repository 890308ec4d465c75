"""Rate every block of one line of business."""

from collections.abc import Sequence
from pathlib import Path

from ratemill.inputs import Settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.rating import results, stored
from ratemill.rating.block import declared_inputs
from ratemill.rating.editions import in_order
from ratemill.rating.files import LineFiles
from ratemill.rating.rate import Job
from ratemill.rating.sharded import rate_files
from ratemill.shards import Shards


def rate_line(
    folder: Path, editions: Sequence[Manual], settings: Settings, shards: Shards | None = None
) -> Outcome:
    """Run each worksheet that has an output over its input in `folder`."""
    editions = in_order(editions)
    specs = declared_inputs(editions)
    sheets = {
        name: sheet for each in editions for name, sheet in each.spec.worksheets.items() if sheet.output
    }
    inputs, outcome, absent = LineFiles.in_folder(folder, specs, settings), Outcome(), []
    for source in dict.fromkeys(sheet.input or "" for sheet in sheets.values()):
        files = inputs.block(source)
        if files is None:
            absent.append(source)
            continue
        names = [name for name, sheet in sheets.items() if sheet.input == source]
        packed = [name for name, each in [*files.sources.items()][1:] if each.height > stored.MOST_IN_A_TABLE]
        outcome.merge(rate_files(files, Job(editions, specs, source, names, packed), shards))
        for name in names:
            results.summarise(outcome, editions, name)
        outcome.notes += [
            f"{folder.name}.{name} is kept in {stored.PARTS.name}, as it is large." for name in packed
        ]
    results.add_long_views(outcome, folder.name)
    if absent:
        outcome.merge(skipped(f"{folder.name} ({', '.join(absent)})", f"such file in {folder.name}/"))
    return outcome
