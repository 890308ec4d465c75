"""The sample project. The package and `ratemill init` take only the files in pipelines/sample.sha256."""
