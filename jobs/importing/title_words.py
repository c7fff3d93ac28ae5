"""What the words of an unknown title suggest. They decide only whether the user is asked."""

import re

from boltwright.drivers.files.titles import plain_letters, splits
from boltwright.jobs.importing.reading_words import NO


class WordFinder:
    """Finds any of some words in a title. A word that ends in * may go on, or follow another."""

    def __init__(self, words: str) -> None:
        patterns = (
            word[:-1] if word.endswith("*") else word if not word.isascii() else rf"\b{word}s?\b"
            for word in plain_letters(words).split()
        )
        self._pattern = re.compile("|".join(patterns))

    def __call__(self, title: str) -> bool:
        name = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", splits(title)[0][0])
        return self._pattern.search(plain_letters(name)) is not None


planned = WordFinder(
    """target* plan planned nominal required specified spec design aim goal set setting expected
    theoretical recommended min max minimum maximum limit tolerance tol upper lower allowable rated
    proof yield apply vise soll* ziel* cible consigne objetivo docelow* 目标 设计 목표 설계"""
)
measured = WordFinder("actual measured achieved ist")
# These are not the bolt's own, but may be all that a crew has.
surroundings = WordFinder(
    "air ambient amb weather outside room umgebung* luft* ambiant* ambiente 环境 대기"
)
temperature = WordFinder("temp tmp temperat* thermo* 温度 온도")
other_temperature = WordFinder(
    "operating process service fluid medium oil water dew coefficient factor"
)
reading = WordFinder(
    """tof flight transit echo load preload force tension elong* stretch reading ultrason* laufzeit*
    kraft* carga charge 声时 载荷 하중"""
)
not_a_reading = WordFinder(
    """uncertainty deviation dev error difference diff delta change loss margin gap diameter dia
    size thickness thk clamp grip pitch height elevation altitude level width depth washer nut
    gasket protrusion offset runout misalignment alignment od id bore pcd duration elapsed wait
    dwell delay gate range weight mass capacity factor coefficient effective shank thread distance
    wind unit serial"""
)
later_date = WordFinder(
    "due next expir* valid calib* cal printed issued report entered revis* deadline fallig* until"
)
joint = WordFinder("flange joint tag group connection nozzle flansch* bride brida 法兰 플랜지")
about_a_joint = WordFinder(
    "size type class rating face facing material standard nps dn description gap"
)
clamp = WordFinder("grip clamp clamped klemm*")
bore = WordFinder("bore bohrung")
revised = WordFinder("revised new changed updated amended corrected neu*")
shank = WordFinder("shank unthreaded plain schaft*")
# Of a list of joints: lengths that are no bolt's.
not_of_the_bolt = WordFinder(
    """gasket pipe wall od id pcd circle socket af flats elevation altitude level gap face clearance
    distance insulation nps dn weight mass pressure nut washer spacer thickness thk"""
)
place = WordFinder("location side end equipment item")
valid = WordFinder("valid use used count include gultig")
# Only these say of a whole sheet or row that it is a plan. "Design" or "limit" could be anything.
a_plan = WordFinder("target plan planned soll* cible objetivo 目标 목표")
_DISOWNING = re.compile(
    r"void(ed)?|invalid|cancell?ed|deleted|discard(ed)?|ignored?|superseded|example|dummy|target"
    r"|plan(ned)?|soll|ungultig|annule|anulado|作废|无效|무효"
)


def disowns(cell: str, says_whether_valid: bool) -> bool:
    """Returns whether a cell says that its row is no real reading."""
    word = plain_letters(cell)
    return (says_whether_valid and word in NO) or _DISOWNING.fullmatch(word) is not None


def qualifies(words: str) -> bool:
    """Returns whether words over a title change what it means, as "Target" over "Load" does."""
    return len(words) < 30 and (planned(words) or measured(words) or surroundings(words))
