"""Shows the light of `leddrv serve` in Home Assistant, through MQTT. For a Raspberry Pi.

It needs paho-mqtt 2. Run `python kiosk.py BROKER`, with any login in MQTT_USER and MQTT_PASSWORD.
"""

import argparse
import json
import os
import platform
import threading
import time

from paho.mqtt import client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

from leddrv.host.client import Client

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("broker")
parser.add_argument("--port", type=int, default=1883)
parser.add_argument("--socket", help="that of `leddrv serve`")
args = parser.parse_args()

NAME = platform.node().partition(".")[0]  # each kiosk needs a host name of its own
COMMAND, STATE, STATUS = (f"leddrv/{NAME}/{leaf}" for leaf in ("set", "state", "status"))
DISCOVERY = {
    "name": "Backlight",
    "unique_id": f"leddrv_{NAME}",
    "device": {"identifiers": [f"leddrv_{NAME}"], "name": NAME},
    "schema": "json",
    "supported_color_modes": ["brightness"],
    "flash": False,
    "command_topic": COMMAND,
    "state_topic": STATE,
    "availability_topic": STATUS,
}
# The broker retains these for Home Assistant. If it restarts, they are all sent again.
retained = {f"homeassistant/light/leddrv_{NAME}/config": json.dumps(DISCOVERY)}
lock = threading.Lock()  # paho calls back from its own thread


def publish(changes):
    with lock:
        retained.update(changes)
        for topic in changes or retained:
            broker.publish(topic, retained[topic], retain=True)


def on_connect(client, userdata, flags, reason, properties):
    print("broker:", reason, flush=True)
    broker.subscribe(COMMAND)
    publish({})


def on_message(client, userdata, message):
    try:
        command = json.loads(message.payload)
        level = {"ON": "on", "OFF": "off"}[command["state"]]
        if level == "on" and "brightness" in command:
            level = command["brightness"] / 255
        light.set(level, fade_s=command.get("transition", 0))
    except Exception as error:  # which would otherwise end paho's thread
        print(f"ignored {message.payload}: {error!r}", flush=True)


light = Client(args.socket)
broker = mqtt.Client(CallbackAPIVersion.VERSION2)
broker.username_pw_set(os.getenv("MQTT_USER"), os.getenv("MQTT_PASSWORD"))
broker.will_set(STATUS, "offline", retain=True)
broker.on_connect, broker.on_message = on_connect, on_message
broker.connect_async(args.broker, args.port)
broker.loop_start()  # which also reconnects
while True:
    try:
        for reply in light.watch():  # the user's level and switch, which idling does not change
            switch = "OFF" if reply["state"] == "off" else "ON"
            state = {"state": switch, "brightness": max(1, round(reply["level"] * 255))}
            publish({STATE: json.dumps(state), STATUS: "online"})
    except ConnectionError as error:
        if retained.get(STATUS) != "offline":
            print(error, flush=True)
            publish({STATUS: "offline"})
        time.sleep(1)
