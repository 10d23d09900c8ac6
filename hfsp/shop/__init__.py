"""The vocabulary: shops, schedules, fronts, the checker and integer scaling."""
