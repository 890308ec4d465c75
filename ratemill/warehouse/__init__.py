"""Stage each step's tables as Parquet, and publish them to DuckDB."""
