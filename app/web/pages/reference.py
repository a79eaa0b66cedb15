"""The API's description, with Swagger UI served from this machine."""

from fastapi import APIRouter, Request
from starlette.responses import Response

from app.web.auth import SignedIn
from app.web.templating import html

router = APIRouter()


@router.get("/docs")
async def api_reference(request: Request, session: SignedIn) -> Response:
    return html(request, "reference.html", config={"csrf": session.csrf_token})
