"""What a column's heading means, in English and in Traditional or Simplified Chinese."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from cubes.importing.fields import Field
from qcsite.core.reading.cells import fold, text
from qcsite.core.reading.sheets import Cell

_TRADITIONAL = str.maketrans(
    "样编号浇筑级试强压验测龄块结载报备时间标设计组制连续动单圆体规边长积数问认达坏记录总货车输异围书签审检员个养护预应砖凭项质态类对与",
    "樣編號澆築級試強壓驗測齡塊結載報備時間標設計組製連續動單圓體規邊長積數問認達壞記錄總貨車輸異圍書簽審檢員個養護預應磚憑項質態類對與",
)
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?<![a-z])(n\s*/\s*(mm\s*\^?2?|sq\.?\s*mm)|n\s*mm-2|mn\s*/\s*m2)\??|兆帕", " mpa "),
        (r"kgf?\s*/\s*(cm\s*\^?2?|sq\.?\s*cm)|\bksc\b|公斤/平方(公分|厘米)", " kgf "),
        (r"lbf?s?\s*/\s*(in\s*\^?2|sq\.?\s*in)", " psi "),
        (r"(kg\s*/\s*)?(?<![a-z])m\s*\^?3", " cum "),
        (r"千牛頓?", " kn "),
        (r"二十八", "28"),
        (r"七(?=[天日])", "7"),
        (r"\b(dd|mm|yy(yy)?)([/.-](dd|mm+|yy(yy)?)){2}\b", " "),
        (r"\b([123])(st|nd|rd)\b", r"\1"),
        (r"#", " no "),
        (r"[^\w%+]|_", " "),
        (r"(?<=[a-z])(?=[^a-z ])|(?<=[^a-z ])(?=[a-z])|(?<=\d)(?=[^\d ])|(?<=[^\d ])(?=\d)", " "),
    )
]
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_AGE = re.compile(
    r"\b(\d{1,3}) (?:th )?(?:days?\b|天|日(?!期))|\bday (\d{1,3})\b|\b([1-5]) d\b|\b(7|14|28|56|90)\b(?: d\b)?"
)
_WEEKS = re.compile(r"\b([0-9]{1,2}) (?:weeks?|wks?)\b")
_HOURS = re.compile(r"\b(\d{1,3}) (?:(?:h|hrs?|hours?)\b|小時)")
_SIZE = re.compile(r"\b(100|150) (?:mm\b|毫米|cubes?\b|x )")
_POSITION = re.compile(r"\b([a-f1-6]|i{1,3}|first|second|third|one|two|three)\b|([一二三甲乙丙])")
_POSITIONS = {
    word: place
    for place, words in enumerate(
        ("a 1 i first one 一 甲", "b 2 ii second two 二 乙", "c 3 iii third three 三 丙", "d 4", "e 5", "f 6"), 1
    )
    for word in words.split()
}

_DATE = (
    r"\b(dated?|dates|when)\b|日期|^(cast|poured|tested|made|sampled|crushed|placed)( on| at)?$|^(澆置|澆築|試驗)日$"
)
_CASTING = r"\b(cast|pour|concret|plac|made|mak|mou?ld|sampl)|澆|灌|落石|製|取樣|成型|施工|採樣"
_TESTING = r"\b(test|crush|break)|試驗|測試|壓|檢測|檢驗"
_NUMBER = r"\b(no|nos|nr|num|number|id|ref|reference|marks?|marking|code|serial|label|identification)\b|號|標記"
_CUBE = r"\b(cubes?|specimens?)\b|試件|試塊|試體|立方|磚"
_STRENGTH = r"\b(strengths?|str|stress|mpa|fcu|fc|comp|compressive)\b|強度|抗壓"
_MEAN = r"\b(mean|average|avg|ave|aver|av)\b|平均|均值|代表值"
_RESULT = r"\bresults?\b|結果"
_STATISTIC = (
    r"\b(of|last|mean|average|avg|ave) (4|four|40|forty)\b|\b(4|four|40) (results?|tests?|samples?|mean|av)"
    r"|\b(running|moving|rolling|consec|cumul|cusum|overall|std|stdev|standard dev|deviation|varia|coef|limit|"
    r"minim|maxim|lowest|highest|requir|target|criteri|diff|range|margin|ratio|gain|percent|predict|estimat|expect|"
    r"forecast|allow|accept|threshold|toleran|verdict|status|pass|fail|compl(y|ies|ied)|check)"
    r"|\b(sd|s d|cov|cv|min|max|c [12]|[lu]cl)\b|[%+σ]"
    r"|連續|移動|差|限|要求|最[小低大高]|百分|達到|目標|合格|準則|判定|評定|[4四] ?[個組次]|變異"
)
_OTHER_QUANTITY = r"\b(dens|mass|weight|wt\b|area|volume|vol\b|cum\b|kg\b|temp|rate\b|air\b)|密度|重|質量|積|溫|温|方量"


class Rank(IntEnum):
    """How sure a column's meaning is. Of two columns that claim one field, the higher has it."""

    POSSIBLE = 0  # "Date", "fcu": the cells or the other columns must tell.
    LIKELY = 1  # "Result", "Cube 1", "No.".
    NAMED = 2  # "Date cast", "Strength".
    CERTAIN = 3  # "Mean of 4", whatever heading stands over it.
    CHOSEN = 9  # By a person.


