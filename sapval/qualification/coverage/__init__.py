"""Checks by simulation that intervals cover, and tests reject, as often as they claim."""
