"""The screens."""

from fastapi import APIRouter

router = APIRouter()
