"""What two gateways and a server would say to each other under given options."""

from app.railway.impulses import Bits
from app.railway.packets import Packet, Peer
from backends.trakt import TraktOptions
from backends.wire import Composite, Header, Ts, Tu, TuReaction

T = 1_767_225_600
LISTEN = Peer("127.0.0.1", 47501), Peer("127.0.0.1", 47502)
GATEWAYS = Peer("127.0.0.1", 47511), Peer("127.0.0.1", 47512)


def codec_for(**options):
    return TraktOptions(listen=["a:1"], gateways=["a:2"], **options).codec()


def exchange(codec, server=0x0200, listen=LISTEN, gateways=GATEWAYS):
    """Five TS from each of two KPs, a TU and its reaction, on both streams, the reserve first."""
    said = [
        Ts(Header(server, kp, T, number), Bits(number, size))
        for number in range(1, 6)
        for kp, size in ((0x0310, 16), (0x0330, 40))
    ]
    said += [Tu(Header(0x0310, 0x0123, T, 1), 7), TuReaction(Header(server, 0x0310, T, 1), 4, 7)]
    packets = []
    for number, message in enumerate(said):
        for stream in (1, 0):
            ends, sender = (gateways[stream], listen[stream]), 0x0400 + stream
            if isinstance(message, Tu):
                ends, sender = ends[::-1], server
            data = codec.encode(Composite(Header(0, sender, T, number), (message,)))
            packets.append(Packet(data, T + number / 4, *ends))
    return packets
