"""The columns of a list of joints."""

from boltwright.core.units.display import Measure, Units
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.titles import Field, Vocabulary, title_key
from boltwright.jobs.importing.reading_words import OTHER_TITLES, listed
from boltwright.jobs.setup.plan_form import PLAN_FIELDS

# These give way to the usual titles of the same field.
_OTHER_TITLES = {
    "name": tuple(title for title in OTHER_TITLES["group"] if not title.startswith("tag")),
    "bolts": listed(
        """qty, quantity, bolt qty, stud qty, no of bolts, no of studs, no of holes, 螺栓数量,
        number of studs, stud count,
        anzahl, nombre de boulons, cantidad, liczba śrub, 数量, 수량"""
    ),
    "thread": listed(
        """bolt size, stud size, thread size, bolt thread, bolt diameter, bolt dia, stud diameter,
        stud dia, gewinde, filetage, rosca, gwint, 螺纹, 螺纹规格, 나사"""
    ),
    "material": listed(
        """bolt material, stud material, bolt grade, stud grade, property class, werkstoff,
        festigkeitsklasse, matériau, 材料, 材质, 재질"""
    ),
    "clamp": listed("clamped length, klemmlänge, longueur serrée, 夹紧长度"),
    "length": listed(
        """stud length, overall length, schraubenlänge, 螺栓长度, länge, longueur, longitud,
        długość, 长度, 길이"""
    ),
    "shank": listed("schaftlänge"),
    "target": listed(
        """target preload, target bolt load, required load, preload, bolt load, sollkraft,
        vorspannkraft, précharge, carga objetivo, 目标载荷, 目标预紧力, 목표 하중"""
    ),
    "stress": listed("target bolt stress, bolt stress"),
    "tolerance": listed("tol, toleranz, tolerancia, tolerancja, 公差, 공차"),
    "size": listed("pipe size, nominal size, line size, dn"),
    "class": listed("pressure class, flange rating, pressure rating"),
    "tag": listed("tag no, tag number"),
    "tool": listed("tool, tool type, tightening tool, tightening method"),
    "notes": listed(
        "remark, comments, comment, bemerkung, remarques, observaciones, uwagi, 备注, 비고"
    ),
    "bore": listed("bolt bore"),
    "waist": listed("waist length"),
    "waist_diameter": listed("waist diameter, waist dia"),
    "yield_strength": listed("yield strength, yield stress, yield"),
    "modulus": listed("modulus, young's modulus, elastic modulus"),
    "area": listed("stress area"),
    "effective_length": listed("effective length"),
    "joint": listed("bolt type, fastener type"),
    "pitch": listed("pitch, thread pitch, tpi, threads per inch, steigung"),
    "basis": listed("stress basis, area basis"),
    "standard": listed("flange standard"),
    "share": listed("target % yield, target % of yield, % of yield, % yield"),
}
# Beside the plan's own fields, a list has columns that fill several in, and more for a target.
_LISTED = [one for one in PLAN_FIELDS if one.columns or one.key in _OTHER_TITLES]
TEXTS = {one.key: one.columns for one in _LISTED if one.measure is None} | {
    "template": ("template",),
    "size": ("size", "nps", "flange size"),
    "class": ("class", "rating", "flange class"),
    "pitch": (),
    "basis": (),
    "standard": (),
}
FIGURES = {
    # This comes first, so that a title with no unit is not taken for the yield strength.
    "share": (Measure.PERCENT, ()),
    **{one.key: (one.measure, one.columns) for one in _LISTED if one.measure},
    "stress": (Measure.STRESS, ("target stress",)),
    "root": (Measure.STRESS, ("target root stress", "root stress")),
}


def _field(key: str, titles: tuple[str, ...], measure: Measure | None = None) -> Field:
    dimension = Units.METRIC.unit(measure).dimension if measure else None
    shared, sized = key not in ("name", "tag", "notes"), key in ("thread", "size", "pitch")
    others = _OTHER_TITLES.get(key, ())
    return Field(key, titles, dimension, other_titles=others, shared=shared, sized=sized)


def _lacking(keys: set[str]) -> str | None:
    if not keys & {"name", "tag"}:
        return "a group column"
    return None if keys & {"thread", "size", "template"} else "a thread, size or template column"


def _qualifies(words: str) -> bool:
    return title_key(words) in ("flange", "bolt", "bolts", "stud", "studs", "target")


_FIELDS = (
    *(_field(key, titles) for key, titles in TEXTS.items()),
    *(_field(key, titles, measure) for key, (measure, titles) in FIGURES.items()),
)
JOINTS = Kind(Vocabulary(_FIELDS), _lacking, subject="name", is_subject=None, qualifies=_qualifies)
