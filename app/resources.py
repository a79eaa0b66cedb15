"""Where the folders that travel with the code are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_BUNDLED = _PACKAGE / "bundled"
_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent

GUIDES = _ROOT / "docs" / "guides"
MIGRATIONS = _ROOT / "migrations"
STATIC = _ROOT / "static"
TEMPLATES = _ROOT / "templates"
DEMO_PROJECT = _PACKAGE / "demo"
