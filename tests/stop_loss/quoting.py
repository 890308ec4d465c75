"""Rate a folder of files that a test writes, as `ratemill run` would."""

from input_files import write_folder
from rated_line import rate_folder

# Every factor from line 12 on is 1 for employees, and the gross rate is the net rate.
GROUP = {
    "effective_date": "2013-07-01",
    "area": "E",
    "sic": "2711",
    "underwriting_type": "II",
    "deductible": 50_000,
    "net_to_underwriter": 1,
    "retention": 0,
}


def census(employees=200, with_dependents=100):
    """Women of 42: an employee factor of 1, and a dependent factor of 0.85, from $25,000 to $99,000."""
    counts = {"Y": with_dependents, "N": employees - with_dependents}
    return [{"age": 42, "sex": "F", "has_dependents": flag, "count": n} for flag, n in counts.items() if n]


class Folder:
    """Rows for each file, gathered case by case."""

    def __init__(self):
        self.files = {}

    def add(self, file, rows, **key):
        rows = [rows] if isinstance(rows, dict) else rows
        self.files.setdefault(file, []).extend(key | row for row in rows)

    def group(self, group_id, changes=None, **files):
        """A standard group with some columns changed, and its rows in other files."""
        for file, rows in ({"groups": GROUP | (changes or {}), "census": census()} | files).items():
            self.add(file, rows, group_id=group_id)

    def rate(self, parent, manual):
        return rate_folder(write_folder(parent / "stop_loss", **self.files), manual)
