"""Fixtures for the projection tests."""

import polars as pl
import pytest


@pytest.fixture
def medical_manual(sample_manual):
    return sample_manual("group-medical-2000")


@pytest.fixture
def folder_of(tmp_path):
    """Writes a raw folder: each file from its CSV text, or from a list of rows."""

    def write(name, **files):
        folder = tmp_path / name
        folder.mkdir(exist_ok=True)
        for stem, rows in files.items():
            path = folder / f"{stem}.csv"
            if isinstance(rows, str):
                path.write_text("\n".join(line.strip() for line in rows.strip().splitlines()))
            else:
                text = [
                    {key: None if cell is None else str(cell) for key, cell in row.items()} for row in rows
                ]
                pl.DataFrame(text, infer_schema_length=None).write_csv(path)
        return folder

    return write
