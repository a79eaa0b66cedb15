"""What every server does alike before it serves. `tests.forked` has it done once."""

import gc
from importlib import import_module
from importlib.metadata import distribution

from app.plugins import backend_names
from app.resources import TEMPLATES
from app.web.application import routes
from app.web.i18n import LANGUAGES
from app.web.templating import environment
from backends.simulator.far_end import find_far_end

_IMPORTED_LATE = """
    alembic.command alembic.config app.web.direct httpx2 nats psycopg
    sqlalchemy.dialects.postgresql.psycopg sqlalchemy.dialects.sqlite uvicorn uvloop
"""

for name in _IMPORTED_LATE.split():
    import_module(name)
for entry_point in distribution("trakt-arm").entry_points:
    entry_point.load()
for name in backend_names():
    find_far_end(name)
routes(True)
for language in LANGUAGES:
    for path in TEMPLATES.rglob("*.html"):
        environment(language).get_template(path.relative_to(TEMPLATES).as_posix())
gc.freeze()
