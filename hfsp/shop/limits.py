"""The largest input that hfsp accepts. docs/limits.md states the same figures."""

from hfsp.shop.errors import InputError

MAX_JOBS = 10_000
MAX_STAGES = 100
MAX_MACHINES = 1_000
MAX_JOBS_TIMES_STAGES = 100_000
MAX_JOBS_TIMES_MACHINES = 500_000
MAX_SETUP_CELLS = 25_000_000  # machines × families², as the solvers hold them
MAX_OPEN_STRETCHES = 2_000_000  # of all distinct calendars, as the solvers hold them
MAX_RATE_STEPS = 1_000_000  # of a tariff or carbon series, up to the horizon
MAX_MODES = 32  # of one operation on one machine
MAX_NAME_LENGTH = 200

MAX_NUMBER = 10**9
MAX_DECIMALS = 9
MAX_TICKS = 10**14  # a float holds every start time exactly
MAX_ENERGY_UNITS = 2**60  # sums of a few such energies fit 64 bits

MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_NESTING = 20
MAX_JSON_VALUES = 4_000_000


def require_size(jobs: int, stages: int, machines: int) -> None:
    """Refuse a shop past the limits. Readers call this as soon as they know the counts."""
    for what, count, most in (
        ("jobs", jobs, MAX_JOBS),
        ("stages", stages, MAX_STAGES),
        ("machines", machines, MAX_MACHINES),
        ("jobs × stages", jobs * stages, MAX_JOBS_TIMES_STAGES),
        ("jobs × machines", jobs * machines, MAX_JOBS_TIMES_MACHINES),
    ):
        if count > most:
            raise InputError(f"the shop is too large: {count:,} {what}, and the limit is {most:,}")
