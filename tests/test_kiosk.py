"""examples/kiosk.py between `leddrv serve --mock` and a real mosquitto on loopback.

The tests play Home Assistant, after its pages "MQTT" (discovery) and "MQTT Light" (JSON schema).
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from paho.mqtt import client as mqtt

from leddrv.host.client import Client
from tests.test_examples import ROOT

MOSQUITTO = shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto")
pytestmark = pytest.mark.skipif(not MOSQUITTO, reason="mosquitto is not installed")


def eventually(read, expected):
    deadline = time.monotonic() + 30
    while (found := read()) != expected and time.monotonic() < deadline:
        time.sleep(0.02)
    assert found == expected


class House:
    """The three programs, and what Home Assistant has heard."""

    def __init__(self, folder):
        self.folder, self.running, self.heard = folder, {}, {}
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        (folder / "broker.conf").write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
        )
        self.light = Client(folder / "socket")
        self.assistant = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
        self.assistant.reconnect_delay_set(0.1, 0.1)
        self.assistant.on_connect = lambda client, *_: client.subscribe("#")
        self.assistant.on_message = lambda _, __, m: self.heard.update({m.topic: m.payload})

    def start(self, *names):
        python, where = sys.executable, f"--socket={self.folder / 'socket'}"
        serve = "serve --mock --wiring raspberry_pi_5 --chip bd9206efv --state state.json"
        commands = {
            "broker": [MOSQUITTO, "-c", "broker.conf"],
            "server": [python, "-m", "leddrv.host", *serve.split(), where],
            "kiosk": [
                python,
                ROOT / "examples/kiosk.py",
                "127.0.0.1",
                f"--port={self.port}",
                where,
            ],
        }
        env = os.environ | {"HOME": str(self.folder), "PYTHONPATH": str(ROOT)}
        for name in names:
            self.running[name] = subprocess.Popen(commands[name], cwd=self.folder, env=env)

    def stop(self, *names):
        for name in names:
            process = self.running.pop(name)
            process.terminate()
            process.wait()

    def start_assistant(self):
        """It remembers nothing from before."""
        self.assistant.disconnect()
        self.assistant.loop_stop()
        self.heard.clear()
        self.assistant.connect_async("127.0.0.1", self.port)
        self.assistant.loop_start()

    def config(self):
        pattern = r"homeassistant/light/[a-zA-Z0-9_-]+/config"
        found = [text for topic, text in self.heard.copy().items() if re.fullmatch(pattern, topic)]
        return json.loads(found[0]) if found else {}

    def shown(self):
        """The light in Home Assistant: None, "offline", or its state and brightness."""
        config = self.config()
        status = self.heard.get(config.get("availability_topic"))
        if status != b"online":
            return status and status.decode()
        state = json.loads(self.heard.get(config["state_topic"], "{}"))
        return state.get("state"), state.get("brightness")

    def send(self, payload):
        self.assistant.publish(self.config()["command_topic"], payload)

    def turn_on(self, brightness, **more):
        self.send(json.dumps({"state": "ON", "brightness": brightness, **more}))
        eventually(self.shown, ("ON", brightness))
        eventually(lambda: self.light.get()["brightness"], pytest.approx(brightness / 255))


@pytest.fixture(scope="module")
def house():
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        house = House(Path(folder))
        try:
            house.start("kiosk", "server", "broker")
            house.start_assistant()
            eventually(lambda: isinstance(house.shown(), tuple), True)
            yield house
        finally:
            house.assistant.disconnect()
            house.assistant.loop_stop()
            house.stop(*house.running)


def test_it_is_discovered_as_a_dimmable_light(house):
    config = house.config()
    assert (config["schema"], config["supported_color_modes"]) == ("json", ["brightness"])
    assert config["unique_id"] and config["device"]["identifiers"]


def test_home_assistant_dims_and_switches_it(house):
    for brightness in (1, 255, 102):
        house.turn_on(brightness)
    house.send('{"state": "OFF"}')
    eventually(house.shown, ("OFF", 102))
    eventually(lambda: house.light.get()["current_ma"], 0)
    house.send('{"state": "ON"}')
    eventually(lambda: house.light.get()["brightness"], 0.4)


def test_a_transition_is_a_fade(house):
    house.turn_on(51)
    house.send('{"state": "ON", "brightness": 255, "transition": 60}')
    eventually(lambda: 0.2 < house.light.get()["brightness"] < 0.9, True)
    eventually(house.shown, ("ON", 255))
    assert house.light.get()["brightness"] < 0.9


def test_a_change_from_the_shell_shows(house):
    house.light.set("60%")
    eventually(house.shown, ("ON", 153))


def test_bad_commands_are_ignored(house):
    house.turn_on(10)
    for payload in (b"\xff", "[]", '{"state": "DIM"}', '{"state": "ON", "brightness": 999}'):
        house.send(payload)
    house.send('{"state": "OFF"}')
    eventually(house.shown, ("OFF", 10))


def test_a_restart_of_the_server(house):
    house.turn_on(20)
    house.stop("server")
    eventually(house.shown, "offline")
    house.start("server")
    eventually(house.shown, ("ON", 20))
    house.turn_on(21)


def test_a_restart_of_the_broker(house):
    house.turn_on(30)
    house.stop("broker")
    house.light.set("80%")
    house.start("broker")
    house.start_assistant()
    eventually(house.shown, ("ON", 204))
    house.turn_on(31)


def test_a_restart_of_home_assistant_and_of_the_kiosk(house):
    house.turn_on(40)
    house.start_assistant()
    eventually(house.shown, ("ON", 40))
    house.stop("kiosk")
    eventually(house.shown, "offline")
    house.start("kiosk")
    eventually(house.shown, ("ON", 40))
    house.turn_on(41)
