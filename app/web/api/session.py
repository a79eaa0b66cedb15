from fastapi import APIRouter, Request

from app.live.frames import Json
from app.web.api.fields import Body
from app.web.api.users import present_user
from app.web.auth import SignedIn, sign_in, sign_out

router = APIRouter(tags=["session"])


class Credentials(Body):
    any_text = True  # Whatever is tried is counted, and refused alike.
    username: str
    password: str


@router.post("/session")
async def open_session(body: Credentials, request: Request) -> Json:
    """Gives the token for `Authorization: Bearer TOKEN`."""
    return {"token": await sign_in(request, body.username, body.password)}


@router.get("/session")
async def show_session(session: SignedIn) -> Json:
    return present_user(session.user)


@router.delete("/session", status_code=204)
async def close_session(session: SignedIn, request: Request) -> None:
    await sign_out(request, session)
