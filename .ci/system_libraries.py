"""Install the system libraries that gmsh needs where that is allowed; else print the line to type."""

import os
import shutil
import subprocess
import sys

from boxgirder.geometry.meshing.gmsh_session import INSTALL_HINT


def succeeds(*command: str) -> bool:
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    return subprocess.run(command, capture_output=True, check=False, env=environment).returncode == 0


def gmsh_starts() -> bool:
    return succeeds(sys.executable, "-c", "import gmsh")


if not gmsh_starts():
    root = () if os.geteuid() == 0 else ("sudo", "--non-interactive")
    if shutil.which("apt-get") and (not root or (shutil.which("sudo") and succeeds(*root, "true"))):
        print("Installing the system libraries that gmsh needs", flush=True)
        succeeds(*root, "apt-get", "update")
        succeeds(*root, *INSTALL_HINT.split(), "--yes", "--no-install-recommends")
    if not gmsh_starts():
        sys.exit(f"gmsh needs system libraries. On Debian or Ubuntu type:\n    sudo {INSTALL_HINT}")
