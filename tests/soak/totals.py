"""What a run of some seeds must have seen, so that an idle one cannot pass."""

from tests.soak.network import AILMENTS

EXPECTED = {
    "commands": ("done", "failed", "unknown", "refused", "cancelled"),
    "TUs sent": ("plain", "preliminary", "executive"),
    "datagrams": AILMENTS,
    "requests": ("resent", "rights revoked", "accept", "block", "acknowledge"),
    "checked": ("frames", "frames of a stale station", "changes in the archive"),
    "faults": (
        *("KP restarted", "gateway restarted", "server restarted", "standby took over"),
        *("journal failing", "journal stalled", "clock stepped: server", "clock stepped: field"),
        *("forged: TS", "forged: TU"),
    ),
}


def lacking(totals):
    return [(group, n) for group, names in EXPECTED.items() for n in names if not totals[group, n]]
