"""The public functions. Each computes, then stores, then reports."""
