"""Runs the parity cases' analyses on many hard trials, in both engines."""
