"""The searches for shops with any rule. All that they know of time comes from `timing`."""
