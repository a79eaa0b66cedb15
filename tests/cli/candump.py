"""One frame of the local bus, as candump logs it."""

# 1 11 01011 101 00010 11000001 11111: a slave, DQPS, page 2, node 0xC1.
FRAME, DATA = "1D74583F", "78 56 34 12 05 80 01 00"
LOGGED = f"(1767225600.250000) can0 {FRAME}#{DATA.replace(' ', '')}"
