"""A lift, as an environment on fleece's protocol: a JSON object on each line of standard input and output."""

import json
import sys
import threading
import time
from typing import Any

FLOORS_PER_SECOND = 50

Message = dict[str, Any]
output_lock = threading.Lock()


def say(kind: str, **members: Any) -> None:
    with output_lock:
        print(json.dumps({"type": kind, **members}), flush=True)


class Lift:
    def __init__(self, start: Message) -> None:
        self.top = int(start["args"][0]) if start["args"] else 10
        self.floor = 0
        self.shaft = threading.Lock()
        say("percepts", set=["floor(0)"])
        say("ready", actions=["lift.seconds"])

    def act(self, action: Message) -> None:
        match action["name"], action["args"]:
            case "ride", [int(floor)] if 0 <= floor <= self.top:
                # The agents go on while the lift moves.
                say("pending", id=action["id"])
                threading.Thread(target=self.ride, args=(floor, action["id"]), daemon=True).start()
            case "ride", [floor]:
                say("failed", id=action["id"], reason=f"There is no floor {floor}")
            case _:
                say("failed", id=action["id"], reason=f"A lift cannot {action['text']}", unknown=True)

    def ride(self, floor: int, action_id: int) -> None:
        with self.shaft:
            time.sleep(abs(floor - self.floor) / FLOORS_PER_SECOND)
            self.floor = floor
            say("percepts", remove=["floor(_)"], add=[f"floor({floor})"])
            say("done", id=action_id, result=floor)

    def call(self, call: Message) -> None:
        """Each answer has a value for each variable of the call."""
        match call["args"]:
            case [int(start), int(end), {"var": _}]:
                say("answers", id=call["id"], answers=[[abs(end - start) / FLOORS_PER_SECOND]])
            case _:
                say("failed", id=call["id"], reason="lift.seconds takes two floors and a variable")


def main() -> None:
    lift = Lift(json.loads(sys.stdin.readline()))
    for line in sys.stdin:
        message = json.loads(line)
        if message["type"] == "act":
            lift.act(message)
        elif message["type"] == "call":
            lift.call(message)


if __name__ == "__main__":
    main()
