"""TS and TU tables as railways keep them: lists and printed matrices, in and out."""
