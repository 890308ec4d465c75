"""The tables of results that manuals declare, and which of them hold a premium."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ratemill.manual import ManualSpec
from ratemill.manual.worksheet_spec import InputSpec, OutputSpec


@dataclass(frozen=True)
class RatedResult:
    """One edition's worksheet that has an output."""

    manual: str
    spec: ManualSpec
    worksheet: str
    input: str
    output: OutputSpec

    @property
    def table(self) -> str:
        """Its name in the warehouse."""
        return f"{self.spec.line}.{self.output.table}"

    @property
    def input_spec(self) -> InputSpec:
        return self.spec.inputs[self.input]

    @property
    def id(self) -> str:
        """The table's first column, which names the rated row."""
        return self.input_spec.id

    def copies(self, column: str) -> bool:
        """Whether the table holds a column of the input, unchanged and under its own name."""
        declared, output = self.input_spec.columns.get(column), self.output.columns.get(column)
        return column == self.id or bool(
            declared and declared.default is None and output and output.value == column
        )


def rated_results(specs: Mapping[str, ManualSpec], *, with_premium: bool = False) -> list[RatedResult]:
    """The results of these manuals, given by id, in their order. A line's editions share a table.

    A worksheet whose input is unknown is left out: the manual's own validation reports it.
    """
    return [
        RatedResult(manual, spec, name, worksheet.input, worksheet.output)
        for manual, spec in specs.items()
        for name, worksheet in spec.worksheets.items()
        if worksheet.output and worksheet.input in spec.inputs and worksheet.input
        if worksheet.output.premium or not with_premium
    ]


def stored_specs(editions: Iterable[tuple[str, str]]) -> dict[str, ManualSpec]:
    """From the columns `manual` and `spec` of `manual.editions`."""
    return {manual: ManualSpec.model_validate_json(spec) for manual, spec in editions}
