"""Schedules to start from: dispatched ones, and those that the user brings."""
