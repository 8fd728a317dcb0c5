"""COM objects as pywin32 hands them out. Every get, set, call and step of a loop crosses the `Wire`."""

from collections import Counter
from types import MethodType, SimpleNamespace

CALL_REJECTED, EXCEPTION_OCCURRED, UNKNOWN_NAME = -2147418111, -2147352567, -2147352570
APPLICATION_ERROR, IGNORED_WHILE_EDITING = -2146827284, -2146777998
PROPERTY_GET, PROPERTY_PUT, US_ENGLISH = 2, 4, 1033


class com_error(Exception):
    def __init__(self, hresult, code=None):
        self.hresult, self.excepinfo = hresult, code and (0, "Microsoft Excel", "", "", 0, code)
        super().__init__(hresult, "", self.excepinfo, None)


def busy():
    return com_error(CALL_REJECTED)


def editing():
    return com_error(EXCEPTION_OCCURRED, IGNORED_WHILE_EDITING)


def failure():
    return com_error(EXCEPTION_OCCURRED, APPLICATION_ERROR)


class Wire:
    """Counts calls by kind, such as "Range.Value=". `before` may raise to refuse one."""

    def __init__(self):
        self.counts, self.before, self.locale = Counter(), lambda kind: None, 0

    def cross(self, thing, member, action):
        self.counts[kind := f"{type(thing).__name__}.{member}"] += 1
        self.before(kind)
        result = action()
        return Dispatch(result, self) if isinstance(result, Thing) else result


class Thing:
    """A part of Excel. Its members in title case are all that COM can reach."""


def bare(value):
    value = vars(value).get("_inner", value) if hasattr(value, "__dict__") else value
    return value._thing if isinstance(value, Dispatch) else value


class Dispatch:
    def __init__(self, thing, wire):
        ole = Ole(thing, wire)
        vars(self).update(_thing=thing, _wire=wire, _oleobj_=ole)

    def __getattr__(self, name):
        thing, wire = self._thing, self._wire
        if not (name[0].isupper() and (hasattr(type(thing), name) or name in vars(thing))):
            raise AttributeError(name)
        if not callable(getattr(type(thing), name, None)):
            return wire.cross(thing, name, lambda: getattr(thing, name))

        def call(_, *arguments, **named):
            given = {key: bare(value) for key, value in named.items()}
            return wire.cross(
                thing, f"{name}()", lambda: getattr(thing, name)(*map(bare, arguments), **given)
            )

        return MethodType(call, self)

    def __setattr__(self, name, value):
        if not hasattr(type(self._thing), name) and name not in vars(self._thing):
            raise AttributeError(name)
        self._wire.cross(self._thing, f"{name}=", lambda: setattr(self._thing, name, value))

    def __call__(self, *arguments):
        return self.Item(*arguments)

    def __iter__(self):
        members = iter(self._wire.cross(self._thing, "_NewEnum", lambda: list(self._thing.members)))
        while member := self._wire.cross(self._thing, "Next", lambda: next(members, None)):
            yield member


class Ole:
    """The raw IDispatch, which alone can name a locale."""

    def __init__(self, thing, wire):
        self.thing, self.wire = thing, wire

    def GetIDsOfNames(self, locale, name):
        if not hasattr(type(self.thing), name) and name not in vars(self.thing):
            raise com_error(UNKNOWN_NAME)
        return self.wire.cross(self.thing, "GetIDsOfNames()", lambda: SimpleNamespace(name=name))

    def Invoke(self, member, locale, kind, wants_result, *arguments):
        thing, wire = self.thing, self.wire
        if kind == PROPERTY_GET:
            return wire.cross(thing, member.name, lambda: getattr(thing, member.name))
        wire.locale = locale
        try:
            return wire.cross(thing, f"{member.name}=", lambda: setattr(thing, member.name, arguments[-1]))
        finally:
            wire.locale = 0


class Collection(Thing):
    Count = property(lambda self: len(self.members))

    def __init__(self, members=()):
        self.members = list(members)

    def Item(self, key):
        if isinstance(key, int):
            return self.members[key - 1]
        if found := [each for each in self.members if each.Name.lower() == key.lower()]:
            return found[0]
        raise failure()
