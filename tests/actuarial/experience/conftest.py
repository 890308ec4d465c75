from study_runs import ltd_manual, study  # noqa: F401
