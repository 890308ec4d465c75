"""The sample project, which `ratemill init` copies."""
