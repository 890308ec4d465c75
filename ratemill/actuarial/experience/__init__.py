"""What the actual-to-expected (A/E) studies share: exposure, expected rates, summaries and proposed rates."""
