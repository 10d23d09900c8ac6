"""Words that show that a sheet, column or row could change the plan, so that it must not go unused."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hfsp.io.tables.vocabulary import split_brackets


class Concern(NamedTuple):
    """`advice` says how to give it to hfsp. Without advice, hfsp has no such rule."""

    about: str
    words: str
    advice: str = ""
    field: str = ""  # of a job, that such a column may be


PRICES = Concern(
    "energy prices",
    r"tarif+s?|electricity|prices?|pricing|preise?|strompreis|time of use|tou"
    r"|(per|eur|usd|gbp|ct|cents?) [km]wh|(energy|electricity|power) (costs?|rates?)|电价|价格|分时",
    "list them in a sheet Tariff with the columns from, to and price",
)
CARBON = Concern(
    "carbon",
    r"carbon|co ?2e?|emissions?|ghg|碳",
    "list it in a sheet Carbon with the columns from, to and kg/kWh",
)
CREWS = Concern(
    "crews",
    r"operators?|crews?|workers?|staff|staffing|labou?r|personnel|people|persons?|employees?|teams?|manpower"
    r"|manning|headcount|skills?|technicians?|setters?|bediener|mitarbeiter|操作员|工人|人员|人数|班组",
    "give each machine a column crew, and list the crews with their size in a sheet Crews",
)
SPEEDS = Concern(
    "speeds to choose from",
    r"speeds?|modes?|rpm|geschwindigkeit|速度|转速|档位|模式",
    "give the times a column mode, and a row for each speed",
)
PRIORITIES = Concern(
    "priorities",
    r"prio|priority|priorities|prioritaet|rank|ranking|rush|urgency|urgent|importance|penalty|优先|加急",
)
FURTHER_TIMES = Concern(
    "further times",
    r"(clean|cool|cur|dry|load|unload|handl|inspect|queu|lag|delay|tear ?down|warm ?up|heat ?up|prep|remov"
    r"|fixed|extra|move)\w* (\w+ )?(times?|durations?|min|minutes|h|hours|s)|teardown|time lags?|delay",
    "add them to the processing time, the setup_time or the transport_time",
)
SCRAP = Concern("scrap", r"yield|scrap|rework|良率", "work it into the quantities")
CONCERNS = (
    PRICES,
    CARBON,
    Concern(
        "a power limit",
        r"(power|load|kw|grid) (limit|cap)|(max|maximum|peak|contracted) (power|load|demand|kw)|功率上限",
        "give a row power_limit in the sheet Shop",
    ),
    CREWS,
    SPEEDS,
    Concern(
        "waiting limits",
        r"wait|waiting|nowait|maxwait|shelf life|pot life|(hold|holding|queue) time|等待",
        "give each stage a max_wait",
    ),
    Concern(
        "buffers or blocking",
        r"buffers?|blocking|blocked|storage|wip|puffer|缓冲|阻塞",
        "give each stage a column blocking, with yes where no buffer follows it",
    ),
    PRIORITIES,
    Concern(
        "an order between jobs", r"predecessors?|successors?|preced\w+|depends?|dependenc\w+|after|bom|紧前"
    ),
    Concern("batches on one machine", r"capacity|capacities|cavities|(max|min|transfer) batch|sublots?|容量"),
    Concern("shared tools", r"tools?|fixtures?|jigs?|pallets?|(mou?ld|die) (no|id)|模具|刀具|夹具"),
    Concern("efficiency", r"efficiency|oee|performance|效率", "work it into the times"),
    SCRAP,
    Concern(
        "which machines can do a job",
        r"eligib\w+|allowed|forbidden|compatib\w+|restrictions?|constraints?|alternat\w+|(only|not) on|skip",
        "leave the time blank where a job cannot run",
    ),
    Concern(
        "downtime",
        r"down ?times?|maintenance|holidays?|breakdowns?|outages?|unavailab\w+|available (until|to)|wartung"
        r"|停机|维护|检修",
        "give it in a sheet Downtime with the columns from and to",
    ),
    Concern(
        "shifts",
        r"shifts?|breaks?(?! even)|lunch|pause|calendars?|(working|opening|work|available) (hours|days)"
        r"|availability|opens|closes|open (from|until)|hours (per|a) (day|week)|overtime|schicht\w*|班次"
        r"|休息|日历",
        "give them in a sheet Shifts with the columns days, from and to; a break is a row named Break",
    ),
    Concern(
        "setups",
        r"set ?ups?|change ?overs?|rüst\w+|换模|换型",
        "give a column setup_time beside the times, or a sheet Setups with the columns from, to and time",
    ),
    Concern(
        "transport",
        r"transport\w*|travel\w*|transfer|distances?|agvs?|运输",
        "give each stage a transport_time",
    ),
    Concern(
        "quantities",
        r"qty|amount|quantity|quantities|count|volume|batches|lots|cantidad|quantit[éà]|quantidade|ilość|количество"
        r"|수량|个数|产量|需求|pieces|pcs|(lot|batch|order) size|copies|repeats?|\w*menge|stück\w*|anzahl"
        r"|数量",
        "head the column quantity",
        "quantity",
    ),
    Concern(
        "due dates",
        r"due|duedates?|deadlines?|delivery|promised?|(need|needed|required|ship|finish) (by|date|on)"
        r"|tardiness|liefertermin|交期|交货",
        "head the column due, deadline or weight, in a table with a row for each job",
        "due",
    ),
    Concern(
        "when work may start",
        r"release\w*|earliest|arrivals?|not before|start|starts|pinned|frozen|locked",
        "give a column release, or a sheet Pinned with the columns job, machine and start",
    ),
    Concern(
        "routes",
        r"routes?|routing|sequences?|machine order|op(eration)? ?\d+ machine"
        r"|machine (for )?op(eration)? ?\d+|顺序|路线",
        "list each job's operations in their order",
    ),
    Concern(
        "power or energy",
        r"power|energy|kwh?|consumption|leistung|功率|能耗",
        "head the column power, standby_power, setup_power, switch_energy or startup_energy",
    ),
    FURTHER_TIMES,
)
_PATTERNS = {concern: re.compile(rf"(?<![a-z])(?:{concern.words})(?![a-z])") for concern in CONCERNS}
_MERE_RECORDS = re.compile(
    r"\b(?:(sales|contact) person|address|last (maintenance|service)|power supply|energy (class|label)"
    r"|purchase price|carbon (steel|fib\w+)|volume (m3|l)|amount (eur|usd|gbp))\b"
)
_ASIDES = re.compile(r"\b(?:job|order|level|class|no|of|max|min|size|needed|required|factor|time|limit)\b")


@lru_cache(maxsize=4096)
def concern_of(label: str) -> Concern | None:
    """The first concern that a header or a sheet's name touches."""
    if _MERE_RECORDS.search(words := _words(label)):
        return None
    return next((concern for concern, pattern in _PATTERNS.items() if pattern.search(words)), None)


def is_only_a_concern(label: str) -> bool:
    """'Priority' is, and 'Priority mail box' is not."""
    words = _words(split_brackets(label)[0])
    concern = concern_of(words) if not any(map(str.isdigit, words.replace("co2", ""))) else None
    return concern is not None and not _ASIDES.sub("", _PATTERNS[concern].sub("", words)).strip()


def _words(label: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", label[:200]))
    return " ".join(re.split(r"[\W_]+", text.lower().replace("/", " per "))).strip()
