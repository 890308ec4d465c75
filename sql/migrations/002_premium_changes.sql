-- What history.premium_changes is built on.
CREATE TABLE store.premium_tables (as_of DATE, result VARCHAR, query VARCHAR);
COMMENT ON TABLE store.premium_tables IS 'Internal: the results that hold a premium, at each date.';
COMMENT ON COLUMN store.premium_tables.as_of IS 'The as-of date.';
COMMENT ON COLUMN store.premium_tables.result IS 'The table of results.';
COMMENT ON COLUMN store.premium_tables.query IS 'A query for its ids, manuals and premiums.';

CREATE TABLE store.premium_pairs (from_date DATE, to_date DATE, digest VARCHAR);
COMMENT ON TABLE store.premium_pairs IS 'Internal: the neighbouring dates whose changes are worked out.';
COMMENT ON COLUMN store.premium_pairs.from_date IS 'The earlier date.';
COMMENT ON COLUMN store.premium_pairs.to_date IS 'The next date.';
COMMENT ON COLUMN store.premium_pairs.digest IS 'A hash of the versions at both dates.';

CREATE TABLE store.premium_steps (
    from_date DATE,
    to_date DATE,
    result VARCHAR,
    group_id VARCHAR,
    cause VARCHAR,
    amount DECIMAL(18, 2),
    note VARCHAR
);
COMMENT ON TABLE store.premium_steps IS 'Internal: each change in premium between neighbouring dates, by cause.';
COMMENT ON COLUMN store.premium_steps.from_date IS 'The earlier date.';
COMMENT ON COLUMN store.premium_steps.to_date IS 'The next date.';
COMMENT ON COLUMN store.premium_steps.result IS 'The table of results.';
COMMENT ON COLUMN store.premium_steps.group_id IS 'The id of the rated row.';
COMMENT ON COLUMN store.premium_steps.cause IS 'census, plan, trend, manual, added or removed.';
COMMENT ON COLUMN store.premium_steps.amount IS 'The change in annual premium.';
COMMENT ON COLUMN store.premium_steps.note IS 'Why the amount may hold other causes too.';
