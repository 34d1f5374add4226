"""Make .venv from the pinned versions, and see to Pango and HarfBuzz-Subset. Uses the standard library alone."""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)
INSTALL = {
    "apt-get": [["update"], ["install", "-y", "libpango-1.0-0", "libpangoft2-1.0-0", "libharfbuzz-subset0"]],
    "dnf": [["install", "-y", "pango"]],
    "pacman": [["-S", "--noconfirm", "--needed", "pango"]],
    "apk": [["add", "pango", "harfbuzz-subset"]],
    "brew": [["install", "pango"]],
}
ON_WINDOWS = (
    "Install MSYS2 and run in its UCRT64 shell: pacman -S mingw-w64-ucrt-x86_64-pango\n"
    r"  then: setx WEASYPRINT_DLL_DIRECTORIES C:\msys64\ucrt64\bin"
)


def make_environment() -> None:
    pinned = b"".join((ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml"))
    wanted, stamp = hashlib.sha256(pinned + os.fsencode(ROOT)).hexdigest(), VENV / "installed"
    if stamp.is_file() and stamp.read_text(encoding="ascii") == wanted:
        return
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet"]
    subprocess.run([*pip, "-r", "requirements.lock"], check=True, cwd=ROOT)
    subprocess.run([*pip, "--no-deps", "--no-build-isolation", "-e", "."], check=True, cwd=ROOT)
    stamp.write_text(wanted, encoding="ascii")


def has_pango() -> bool:
    probe = "from weasyprint.text.ffi import harfbuzz_subset; raise SystemExit(harfbuzz_subset is None)"
    return subprocess.run([str(PYTHON), "-c", probe], capture_output=True, check=False).returncode == 0


def install_pango() -> None:
    manager = next(filter(shutil.which, INSTALL), None)
    if manager is None or sys.platform == "win32":
        print(f"PDFs need Pango and HarfBuzz-Subset.\n  {ON_WINDOWS if sys.platform == 'win32' else 'Install both.'}")
        return
    sudo = [] if manager == "brew" or os.geteuid() == 0 else ["sudo"]
    commands = [[manager, *arguments] for arguments in INSTALL[manager]]
    for command in commands if not sudo or shutil.which("sudo") else ():
        # With -n, sudo fails instead of asking for a password.
        subprocess.run([*sudo, *["-n"] * len(sudo), *command], check=False)
    if not has_pango():
        print("PDFs need Pango and HarfBuzz-Subset. Run:\n  " + " && ".join(" ".join(sudo + each) for each in commands))
        if manager == "brew":
            print('  export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"')


if __name__ == "__main__":
    if sys.version_info < LEAST_PYTHON:
        sys.exit("mpe-report needs Python 3.11 or later. Name one: make PYTHON=python3.11")
    make_environment()
    if not has_pango():
        install_pango()
