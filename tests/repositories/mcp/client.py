"""client.py MODE COMMAND...: calls tools through the official SDK, for the tests beside this file.

It first prints the revision and the tools. Then each line of stdin is a call, and each line of stdout its result.
"""

import asyncio
import json
import os
import sys

from mcp import Client, StdioServerParameters


async def main(mode, command, *arguments):
    server = StdioServerParameters(command=command, args=list(arguments), env=dict(os.environ))
    async with Client(server, mode=mode, read_timeout_seconds=300) as client:
        listed = (await client.list_tools()).model_dump(mode="json", by_alias=True)
        print(json.dumps({"revision": client.protocol_version, "tools": listed["tools"]}), flush=True)
        while line := await asyncio.to_thread(sys.stdin.readline):
            call = json.loads(line)
            result = await client.call_tool(call["name"], call["arguments"])
            print(result.model_dump_json(by_alias=True), flush=True)


asyncio.run(main(*sys.argv[1:]))
