"""A record as Simple Dublin Core, by the crosswalk of its profile."""

from collections.abc import Iterator

from lxml import etree

from reelgraph.catalog.model.formula import fill, holds
from reelgraph.catalog.model.profile import DC_ELEMENTS, CrosswalkRule, Group, Profile
from reelgraph.catalog.model.record import Part
from reelgraph.catalog.terms.namespaces import STANDARD

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
XSI = "http://www.w3.org/2001/XMLSchema-instance"


def dublin_core(profile: Profile, public: Part, *, union: bool = False) -> dict[str, list[str]]:
    """The values of each element that has any, from a record's public view.

    ``union`` adds what only the Union Catalog export carries.
    """
    elements = {}
    for element in DC_ELEMENTS:
        rules = (rule for rule in profile.crosswalk.get(element, ()) if union or not rule.union_only)
        texts = [text for rule in rules for text in _texts(rule, profile, public)]
        if texts:
            elements[element] = list(dict.fromkeys(texts))
    return elements


def oai_dc(profile: Profile, public: Part) -> etree._Element:
    root = etree.Element(f"{{{OAI_DC}}}dc", nsmap={"oai_dc": OAI_DC, "dc": STANDARD["dc"], "xsi": XSI})
    root.set(f"{{{XSI}}}schemaLocation", f"{OAI_DC} {OAI_DC_SCHEMA}")
    for element, values in dublin_core(profile, public).items():
        for text in values:
            etree.SubElement(root, f"{{{STANDARD['dc']}}}{element}").text = text
    return root


def _texts(rule: CrosswalkRule, profile: Profile, content: Part) -> Iterator[str]:
    if rule.join:
        joined = "".join(text for inner in rule.join for text in _texts(inner, profile, content))
        if joined:
            yield joined
        return
    group, rows = _rows(rule, profile, content)
    if rule.condition:
        rows = [row for row in rows if holds(rule.condition, group, row)]
    spellings = dict(rule.spellings)
    if rule.by:
        rows = _gathered(rows, group, rule.by)
    for row in rows:
        if text := fill(rule.text, group, row):
            yield spellings.get(text, text)


def _rows(rule: CrosswalkRule, profile: Profile, content: Part) -> tuple[Group, list[Part]]:
    """The parts that a rule gives a value for: the record, each row of a group, or each value of a field."""
    if not rule.each:
        return profile.record, [content]
    member = profile.fields[rule.each]
    if isinstance(member, Group):
        return member, list(content.rows(rule.each))
    rows = []
    for value in content.every(rule.each):
        row = Part({member.name: [value]})
        for name in reversed(rule.each.split(".")[:-1]):
            row = Part(parts={name: [row]})
        rows.append(Part(content.values | row.values, content.parts | row.parts))
    return profile.record, rows


def _gathered(rows: list[Part], group: Group, by: str) -> list[Part]:
    """One row for all that share a value, as when several people have one role."""
    gathered: dict[str, Part] = {}
    for row in rows:
        values = gathered.setdefault(fill(f"{{{by}}}", group, row), Part()).values
        for name, more in row.values.items():
            values[name] = values.get(name, []) + more
    return list(gathered.values())
