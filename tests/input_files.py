"""Write a folder of input files."""

import polars as pl


def write_folder(folder, **files):
    """Each file from its CSV text, or from a list of rows."""
    folder.mkdir(parents=True, exist_ok=True)
    for stem, rows in files.items():
        path = folder / f"{stem}.csv"
        if isinstance(rows, str):
            path.write_text("\n".join(line.strip() for line in rows.strip().splitlines()))
        else:
            text = [{key: None if cell is None else str(cell) for key, cell in row.items()} for row in rows]
            pl.DataFrame(text, infer_schema_length=None).write_csv(path)
    return folder