class Meaning(NamedTuple):
    field: Field
    rank: int = Rank.NAMED
    age: int | None = None
    position: int | None = None  # 1 for cube A, 2 for cube B.


# The first that matches decides.
_RULES = [
    (re.compile(pattern), field, rank)
    for pattern, field, rank in (
        (r"^(client|customer|site)( s)? (ref|reference|id)( no)?$|^客[戶户]編號$", Field.MARK, Rank.LIKELY),
        (
            r"\bby\b|\b(signature|technician)\b|簽|員|工程名"
            r"|^(?!.*\b(sample|cube|specimen|mark|mix)\b).*(\b(supplier|plant|contractor|project|client)\b|供應)",
            Field.IGNORE,
            Rank.NAMED,
        ),
        (
            r"^(?!.*(load|force|kn\b|mpa|strength|date|age\b|荷|強度|日期)).*"
            r"(fractur|(type|mode) of fail|\bfail\w* (type|mode|pattern)|破[壞裂](模式|[形型]|類|情|[狀状])|[斷断]裂)",
            Field.FRACTURE,
            Rank.NAMED,
        ),
        (r"\b(remarks?|comments?|notes?)\b|備[註注]|附註", Field.REMARKS, Rank.NAMED),
        (
            r"^(?!.*(\b(report|result|pay|invoice|submi|demou?ld|stri[kp]|cert|calib|next|to\b)|報告|拆))"
            r".*(\bdue\b|到期|[應預]定?(試驗|試壓|測試))",
            Field.DUE,
            Rank.NAMED,
        ),
        (
            rf"(?=.*({_DATE})).*(\b(due|report|rec|issu|submi|demou?ld|stri[kp]|sent|cert)|到期|報告|收|送|拆)",
            Field.IGNORE,
            Rank.NAMED,
        ),
        (rf"(?=.*({_DATE})).*({_TESTING})|^dot$", Field.TESTED, Rank.NAMED),
        (rf"(?=.*({_DATE})).*(\bsampl|取樣|採樣)", Field.CAST, Rank.LIKELY),
        (rf"(?=.*({_DATE})).*({_CASTING})|^(doc|casting)$", Field.CAST, Rank.NAMED),
        (_DATE, Field.CAST, Rank.POSSIBLE),
        (rf"(?=.*(\btime\b|時間)).*({_TESTING})", Field.TESTED, Rank.POSSIBLE),
        (r"(?=.*(\btime\b|時間)).*(\b(sampl|taken|made|mak)|取樣|採樣|製)", Field.TIME, Rank.NAMED),
        (
            r"^(time|時間|time 時間|時間 time)( hh mm)?$|(?=.*(\btime\b|時間)).*(\bcast|澆|成型)",
            Field.TIME,
            Rank.LIKELY,
        ),
        (
            r"^(test(ed)?( at)?|curing( period| time)?|(no|number) of) days$|^(試驗|養護)[天日]數$",
            Field.AGE,
            Rank.LIKELY,
        ),
        (r"\b(time|due)\b|時間", Field.IGNORE, Rank.NAMED),
        (r"^(curing temp\w*|養護[溫温]度)( c| deg c)?$", Field.CURING, Rank.NAMED),
        # The first day in the mould, and which tank, do not tell the method.
        (
            r"\b(initial|site) curing (method|cond)|\binitial cur|\bcuring (tank|compound|agent|membrane)|初[期始]養護",
            Field.IGNORE,
            Rank.NAMED,
        ),
        (
            rf"^(?!.*({_STRENGTH}|{_MEAN}|{_RESULT}|{_OTHER_QUANTITY}|{_NUMBER}|\d|\b(age|days?|period|load)\b|齡))"
            r".*(\bcur(ing|ed?)\b|養護|\bstorage (of (cubes|specimens)|conditions?)$)",
            Field.CURING,
            Rank.NAMED,
        ),
        (
            r"^(?=.)((name of |testing )?lab(oratory)?( name)? ?)?([實实試化]驗[室所](名[稱称])?)?$",
            Field.LABORATORY,
            Rank.NAMED,
        ),
        (r"\b(report|cert|certificate)\b|報告|證書", Field.REPORT, Rank.NAMED),
        (r"\b(ticket|docket|delivery|d n|dn)\b|送貨|單號", Field.TICKET, Rank.NAMED),
        (r"(?=.*(slump|[坍塌])).*(design|spec|nominal|設計)", Field.IGNORE, Rank.NAMED),
        (r"\bslump|[坍塌]落?度", Field.SLUMP, Rank.NAMED),
        (
            r"\b(agg|aggregate|cement|admix\w*|truck|mode|w c|batch(es)?|quantity|qty)\b|骨料|粒徑|車|數量",
            Field.IGNORE,
            Rank.NAMED,
        ),
        (r"\b(no|number) of\b", Field.IGNORE, Rank.NAMED),
        (
            r"^(?!.*(rate|mean|average|平均)).*(\b(load|force|kn)\b|荷載|荷重|載荷|負荷|載重|壓力)",
            Field.LOAD,
            Rank.NAMED,
        ),
        (
            r"^(?!.*(%|\+|\b(of|minus|plus|limit)\b(?! conc))).*(\b(grade|class)\b|等級|級別|級數|標號)",
            Field.GRADE,
            Rank.NAMED,
        ),
        (
            rf"^(?!.*(%|\+|達|mean))(?=.*({_STRENGTH}|fck)).*(\b(spec|specified|design|charac\w*|fck)\b|設計|指定|規定)",
            Field.GRADE,
            Rank.LIKELY,
        ),
        (r"\b(location|position|element|member|structure|where)\b|位置|部位|構件|地點", Field.LOCATION, Rank.NAMED),
        (r"^(floor|level|zone|area|portion|description|bay|block|樓層|區域)$", Field.LOCATION, Rank.LIKELY),
        (_STATISTIC, Field.IGNORE, Rank.CERTAIN),
        (
            r"^(?!.*(water|dens|unit|cum\b|mean|av|水|密度|平均)).*(\b(mass|weight|wt)\b|重量|質量)",
            Field.MASS,
            Rank.NAMED,
        ),
        (
            r"^(pour|total) vol(ume)?( cum)?$|^vol(ume)? (of pour|poured|cast|placed)( cum)?$|澆[築注灌置]方量",
            Field.VOLUME,
            Rank.NAMED,
        ),
        (r"^(concrete )?vol(ume)?( 方量)? cum$|^(混凝土)?方量( cum)?$", Field.VOLUME, Rank.LIKELY),
        (
            r"^(?!.*(fresh|plastic|design|mean|av|平均|新拌)).*(\bdens|\bunit (weight|mass)|密度)",
            Field.DENSITY,
            Rank.NAMED,
        ),
        (r"\barea [cm]m\b|\b(section|sectional|loaded|face) area|[壓截]面積|^面積 mm", Field.AREA, Rank.NAMED),
        (_OTHER_QUANTITY, Field.IGNORE, Rank.NAMED),
        (rf"^(?!.*({_STRENGTH})).*(\b(size|dimensions?)\b|尺寸|規格|邊長)", Field.SIZE, Rank.NAMED),
        (r"^(cube )?cube mm$", Field.SIZE, Rank.LIKELY),
        (
            r"^((cube|specimen|measured|[ab12]) )*"
            r"(length|width|breadth|height|depth|sides?|[lwh](?= mm)|[長闊寬宽高]度?)"
            r"( ([a-c1-3]|[lwhx]|mm|[長闊寬宽高]度?))*$|^l (x )?[wb]( (x )?[hd])?( mm)?$",
            Field.SIDE,
            Rank.LIKELY,
        ),
        (r"\b(height|diameter|dia)\b|高度|直徑", Field.IGNORE, Rank.NAMED),
        (
            r"\b(purpose|shape)\b|\b(test|cube|specimen|sample) type|type of (test|cube|spec)"
            r"|用途|目的|形[狀状]|試[件塊驗]類[型別]",
            Field.PURPOSE,
            Rank.NAMED,
        ),
        (r"^(type|類型|類別)$", Field.PURPOSE, Rank.POSSIBLE),
        (r"\bmix\b|配合?比|配方", Field.MIX, Rank.NAMED),
        (r"^concrete( type)?$|type of concrete|混凝土(種類|類型|類別)", Field.MIX, Rank.LIKELY),
        (rf"^pour$|\bpour ({_NUMBER})|澆[築注灌置]編號", Field.POUR, Rank.NAMED),
        (rf"^(?!.*({_STRENGTH}|{_MEAN}|{_RESULT})).*(\bage\b|齡|^days?$|^天數$)", Field.AGE, Rank.NAMED),
        (_MEAN, Field.RESULT, Rank.NAMED),
        (
            rf"^(?!.*({_STRENGTH}|{_CUBE})).*({_RESULT})|({_RESULT}) mpa$|(cube|test) results?$",
            Field.RESULT,
            Rank.LIKELY,
        ),
        (r"^fcu( mpa)?$", Field.STRENGTH, Rank.POSSIBLE),
        (_STRENGTH, Field.STRENGTH, Rank.NAMED),
        (r"\blab(oratory)?\b|實驗室|試驗室|化驗", Field.MARK, Rank.POSSIBLE),
        (rf"(?=.*({_CUBE})).*({_NUMBER})|\bmark(s|ing)?\b|標記", Field.MARK, Rank.NAMED),
        (r"\b(samples?|sampling|set)\b|樣本|樣品|試樣|取樣|組[號別]|組編號", Field.SAMPLE, Rank.NAMED),
        (rf"{_CUBE}|{_RESULT}", Field.MARK, Rank.LIKELY),
        (r"^(test |serial )?(no|nr|number|id|ref|ref no|reference|編號|no 編號|編號 no)$", Field.SAMPLE, Rank.LIKELY),
        (r"^(item( no)?|s n|s no|sn|序號?|項目?|項次)$", Field.IGNORE, Rank.NAMED),
    )
]
_UNITS = re.compile(
    r"\b(mm|g|psi|ksi|kgf|lbf|days?|d|test|crushed|actual|individual|value|no|nos)\b|天|日|毫米|第|[個件塊號值]"
)


