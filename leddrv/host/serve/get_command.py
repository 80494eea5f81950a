"""`leddrv get`."""

import argparse
import json

from leddrv.host.errors import OK
from leddrv.host.serve import client, protocol


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "examples:\n  leddrv get\n  leddrv get --json"
    parser.add_argument("--json", action="store_true", help="print all that is known, as JSON")
    client.add_socket_argument(parser)


def run(args: argparse.Namespace) -> int:
    status = client.ask(args.socket, {"command": "get"})
    if args.json:
        print(json.dumps(status))
        return OK
    print(protocol.percent(status["brightness"]))
    if status.get("faults"):
        print(f"faults: {', '.join(status['faults'])} (monitor: {status['monitor']})")
    if status.get("failure"):
        print(status["failure"])
    return OK
