"""From a plan under way and a changed shop to a shop with pins, and a run that stays near that plan."""
