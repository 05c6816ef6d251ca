import re
import shutil
import sys

import pytest

from support.building import CLIENTS, meson, run
from support.data import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads ELF files")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Install from a copy of csrc/, which must need nothing beside it."""
    folder = tmp_path_factory.mktemp("library")
    shutil.copytree(ROOT / "csrc", folder / "csrc")
    # Unoptimised, to be quick; `make test-c` checks the release build.
    options = ["--buildtype=plain", "--default-library=both", "--libdir=lib"]
    meson("setup", folder / "build", folder / "csrc", f"--prefix={folder / 'prefix'}", *options)
    meson("install", "-C", folder / "build")
    return folder / "prefix"


@pytest.mark.parametrize(
    "compiler", [["cc", "-std=c99"], ["c++", "-x", "c++", "-std=c++11"]], ids=["C", "C++"]
)
def test_a_client_links_by_pkg_config(prefix, tmp_path, compiler):
    query = ["pkg-config", "--cflags", "--libs", "cepfast"]
    flags = run(*query, PKG_CONFIG_PATH=str(prefix / "lib" / "pkgconfig")).split()
    strict = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
    run(*compiler, *strict, CLIENTS / "client.c", *flags, "-lm", "-o", tmp_path / "client")
    assert run(tmp_path / "client", LD_LIBRARY_PATH=str(prefix / "lib")) == "d = 0.300\n"


def test_the_manuals_example_links_statically(prefix, tmp_path):
    page = (ROOT / "docs" / "native.md").read_text(encoding="utf-8")
    (tmp_path / "main.c").write_text(re.search(r"^```c\n(.*?)^```", page, re.M | re.S)[1])
    library = [f"-I{prefix / 'include'}", prefix / "lib" / "libcepfast.a", "-lm"]
    run("cc", tmp_path / "main.c", *library, "-o", tmp_path / "main")
    assert run(tmp_path / "main") == "ar = 0.5, 0\n"


def test_one_header_declares_all_that_is_exported(prefix):
    [header] = (prefix / "include").iterdir()
    symbols = run("nm", "--dynamic", "--defined-only", prefix / "lib" / "libcepfast.so")
    exported = set(re.findall(r" ([^_\s]\w+)$", symbols, re.M))
    assert exported == set(re.findall(r"\b(cepfast_\w+)\(", header.read_text()))


def test_there_are_no_mutable_globals(prefix):
    table = run("objdump", "--syms", prefix / "lib" / "libcepfast.a")
    sections = re.findall(r" O (\S+)\s+\w+ +(.*)$", table, re.M)
    assert sections
    assert [name for at, name in sections if not at.startswith((".rodata", ".data.rel.ro"))] == []
