"""What people call columns, sheets and units, in English and Chinese."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hfsp.shop.durations import SECONDS, UNIT_NAMES


class Field(NamedTuple):
    """A kind of column: what it measures (None for text), and its other names."""

    dimension: str | None
    names: str = ""


_JOB = (
    "jobs, job name, job id, job no, job number, order, order no, order id, order number, work order, part, "
    "product, workpiece, item, "
    "工件, 工件号, 工件名称, 工件编号, 作业, 订单, 订单号, 工单, 工单号, 产品, 零件, 任务"
)
_STAGE = (
    "stages, stage name, stage id, stage no, stage number, step, process, operation, work center, "
    "work centre, 阶段, 加工阶段, 工序, 工序号, 工序名称, 工序编号, 工段"
)
_MACHINE = (
    "machines, machine name, machine id, machine no, machine number, resource, equipment, workstation, "
    "机器, 机器号, 机器名称, 机器编号, 设备, 设备号, 设备名称, 设备编号, 机床, 机台"
)
_TIME = (
    "times, duration, processing time, processing times, process time, proc time, run time, cycle time, "
    "operation time, machining time, 时间, 加工时间, 标准加工时间, 处理时间, 工时, 时长, 加工时长"
)
_POWER = (
    "processing power, process power, working power, operating power, run power, running power, "
    "machining power, 功率, 加工功率, 运行功率, 工作功率"
)
_SWITCH = (
    "switch, switching, switching energy, on off energy, off on energy, switch off energy, restart energy, "
    "开关机能耗, 开关能耗, 开关机能量, 关机重启能耗, 启停能耗"
)
_KEYS = {"job": Field(None, _JOB), "stage": Field(None, _STAGE), "machine": Field(None, _MACHINE)}

SHOP_FIELDS = {
    **_KEYS,
    "time": Field("time", _TIME),
    "power": Field("power", _POWER),
    "standby_power": Field("power", "standby, idle, idle power, 待机功率, 空闲功率, 空载功率, 空转功率"),
    "switch_energy": Field("energy", _SWITCH),
    "startup_energy": Field("energy", "startup, 启动能耗, 开机能耗"),
    "setup_power": Field("power", "changeover power, 换模功率, 调整功率, 准备功率"),
    "min_off_time": Field("time", "minimum off time, min off, 最短关机时间, 最小关机时间"),
    "available_from": Field("time", "available, 可用时间, 可用时刻"),
    "release": Field("time", "release time, release date, ready time, arrival time, 释放时间, 到达时间"),
    "family": Field(None, "job family, product family, 产品族, 工件族, 族"),
    "transport_time": Field("time", "transport, transfer time, 运输时间, 转运时间"),
    "machine_count": Field("count", "number of machines, parallel machines, 机器数, 机器数量, 设备数量"),
    "stage_order": Field("count", "工序顺序, 阶段顺序"),
    "from": Field(None, "from family, from job, previous, 从, 前一工件"),
    "to": Field(None, "to family, to job, next, 到, 后一工件"),
    "setup_time": Field("time", "changeover time, 换模时间, 换型时间, 准备时间, 调整时间"),
    "time_unit": Field(None, "时间单位"),
    "base_power": Field("power", "基础功率, 公共功率"),
}
SETTINGS = {
    "name": Field(None, "shop name, 名称"),
    "description": Field(None, "描述"),
    "time_unit": SHOP_FIELDS["time_unit"],
    "base_power": SHOP_FIELDS["base_power"],
}
PLAN_FIELDS = {
    **_KEYS,
    "start": Field("time", "start time, begin, starts, 开始, 开始时间, 开工时间"),
    "end": Field("time", "end time, finish, finish time, ends, completion, 结束, 结束时间, 完工时间"),
    "start_clock": Field(None),
    "end_clock": Field(None),
    "time": Field("time", _TIME),
}
PAIR_FIELDS = {
    "makespan": Field("time", "cmax, 最大完工时间, 完工时间"),
    "energy": Field("energy", "total energy, energy consumption, tec, 能耗, 总能耗"),
}

ROLES = {
    "shop": "settings, general, 车间, 设置",
    "stages": _STAGE + ", stage",
    "machines": _MACHINE + ", machine",
    "jobs": _JOB + ", job, orders, parts, products",
    "times": _TIME + ", time, operations, durations",
    "power": _POWER + ", powers",
    "setups": "setup, changeover, 换模, 换型, 准备时间, 调整时间, 切换",
}
NOTE_SHEETS = "read me, notes, help, about, instructions, 说明"
NAME_HEADERS = "name, id, no, 名称, 编号"
TOTALS = "total, totals, sum, grand total, average, mean, 合计, 总计, 平均"
REMARKS = "note, notes, comment, comments, remark, remarks, description, due, due date, 备注, 说明, 交货期"

# Each unit's size, in seconds, kW or kWh.
UNITS = {
    "time": {unit: Fraction(seconds) for unit, seconds in SECONDS.items()},
    "power": {"kW": Fraction(1), "W": Fraction(1, 1000)},
    "energy": {"kWh": Fraction(1), "Wh": Fraction(1, 1000), "kJ": Fraction(1, 3600), "MJ": Fraction(5, 18)},
}
_UNIT_NAMES = {
    **UNIT_NAMES,
    "kW": "kilowatt, kilowatts, 千瓦",
    "W": "watt, watts, 瓦",
    "kWh": "千瓦时, 度",
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[（【]([^()\[\]（）【】]*)[)\]）】][\s:*]*", re.DOTALL)
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|[\s_/,]+)([^\s_/,]+)", re.DOTALL | re.IGNORECASE)
_PER_PIECE = re.compile(r"\s*(?:/|per )\s*(?:pcs?|piece|part|unit|job|cycle|件|片|个|次)$", re.IGNORECASE)
_LONGEST_HEADER = 100


def folded(text: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text[:_LONGEST_HEADER]).casefold())


def is_among(text: str, names: str) -> bool:
    return folded(text) in spellings(names)


@lru_cache(maxsize=256)
def spellings(names: str) -> frozenset[str]:
    return frozenset(map(folded, names.split(","))) - {""}


def known_unit(text: str, dimension: str) -> str | None:
    """'Minutes' is 'min'."""
    word = _PER_PIECE.sub("", text[:_LONGEST_HEADER].strip().removeprefix("in "))
    if word == "D":  # as in "Oven (D)"
        return None
    return next((u for u in UNITS[dimension] if is_among(word, f"{u},{_UNIT_NAMES.get(u, '')}")), None)


def split_brackets(text: str) -> tuple[str, str | None]:
    """'Time (min)' is 'Time' and 'min'."""
    found = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST_HEADER else None
    return (found[1], found[2].strip()) if found else (text, None)


def field_of(header: str, fields: Mapping[str, Field]) -> tuple[str | None, str | None]:
    """The field that a header names, and the unit as it is written there."""
    if len(header) > _LONGEST_HEADER:
        return None, None
    stem, unit = split_brackets(header)
    if name := _field_named(header, fields):
        return name, None
    if unit is not None:
        return _field_named(stem, fields), unit
    if (found := _TRAILING.fullmatch(header)) and (name := _field_named(found[1], fields)):
        dimension = fields[name].dimension
        if dimension in UNITS and known_unit(found[2], dimension):
            return name, found[2]
    return None, None


def _field_named(text: str, fields: Mapping[str, Field]) -> str | None:
    word = folded(text)
    return next((n for n, field in fields.items() if word in spellings(f"{n},{field.names}")), None)
