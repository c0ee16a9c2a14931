"""Keeps a record as closed as it was, when an older file or an older version would open it."""

from reelgraph.catalog.access.closure import ALWAYS, Closure, closure_of, is_restricted
from reelgraph.catalog.access.views import YES
from reelgraph.catalog.model.differences import row_pairs
from reelgraph.catalog.model.profile import Group, Profile
from reelgraph.catalog.model.record import Part, Value


def hold_closed(profile: Profile, content: Part, closure: Closure, closed: Part | None = None) -> bool:
    """Changes the content so that it is at least as closed as ``closure``. Returns whether it had to.

    ``closed`` is the content that had that closure, if it is known. Its own words are then the ones put back.
    """
    names, found = profile.access, closure_of(profile, content)
    if found.with_that_of(closure) == found:
        return False
    earlier = closed.values if closed else {}
    if closure.private and not found.private:
        content.values[names.private] = earlier.get(names.private, [YES])
    if closure.embargo != ALWAYS and closure.embargo > found.embargo:
        day = closure.embargo.isoformat()
        content.values[names.embargo_until] = earlier.get(names.embargo_until, [Value(day, day)])
    if closure.restricted and not found.restricted:
        if closed and profile.closed:
            _put_back(profile.closed.field, profile.record, closed, content)
        flags = [flag for flag in earlier.get(names.restricted, ()) if flag.text]
        if flags or not is_restricted(profile, content):
            content.values[names.restricted] = flags or [YES]
    if names.access_terms in earlier:
        content.values.setdefault(names.access_terms, earlier[names.access_terms])
    return True


def _put_back(path: str, group: Group, closed: Part, content: Part) -> None:
    """Copies the field at a path, in each row that both contents have."""
    name, _, rest = path.partition(".")
    if rest:
        inner = group.groups[name]
        for _, old, new in row_pairs(inner, closed.parts.get(name, []), content.parts.get(name, [])):
            _put_back(rest, inner, old, new)
    elif name in closed.values:
        content.values[name] = closed.values[name]
