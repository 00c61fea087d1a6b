"""Keeps pages open as their scripts do, until its input closes. Then it prints each poll's time.

Its first line of input is JSON: the port, and each page's cookie and path.
"""

import asyncio
import json
import random
import sys
import time

# As in static/trading/feed.js and static/risk.js.
SCREEN_PAUSE_SECONDS, RISK_PAUSE_SECONDS = 1.0, 0.5


class Viewer:
    def __init__(self, cookie: str, path: str) -> None:
        self._cookies, self._path = [cookie], path
        self._is_screen = path.startswith("/trading/")
        self._marks: dict[str, str] = {}
        # When each was asked for, how long it took, and whether it brought anything new.
        self.polls: list[tuple[float, float, bool]] = []

    async def watch(self, port: int) -> None:
        await asyncio.sleep(random.random())
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while True:
            started = time.time()
            writer.write(self._request())
            has_news = await self._read(reader)
            self.polls.append((started, took := time.time() - started, has_news))
            is_screen = self._is_screen
            await asyncio.sleep(
                SCREEN_PAUSE_SECONDS if is_screen else max(RISK_PAUSE_SECONDS, took)
            )

    def _request(self) -> bytes:
        has = ",".join(self._marks.values())
        path = f"{self._path}&has={has}" if self._is_screen else self._path
        lines = [f"GET {path} HTTP/1.1", "Host: 127.0.0.1", "X-Background: 1", f"X-Has: {has}"]
        return "\r\n".join([*lines, f"Cookie: {'; '.join(self._cookies)}", "", ""]).encode()

    async def _read(self, reader: asyncio.StreamReader) -> bool:
        first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
        headers = {name.lower(): value for name, _, value in (x.partition(": ") for x in lines)}
        body = await reader.readexactly(int(headers.get("content-length", 0)))
        if (status := first.split()[1]) == "503":
            return False  # It queued for too long, as its time will show.
        if status not in ("200", "204"):
            raise RuntimeError(f"{self._path} answered {status}")
        if cookie := headers.get("set-cookie"):
            self._cookies[1:] = [cookie.partition(";")[0]]
        if not self._is_screen:
            self._marks["page"] = headers.get("x-mark", "")
            return status == "200"
        parts = json.loads(body)["parts"]
        self._marks |= {name: part["mark"] for name, part in parts.items()}
        return bool(parts)


async def main() -> None:
    port, pages = json.loads(sys.stdin.readline())
    viewers = [Viewer(*page) for page in pages]
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(viewer.watch(port)) for viewer in viewers]
        await asyncio.to_thread(sys.stdin.read)
        for task in tasks:
            task.cancel()
    print(json.dumps([poll for viewer in viewers for poll in viewer.polls]))


if __name__ == "__main__":
    asyncio.run(main())
