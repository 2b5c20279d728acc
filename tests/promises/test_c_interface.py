"""Every declaration of a released gmsim.h stands in today's."""

import re
from pathlib import Path

import pytest

import pygmsim as gm

HERE = Path(__file__).parent
HEADER = HERE.parents[1] / "csrc/gmsim.h"


def declarations(header):
    """Return each macro, enumerator, structure and function, without comments or spacing."""
    text = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    found = re.findall(r"#define .*", text)
    text = re.sub(r"#.*", "", text)
    # An enumeration may gain members. A structure may not, since programs allocate it.
    enumeration = r"typedef enum \{(.*?)\} (\w+);"
    for members, name in re.findall(enumeration, text, flags=re.DOTALL):
        found += [f"{name}: {member}" for member in members.split(",")]
    found += re.findall(r"(?:[^;{]|\{.*?\})+;", re.sub(enumeration, "", text, flags=re.S), re.S)
    return {" ".join(each.split()) for each in found}


@pytest.mark.parametrize("path", sorted(HERE.glob("*/gmsim.h")), ids=lambda path: path.parent.name)
def test_every_declaration_is_kept(path):
    assert declarations(path.read_text()) - declarations(HEADER.read_text()) == set()


def test_the_header_has_the_packages_version():
    parts = dict(re.findall(r"#define GMSIM_VERSION_(\w+) (\d+)", HEADER.read_text()))
    assert [parts[name] for name in ("MAJOR", "MINOR", "PATCH")] == gm.__version__.split(".")[:3]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("GMSIM_SINGULAR = 4", "GMSIM_SINGULAR = 7", "gmsim_status"),
        ("double correlation;", "double correlation, more;", "gmsim_partner"),
        ("const float *guess", "const double *guess", "gmsim_steer("),
        ("GMSIM_DIRECTIONS 180", "GMSIM_DIRECTIONS 90", "GMSIM_DIRECTIONS"),
    ],
)
def test_a_changed_declaration_is_caught(old, new, named):
    released = (HERE / "69debaf/gmsim.h").read_text()
    (lost,) = declarations(released) - declarations(released.replace(old, new))
    assert named in lost
