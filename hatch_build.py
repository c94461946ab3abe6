"""Puts the compiled translations into the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileTranslations(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        compiling = runpy.run_path(f"{root}/core/translations/compiling.py")
        compiling["compile_outdated"](root / "locale")
        for compiled in (root / "locale").rglob("*.mo"):
            target = f"config/{compiled.relative_to(root).as_posix()}"
            build_data["force_include"][str(compiled)] = target
