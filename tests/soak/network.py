"""One way between the server and one gateway, and all that can befall a datagram on it."""

from collections import defaultdict

STEP = 0.25
AILMENTS = ("cut", "lost", "repeated", "replayed", "delayed", "held", "reordered", "corrupted")


class Way:
    """A datagram travels with a `tag` that only the oracle reads. Corruption takes it off."""

    def __init__(self, chance, totals):
        self.ailments = {}
        """Each with its strength, from 0 to 1."""
        self._chance, self._totals = chance, totals
        self._due = defaultdict(list)

    def put(self, data, tag, step):
        delays, chance = [0], self._chance
        for ailment, strength in self.ailments.items():
            if ailment not in ("cut", "delayed") and chance.random() > strength:
                continue
            self._totals["datagrams", ailment] += 1
            match ailment:
                case "cut" | "lost":
                    return
                case "repeated":
                    delays.append(delays[0] + chance.uniform(0, 2))
                case "replayed":
                    delays.append(chance.uniform(5, 40))
                case "delayed":
                    delays[0] += 8 * strength
                case "held":
                    delays[0] += chance.uniform(10, 30)
                case "reordered":
                    delays[0] += chance.uniform(0, 4)
                case "corrupted":
                    data, tag = _corrupt(data, chance), None
        for delay in delays:
            self.insert(data, tag, step + round(delay / STEP))

    def insert(self, data, tag, step):
        self._due[step].append((data, tag))

    def arrivals(self, step):
        """What is due a step late was put after this step's arrivals had been taken."""
        return self._due.pop(step - 1, []) + self._due.pop(step, [])

    def heal(self):
        self.ailments.clear()
        self._due.clear()


def _corrupt(data, chance):
    """No more than a 16-bit CRC is sure to notice."""
    if chance.random() < 0.2:
        return data[: chance.randrange(len(data))]
    flips = sum(1 << bit for bit in chance.sample(range(8 * len(data)), chance.randint(1, 2)))
    return (int.from_bytes(data) ^ flips).to_bytes(len(data))
