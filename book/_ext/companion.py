"""Makes the sliders static, and points the launch buttons at this repository, if it is public."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

from procurement.display.figures import STATIC_FLAG


def public_address(remote: str) -> str | None:
    """The web address of a GitHub or GitLab remote, without any user name or token."""
    found = re.fullmatch(
        r"(?:\w+://)?(?:[^@/]+@)?(github\.com|gitlab\.com)(?::\d+(?=/))?[:/]"
        r"([\w.-]+/[\w./-]+?)(?:\.git)?/?",
        remote.strip(),
    )
    return f"https://{found[1]}/{found[2]}" if found else None


def repository_options(root: Path) -> dict[str, Any]:
    setting = os.environ.get("PROCUREMENT_REPOSITORY")
    address = public_address(setting or _origin(root))
    if setting and not address:
        raise ValueError("PROCUREMENT_REPOSITORY must be an address on GitHub or GitLab")
    binder = {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
    return {
        "repository_url": address or "",
        "repository_branch": os.environ.get("PROCUREMENT_BRANCH", "main"),
        "use_repository_button": bool(address),
        "launch_buttons": binder if address else {},
    }


def _origin(root: Path) -> str:
    command = ["git", "-C", str(root), "remote", "get-url", "origin"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout
    except OSError:  # no git
        return ""


def setup(app: Any) -> dict[str, bool]:
    os.environ[STATIC_FLAG] = "1"  # the chapters' kernels inherit it

    def configure(app: Any, config: Any) -> None:
        config.html_theme_options.update(repository_options(Path(app.srcdir)))

    app.connect("config-inited", configure)
    return {"parallel_read_safe": True}
