"""The inputs by which the interlocking answers a command."""

from app.railway.tables import TsRow

RECEIPTS = TsRow(16, "ТУ.принята"), TsRow(17, "ТУ.отклонена")
