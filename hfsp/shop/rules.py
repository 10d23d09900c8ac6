"""The rules that a shop may have beyond the paper's. A field's declaration names the rule that it brings."""

from enum import Enum


class Rule(Enum):
    """Each value is the rule as a planner would say it."""

    RELEASES = "release times"
    TRANSPORT = "transport times"
    AVAILABILITY = "machines that are available late"
    MIN_OFF_TIME = "minimum off times"
    BASE_POWER = "base power"
    CHANGEOVERS = "changeovers between families"
    OWN_SETUPS = "setup times of operations"
    INITIAL_FAMILY = "initial families"
    FORBIDDEN_CHANGEOVERS = "forbidden changeovers"
    HORIZON = "a horizon"
    SHIFTS = "shifts"
    DOWNTIME = "downtime"
    DUE_DATES = "due dates"
    DEADLINES = "deadlines"
    NOW = "a present time"
    PINS = "pinned operations"
    TARDINESS = "tardiness as an objective"
    MODES = "speeds to choose from"
    TARIFF = "a tariff"
    CARBON_INTENSITY = "carbon intensities"
    COST = "cost as an objective"
    CARBON = "carbon as an objective"
    MAX_WAIT = "waiting limits"
    BLOCKING = "blocking"
    POWER_LIMIT = "a power limit"
    CREWS = "crews"
