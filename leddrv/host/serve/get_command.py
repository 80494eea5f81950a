"""`leddrv get`."""

import argparse
import json
from itertools import groupby
from typing import Any

from leddrv.host.errors import OK
from leddrv.host.serve import client, protocol


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "examples:\n  leddrv get\n  leddrv get --json --watch"
    parser.add_argument("--json", action="store_true", help="print all that is known, as JSON")
    parser.add_argument("--watch", action="store_true", help="go on, with a line at each change")
    client.add_socket_argument(parser)


def run(args: argparse.Namespace) -> int:
    if not args.watch:
        print(*_describe(client.ask(args.socket, {"command": "get"}), args.json), sep="\n")
        return OK
    replies = client.replies(args.socket, {"command": "watch"})
    for parts, _ in groupby(_describe(status, args.json) for status in replies):  # no repeats
        print(*parts, sep="; ", flush=True)
    return OK


def _describe(status: dict[str, Any], as_json: bool) -> list[str]:
    if as_json:
        return [json.dumps(status)]
    parts = [protocol.percent(status["brightness"])]
    if status.get("faults"):
        parts.append(f"faults: {', '.join(status['faults'])} (monitor: {status['monitor']})")
    if status.get("failure"):
        parts.append(status["failure"])
    return parts
