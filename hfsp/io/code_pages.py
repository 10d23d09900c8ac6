"""Rank the old code pages by how much a text looks like words when it is read in each.

A shop's file has only a few short names, on which the statistics of general detectors fail. So each
language is a small model, which prices a text in bits: the likelier a letter, the fewer it takes.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

_ASCII_LETTER, _ACCENT, _SIGN, _ODDITY, _FOREIGN = 5.0, 6.0, 10.0, 9.0, 26.0
_COMMON_CHARACTER, _USUAL_CHARACTER, _RARE_CHARACTER = 9.0, 13.0, 18.0
_SIGNS = "°€£§№–—‘’“”„«»…·×±µ²³½®Øø\xa0（），：；、。－／　・"
_WORD = re.compile(rb"[A-Za-z\x80-\xff](?:[A-Za-z\x80-\xff]|(?<=[\x81-\xfe])[@\[-`{-~])*")
_MOST_WORDS, _LONGEST_WORD = 200, 60


class Language(NamedTuple):
    """`rarity` is the head start, in bits, that commoner code pages have.

    An alphabet lists its letters from the commonest on; Latin ones only those beyond ASCII.
    """

    encoding: str
    rarity: float
    script: str
    letters: str


# The commonest characters, and those of the shop floor.
_SIMPLIFIED = (
    "的一是不了在人有我中大来上国个到为子和地出时年就下以生会自去过家对可后小心多天而能好都日起成只如事把用第样想作种"
    "开总从无面最前头行动方期手长回位分因给名法间两身高进常部正外本定见主门文公机十使重全物气号单数量产品工件序段阶"
    "加设备器车床铣钻磨削镗刨轴齿轮盘套箱体壳盖板管线装配焊接切割冲压铸锻热处理喷涂漆包检验测试清洗烘干注塑模具料钢"
    "铁铝铜电功率耗待关换型批订任务零组台站炉窑精粗控心原材半运输准调整三二四五六甲乙丙丁打折弯印刷螺栓兰架座"
)
_TRADITIONAL = (
    "來國個為時會過對後樣種開總從無頭動長給間兩進見門機氣號單數產階設備車銑鑽軸齒輪盤體殼蓋線裝沖壓鑄鍛熱處噴塗檢驗"
    "測試鋼鐵鋁銅電關換訂務組爐運輸準調製"
)
_JAPANESE = "歯車切断旋盤製品号機組立程作業時間注文部材溶塗検査研削加工番名設備"
_KOREAN = (
    "이다의는에을를가하고지기로한리사자서도어대인시수정아일부제나전상라스소장보공주원구동성적용국비조화연계내마문트개"
    "신유우치세경과중미업무관여선위방식오실회모분생물재요진드그만안바교영간터산발단설명금호체통작학차포프류파레절판품"
    "열접립검삭반밀링머압출입형착색척건료배송크브봇축볼너커버핑팅타코카플러력량번순납준완철강처층택목켓"
)
_WESTERN = "äöüß éèêàçâîôûëïùœ áéíóúñü ãçéáõêíóúâôà àèéìòù åäöé æøåé ëéïè"
_CENTRAL = "łęąóżśćńź íáěéřžýčšůúňťď áíčéšžýúľťňôäó áéöőóüíúű ăîâşţ čšžćđ"
_RUSSIAN = "оаеинртслквяпдмузыбчьгйшжцхфющэіёъїєўґјљњћ"
_LANGUAGES = (
    *(Language("cp1252", 0, "Latin", letters) for letters in _WESTERN.split()),
    Language("gbk", 0, "characters", _SIMPLIFIED),
    Language("cp1251", 1, "alphabet", _RUSSIAN),
    Language("cp949", 2, "characters", _KOREAN),
    Language("cp932", 2, "characters", _JAPANESE + _SIMPLIFIED),
    Language("cp950", 3, "characters", _TRADITIONAL + _SIMPLIFIED),
    *(Language("cp1250", 2, "Latin", letters) for letters in _CENTRAL.split()),
    Language("cp1252", 5, "Latin", "áðéíóúýþæö"),
    *(Language("iso8859-2", 4, "Latin", letters) for letters in _CENTRAL.split()),
    Language("cp1254", 1.5, "Latin", "ıüşçğöİâî"),
    *(Language("cp1257", 5, "Latin", letters) for letters in ("ėšųžįąūčę", "āēīšūņļžķģč", "äõüöšž")),
    *(Language("cp850", 7, "Latin", letters) for letters in _WESTERN.split()[:4]),
    *(Language("mac-roman", 7, "Latin", letters) for letters in _WESTERN.split()[:4]),
    Language("cp1253", 4, "alphabet", "αοιετσνηρπκυμλςάόίέήωδγχύθφώβξζψϊ"),
    Language("cp866", 6, "alphabet", _RUSSIAN),
    Language("iso8859-5", 9, "alphabet", _RUSSIAN),
    Language("koi8-r", 6, "alphabet", _RUSSIAN),
    Language("cp1255", 6, "alphabet", "יוהלמרתאבשנעםדקחכפסןגטצזךףץ"),
    Language("cp1256", 5, "alphabet", "اليمونرتبةعدسفهقكحجأشصطخإىزضذثغئءظآؤکپچگ"),
    Language("cp874", 6, "alphabet", "านรอกเง่มยลวั้ีดทิตสะบปคหแพขชจืใไุ็ูโำ์ถึผซธศณษญภฟฐฉฝ"),
    Language("euc-jp", 8, "characters", _JAPANESE + _SIMPLIFIED),
)
# The national standards put the usual characters first, or in a block of their own.
_USUAL_BLOCKS = {
    "gbk": ("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
    "cp949": ("euc-kr", b"\xb0\xa1", b"\xc8\xfe"),
    "cp950": ("big5", b"\xa4\x40", b"\xc6\x7e"),
    "cp932": ("shift-jis", b"\x88\x9f", b"\x98\x72"),
    "euc-jp": ("shift-jis", b"\x88\x9f", b"\x98\x72"),
}


def odd_words(sample: bytes) -> list[bytes]:
    """The distinct words that are not plain ASCII."""
    words = dict.fromkeys(word for word in _WORD.findall(sample) if not word.isascii())
    return [word[:_LONGEST_WORD] for word in words][:_MOST_WORDS]


def bits_by_encoding(words: list[bytes]) -> dict[str, float]:
    """The likeliest first."""
    best: dict[str, float] = {}
    for language in _LANGUAGES:
        texts = (word.decode(language.encoding, "replace") for word in words)
        bits = language.rarity + sum(_bits(text, language) for text in texts)
        best[language.encoding] = min(bits, best.get(language.encoding, math.inf))
    return dict(sorted(best.items(), key=lambda item: item[1]))


def _bits(word: str, language: Language) -> float:
    known = _letter_bits(language)
    bits = sum(
        _ASCII_LETTER if letter.isascii() else known.get(letter) or _unlisted_bits(letter, language)
        for letter in word
    )
    if language.script == "alphabet" and word[1:2].isupper() and not word.isupper():
        bits += _ODDITY  # capitals that turn small are how Korean and Chinese look here
    return bits + _ODDITY * sum(_oddness(*pair, language.script) for pair in pairwise(word))


@cache
def _letter_bits(language: Language) -> Mapping[str, float]:
    bits = dict.fromkeys(_SIGNS, _SIGN)
    for rank, letter in reversed(list(enumerate(language.letters))):
        # An alphabet's commonest letter takes about 3 bits, and its thirtieth about 8.
        by_script = {
            "Latin": _ACCENT + rank / 10,
            "alphabet": 3.2 + rank / 6.5,
            "characters": _COMMON_CHARACTER,
        }
        bits[letter.upper()] = by_script[language.script] + 0.5
        bits[letter] = by_script[language.script]
    return bits


def _unlisted_bits(letter: str, language: Language) -> float:
    if language.script != "characters":
        return _FOREIGN
    if "\u3041" <= letter <= "\u30fc":  # kana
        return _COMMON_CHARACTER - 2 if language.encoding in ("cp932", "euc-jp") else _FOREIGN
    if "\uff01" <= letter <= "\uff9f":  # wide ASCII and narrow kana
        return _USUAL_CHARACTER
    standard, first, last = _USUAL_BLOCKS[language.encoding]
    code = letter.encode(standard, "ignore")
    if len(code) == 2 and first <= code <= last:
        return _USUAL_CHARACTER
    return _RARE_CHARACTER if len(code) == 2 and unicodedata.category(letter) == "Lo" else _FOREIGN


def _oddness(first: str, second: str, script: str) -> float:
    """How much two neighbours in a word speak against a reading, from 0 to 1."""
    if first.isascii() and second.isascii():
        return 0
    if not (first.isalpha() and second.isalpha()):
        return 0.5 if second.islower() and first not in "’\xa0" else 0  # a sign inside a word
    if first.islower() and second.isupper() and first != "ß":
        return 1
    if script == "Latin":
        return 0 if first.isascii() or second.isascii() else 0.3
    if first.isascii() != second.isascii():  # though "A轴" is usual
        return 1 if script == "alphabet" or first.islower() or second.islower() else 0.2
    return 0
