import asyncio

from app.live.subscribers import Subscriber


def test_the_shortcut_never_overtakes_a_snapshot_or_a_waiting_frame():
    sent, room = [], [True]

    def send_now(frame, _urgent):
        if room[0]:
            sent.append(f"{frame} at once")
        return room[0]

    async def read(subscriber):
        while (frame := await subscriber.next_frame()) is not None:
            sent.append(frame)

    async def settle():
        for _ in range(5):
            await asyncio.sleep(0)

    async def play():
        subscriber = Subscriber(None, "", ["a"], lambda _station: "snapshot")
        subscriber.shortcut = send_now
        reading = asyncio.create_task(read(subscriber))
        subscriber.offer("in the snapshot", "a")
        await settle()
        subscriber.offer("1", "a")
        room[0] = False
        subscriber.offer("2", "a")
        room[0] = True
        subscriber.offer("3", "a")
        await settle()
        subscriber.offer("4", "a")
        subscriber.end()
        subscriber.offer("too late", "a")
        await reading

    asyncio.run(play())
    assert sent == ["snapshot", "1 at once", "2", "3", "4 at once"]
