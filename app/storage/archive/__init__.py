"""Every impulse change and change of freshness, kept so that any instant can be replayed."""

from app.storage.archive.reader import ArchiveReader, Frame, Place, Span
from app.storage.archive.writer import ArchiveWriter

__all__ = ["ArchiveReader", "ArchiveWriter", "Frame", "Place", "Span"]
