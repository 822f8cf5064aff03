"""The server's part of the `room` benchmark: the same moves, from stand-ins that leave it both cores."""

import asyncio
import time
from statistics import median

import psutil

import biosc
from tests.benchmarks.measure import row, tree_cpu_seconds
from tests.benchmarks.room import CROWDS, SITES, moved_lat
from tests.support.dashboard import server
from tests.support.remote_page import RemotePage


class Member:
    def __init__(self, number):
        self.example = list(SITES)[number % len(SITES)]
        self.number, self.site, self.edits, self.page = number, SITES[self.example], 0, RemotePage()
        self.home = biosc.open_study(self.example).site(self.site)

    async def move(self):
        """The seconds until it has a plan."""
        self.edits += 1
        dropped = time.monotonic()
        await self.page.drop(self.site, moved_lat(self.home, self.number, self.edits), self.home.lon)
        return await self.page.sees("audit passed|Shown: ") - dropped

    async def go_back(self):
        await self.page.sees("audit passed")
        await self.page.undo()
        await self.page.sees("audit passed")


async def measure(running):
    members, process = [Member(0)], psutil.Process(running.process.pid)
    await members[0].page.open(running.url, members[0].example)
    alone = []
    for _ in range(5):
        alone.append(await members[0].move())
        await members[0].go_back()
    row("One page moves a site of the price example", one := median(alone))
    for count in CROWDS:
        for number in range(len(members), count):
            members.append(member := Member(number))
            await member.page.open(running.url, member.example)
        before = tree_cpu_seconds(process)
        planned = await asyncio.gather(*(member.move() for member in members))
        used = f"CPU: {tree_cpu_seconds(process) - before:.0f} s"
        row(f"{count} pages: half have a plan", median(planned), f"the first in {min(planned):.1f} s", one)
        row(f"{count} pages: all have a plan", max(planned), used, one)
        await asyncio.gather(*(member.go_back() for member in members))
    for member in members:
        await member.page.close()


def main():
    with server(arguments=["--room"]) as running:
        asyncio.run(measure(running))
