"""Quick proofs that a shop has no schedule, each with its reason in a planner's words. A file an argument."""
