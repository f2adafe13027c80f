"""Ink of Office 2007 and older: an <o:ink> in a VML shape, which holds Microsoft's ISF. We do not decode it."""

from .package import Package

_INK = "{urn:schemas-microsoft-com:office:office}ink"


def parts_with_old_ink(package: Package) -> list[str]:
    """A fallback does not count: it repeats ink that the document also holds as InkML."""
    found = []
    for part, content_type in package.content_types.items():
        may_hold_vml = "vmldrawing" in content_type or ("wordprocessingml" in content_type and "+xml" in content_type)
        root = package.root(part) if may_hold_vml and b":ink " in package.member(part).data else None
        if root is not None and any(next(ink.iterancestors("{*}Fallback"), None) is None for ink in root.iter(_INK)):
            found.append(part)
    return found
