-- The tables that outlive a run. Every other table is made from its declaration when it is published.
CREATE SCHEMA audit;
CREATE SCHEMA history;
CREATE SCHEMA store;

CREATE TABLE audit.format (version INTEGER NOT NULL);
COMMENT ON TABLE audit.format IS 'The format of this warehouse.';
COMMENT ON COLUMN audit.format.version IS 'The number of the last migration applied.';
INSERT INTO audit.format VALUES (0);

CREATE TABLE audit.runs (
    run_id VARCHAR,
    as_of DATE,
    version VARCHAR,
    published_at TIMESTAMP,
    allow_findings BOOLEAN,
    inputs VARCHAR,
    row_counts VARCHAR,
    run_number BIGINT,
    started_by VARCHAR,
    made_current BOOLEAN,
    errors BIGINT,
    summary VARCHAR
);

CREATE VIEW audit.current_run AS FROM audit.runs WHERE made_current ORDER BY run_number DESC LIMIT 1;

CREATE TABLE store.versions (version VARCHAR, table_name VARCHAR, row_count BIGINT, declaration VARCHAR);
COMMENT ON TABLE store.versions IS 'Internal: each version of each table. Query history instead.';
COMMENT ON COLUMN store.versions.version IS 'The table in this schema that holds its rows.';
COMMENT ON COLUMN store.versions.table_name IS 'The table of which it is a version.';
COMMENT ON COLUMN store.versions.row_count IS 'Its number of rows.';
COMMENT ON COLUMN store.versions.declaration IS 'JSON: its description and columns.';

CREATE TABLE store.dates (as_of DATE, version VARCHAR);
COMMENT ON TABLE store.dates IS 'Internal: the versions that make up each as-of date.';
COMMENT ON COLUMN store.dates.as_of IS 'The as-of date.';
COMMENT ON COLUMN store.dates.version IS 'A version in store.versions.';

CREATE TABLE store.objects (layer VARCHAR, name VARCHAR, kind VARCHAR, digest VARCHAR);
COMMENT ON TABLE store.objects IS 'Internal: the views and macros that ratemill made, and so may drop.';
COMMENT ON COLUMN store.objects.layer IS 'The set of objects that it is kept up to date with.';
COMMENT ON COLUMN store.objects.name IS 'The schema and name.';
COMMENT ON COLUMN store.objects.kind IS 'VIEW, MACRO or MACRO TABLE.';
COMMENT ON COLUMN store.objects.digest IS 'A hash of its definition.';
