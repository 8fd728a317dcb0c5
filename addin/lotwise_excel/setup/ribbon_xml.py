"""The ribbon's table, written as Office's customUI XML."""

from lxml import etree

from lotwise_excel.books.saved.package import Element
from lotwise_excel.commands.shared.buttons import Button, Control, Menu
from lotwise_excel.ribbon import tab

NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
ON_LOAD, ON_CLICK = "LotwiseLoaded", "LotwiseClick"  # the callbacks in Lotwise.bas


def ribbon_xml() -> bytes:
    root = etree.fromstring(f'<customUI xmlns="{NAMESPACE}" onLoad="{ON_LOAD}"/>')
    own_tab = _add(_add(_add(root, "ribbon"), "tabs"), "tab", label="Lotwise")
    for title in tab.GROUPS:
        group = _add(own_tab, "group", label=title)
        for control in tab.controls(title):
            _add_control(group, control).set("size", "large")
    for number, element in enumerate(own_tab.iter()):
        element.set("id", f"lotwise{number}")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _add_control(parent: Element, control: Control) -> Element:
    if isinstance(control, Button):
        return _add(parent, "button", **_looks(control), tag=control.tag, onAction=ON_CLICK)
    if isinstance(control, Menu):
        element = menu = _add(parent, "menu", **_looks(control))
    else:
        element = _add(parent, "splitButton")
        _add_control(element, control.main)
        menu = _add(element, "menu")
    for item in control.items:
        _add_control(menu, item)
    return element


def _looks(control: Button | Menu) -> dict[str, str | None]:
    return {
        "label": control.label,
        "imageMso": control.icon,
        "screentip": control.title,
        "supertip": control.tip,
    }


def _add(parent: Element, kind: str, /, **attributes: str | None) -> Element:
    given = {name: value for name, value in attributes.items() if value}
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{kind}", given)
