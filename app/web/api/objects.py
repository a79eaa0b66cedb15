from fastapi import APIRouter

from app.live.frames import Json
from app.railway.kinds import KINDS
from app.railway.objects import StationObject
from app.web.api.fields import Viewed
from app.web.drawing.order import in_natural_order
from app.web.drawing.wording import object_title, state_title
from app.web.present import Present, listing

router = APIRouter(tags=["stations"])


@router.get("/stations/{station}/objects")
async def list_objects(model: Viewed, present: Present) -> Json:
    """`words` says what each of an object's states and flags is called."""
    return listing(
        {
            "id": item.id,
            "kind": item.kind,
            "variety": item.variety,
            "name": item.name,
            "title": object_title(item, present.language),
            "district": model.district_of(item.id) or None,
            "words": state_words(item, present.language),
        }
        for item in in_natural_order(model.objects.values())
    )


def state_words(item: StationObject, language: str) -> dict[str, str]:
    tokens = (*KINDS[item.kind].states, *(binding.role for binding in item.bindings))
    return {token: word for token in tokens if (word := state_title(item, token, language))}