@lru_cache(maxsize=4096)
def words(cell: Cell) -> str:
    """A heading in one spelling: "Cube1 (N/mm²)" is "cube 1 mpa"."""
    plain = fold(_CAMEL.sub(" ", text(cell)[:200])).translate(_TRADITIONAL)
    for pattern, replacement in _SPELLINGS:
        plain = pattern.sub(replacement, plain)
    return _WEEKS.sub(lambda weeks: f"{7 * int(weeks[1])} days", " ".join(plain.split()))


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning | None:
    """Of a heading's `words`. None if it is not known."""
    age = age_in(heading)
    rest = _SIZE.sub(" cube ", _HOURS.sub(" ", _AGE.sub(" ", heading)))
    places = {_POSITIONS[latin or chinese] for latin, chinese in _POSITION.findall(re.sub(r"\bof (2|two)\b", "", rest))}
    position = places.pop() if len(places) == 1 else None
    field, rank = next(
        ((field, rank) for pattern, field, rank in _RULES if pattern.search(heading)), (None, Rank.POSSIBLE)
    )
    if field is None:
        if (age is None and position is None) or _UNITS.sub("", _POSITION.sub("", rest)).strip(" rx"):
            return None
        return Meaning(Field.STRENGTH, Rank.LIKELY, age, position)
    if field is Field.CAST and age is not None and rank == Rank.POSSIBLE:
        return Meaning(Field.TESTED, Rank.LIKELY, age)
    if field is Field.MARK and rank == Rank.POSSIBLE and not re.search(_NUMBER, heading):
        return Meaning(Field.IGNORE)
    names_a_cube = (field, rank) in ((Field.MARK, Rank.LIKELY), (Field.RESULT, Rank.LIKELY)) or field is Field.SAMPLE
    if names_a_cube and (position or (age is not None and field is Field.MARK)):
        return Meaning(Field.STRENGTH, Rank.LIKELY, age, position)
    return Meaning(field, rank, age, position)


