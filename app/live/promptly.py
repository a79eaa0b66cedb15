"""Threads of their own for the short reads that every request and command waits for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError

ResultT = TypeVar("ResultT")

# A few long reads of the archive fill the event loop's own pool.
_THREADS = ThreadPoolExecutor(4, "promptly")
_PATIENCE = 0.3


async def promptly(read: Callable[[], ResultT]) -> ResultT:
    return await asyncio.get_running_loop().run_in_executor(_THREADS, read)


async def promptly_or(read: Callable[[], ResultT], remembered: ResultT) -> ResultT:
    """Gives what is `remembered` if the database fails or hangs."""
    try:
        return await asyncio.wait_for(promptly(read), _PATIENCE)
    except (SQLAlchemyError, TimeoutError):
        return remembered
