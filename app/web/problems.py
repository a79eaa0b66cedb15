"""Every error as RFC 9457 problem details, with a stable `reason` beside the sentence."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from urllib.parse import quote

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import OperationalError, SQLAlchemyError
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse, RedirectResponse, Response

from app.control.records import Record
from app.control.refusals import Forbidden, Invalid, NotFound, Refusal, Unavailable
from app.exchange.problems import Problem, ProjectError, printable
from app.railway.phrases import phrase
from app.storage.credentials import UserError
from app.storage.database import cause_of
from app.web.auth import NotSignedIn, TemporaryPassword, Throttled
from app.web.i18n import language_of, say
from app.web.templating import error_page

log = logging.getLogger(__name__)

_STATUSES: dict[type[Refusal], int] = {
    NotSignedIn: 401,
    Forbidden: 403,
    TemporaryPassword: 403,
    NotFound: 404,
    Invalid: 422,
    Throttled: 429,
    Unavailable: 503,
}
_MOST_PROBLEMS = 500
_USER_REFUSALS = {"unknown_user": NotFound, "bad_name": Invalid, "bad_password": Invalid}


class RefusedRecord(Refusal):
    """A refusal that has an entry in the journal."""

    def __init__(self, record: Record) -> None:
        cause = record.stages[-1].cause
        assert cause is not None
        super().__init__(*cause)
        self.record_id = record.id


def status_of(refusal: Refusal) -> int:
    return _STATUSES.get(type(refusal), 409)


def as_refusal(error: UserError) -> Refusal:
    return _USER_REFUSALS.get(error.reason, Refusal)(error.reason, error.text)


def problem(
    status: int,
    reason: str,
    detail: str,
    headers: Mapping[str, str] | None = None,
    **members: object,
) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    body |= {"detail": detail, "reason": reason, **members}
    return JSONResponse(body, status, headers, media_type="application/problem+json")


def problem_for(connection: HTTPConnection, refusal: Refusal) -> Response:
    reason, text, object_id = refusal.cause
    members = {"object": object_id} if object_id else {}
    headers = {"WWW-Authenticate": "Bearer"} if isinstance(refusal, NotSignedIn) else {}
    if isinstance(refusal, Throttled):
        headers["Retry-After"] = str(refusal.seconds)
    if isinstance(refusal, RefusedRecord):
        members["id"] = refusal.record_id
    detail = say(text, language_of(connection))
    return problem(status_of(refusal), reason, detail, headers, **members)


def problem_json(found: Problem, language: str) -> dict[str, object]:
    file, line, text, error = found
    return {
        "file": file,
        "line": line,
        "message": say(text, language),
        "error": error,
    }


def is_page(request: Request) -> bool:
    path = request.url.path
    return not path.startswith(("/api/", "/metrics", "/static/")) and request.method == "GET"


def install(app: FastAPI) -> None:
    @app.exception_handler(Refusal)
    async def refused(request: Request, error: Refusal) -> Response:
        if isinstance(error, NotSignedIn) and is_page(request):
            target = request.url.path + (f"?{request.url.query}" if request.url.query else "")
            return RedirectResponse(f"/login?next={quote(target, safe='')}", 303)
        if isinstance(error, TemporaryPassword) and is_page(request):
            return RedirectResponse("/password", 303)
        if is_page(request):
            return error_page(request, status_of(error), error.cause.text)
        return problem_for(request, error)

    @app.exception_handler(ProjectError)
    async def bad_project(request: Request, error: ProjectError) -> Response:
        language = language_of(request)
        problems = [problem_json(each, language) for each in error.problems[:_MOST_PROBLEMS]]
        detail = printable(say(error.problems[0].in_full, language))
        return problem(422, "bad_project", detail, problems=problems)

    @app.exception_handler(UserError)
    async def bad_user(request: Request, error: UserError) -> Response:
        return problem_for(request, as_refusal(error))

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        # The values are not echoed: one may be a password.
        places = (f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        return problem(422, "malformed", "; ".join(places).encode(errors="replace").decode())

    @app.exception_handler(HTTPException)
    async def http_error(request: Request, error: HTTPException) -> Response:
        status = HTTPStatus(422 if error.status_code == 400 else error.status_code)
        if status == 404 and is_page(request):
            return error_page(request, status, phrase("There is no such page."))
        reason = "malformed" if status == 422 else status.name.lower()
        return problem(status, reason, str(error.detail), error.headers)

    @app.exception_handler(SQLAlchemyError)
    async def database_down(request: Request, error: SQLAlchemyError) -> Response:
        # Any other kind may be a fault of ours, which the traceback helps to find.
        trace = None if isinstance(error, OperationalError) else error
        log.error("The database failed: %s.", cause_of(error), exc_info=trace)
        text = phrase("The database is not available.")
        return problem_for(request, Unavailable("database_failed", text))
