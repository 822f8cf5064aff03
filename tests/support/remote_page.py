"""A stand-in for a browser on another computer. It sends the dashboard what a page would, and draws nothing."""

import asyncio
import json
import re
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

_MOST_SECONDS = 900


class RemotePage:
    def __init__(self):
        self._buttons, self._map, self._values, self._page = set(), "", {}, ""
        self._texts, self._polling, self._drags = [], None, 0
        # For each run of the whole page that has ended: when, and its words.
        self._runs, self._drawn = [], asyncio.Condition()

    async def open(self, url, example):
        self._socket = await connect(
            url.replace("http", "ws") + "/_stcore/stream", subprotocols=["streamlit"], max_size=None, proxy=None
        )
        self._listening = asyncio.create_task(self._listen())
        await self._run(page_name="studies")
        await self.sees("Open")
        await self._press(f"example {example}")
        await self.sees("audit passed")

    async def close(self):
        self._polling.cancel()
        self._listening.cancel()
        await self._socket.close()

    async def drop(self, site, lat, lon):
        self._drags += 1
        event = {"seq": self._drags, "kind": "move", "id": site, "lat": lat, "lon": lon}
        self._values[self._map] = WidgetState(id=self._map, json_value=json.dumps({"mount": "", "events": [event]}))
        self._runs.clear()
        await self._run()

    async def undo(self):
        await self._press("undo")

    async def sees(self, words):
        """The moment at which a whole page that has these words arrived, since the last thing that was done."""
        async with asyncio.timeout(_MOST_SECONDS), self._drawn:
            return await self._drawn.wait_for(
                lambda: next((moment for moment, texts in self._runs if re.search(words, texts)), None)
            )

    async def _press(self, key):
        (button,) = (id for id in self._buttons if id.endswith(key))
        self._runs.clear()
        await self._run(WidgetState(id=button, trigger_value=True))

    async def _run(self, *pressed, **asked):
        message = BackMsg(rerun_script=ClientState(page_script_hash=self._page, **asked))
        message.rerun_script.widget_states.widgets.extend([*self._values.values(), *pressed])
        await self._socket.send(message.SerializeToString())

    async def _poll(self, fragment, seconds):
        while True:
            await asyncio.sleep(seconds)
            await self._run(fragment_id=fragment, is_auto_rerun=True)

    async def _listen(self):
        async for frame in self._socket:
            message = ForwardMsg.FromString(frame)
            match message.WhichOneof("type"):
                case "new_session":
                    self._texts = []
                case "navigation":
                    self._page = message.navigation.page_script_hash
                case "auto_rerun":
                    if self._polling:
                        self._polling.cancel()
                    asked = message.auto_rerun
                    self._polling = asyncio.create_task(self._poll(asked.fragment_id, asked.interval))
                case "delta":
                    self._note(message.delta.new_element)
                case "script_finished" if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    async with self._drawn:
                        self._runs.append((time.monotonic(), " ".join(self._texts)))
                        self._drawn.notify_all()

    def _note(self, element):
        self._texts += [element.markdown.body, element.button.label]
        if element.HasField("button"):
            self._buttons.add(element.button.id)
        if element.HasField("component_instance"):
            self._map = element.component_instance.id