def meaning_under(group: str, own: str) -> Meaning | None:
    """Of a heading to the right of a wider one, which may or may not reach over it."""
    alone, together = meaning(own), meaning(f"{group} {own}")
    if alone is None or together is None:
        return together or alone
    aged = alone._replace(age=together.age)
    if alone.field not in (Field.STRENGTH, Field.RESULT, Field.MARK) and alone.rank == Rank.NAMED:
        return aged
    if together.field in (Field.STRENGTH, Field.RESULT, Field.MARK, Field.LOAD) or together.rank == Rank.CERTAIN:
        return together
    is_other = together.field in (Field.IGNORE, Field.DUE, Field.MASS, Field.VOLUME, Field.DENSITY, Field.AREA)
    names_itself = re.search(_STRENGTH if is_other else f"{_STRENGTH}|{_CUBE}|{_RESULT}", own)
    return aged if names_itself else together


def age_in(heading: str) -> int | None:
    if hours := _HOURS.search(heading):
        return int(hours[1]) // 24
    found = _AGE.search(heading)
    return int(found[found.lastindex or 0]) if found else None


def size_in(heading: str) -> int | None:
    sizes = set(_SIZE.findall(heading))
    return int(sizes.pop()) if len(sizes) == 1 else None


def is_heading(cell: Cell) -> bool:
    """A known heading, or the unit that stands under one."""
    heading = words(cell)
    return len(heading) < 90 and (meaning(heading) is not None or not _UNITS.sub("", heading).strip())
