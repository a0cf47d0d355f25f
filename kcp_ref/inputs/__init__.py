"""Checking and converting what users pass in, so that the paper's code need not."""
