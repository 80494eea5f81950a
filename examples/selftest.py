"""Check leddrv on your own board, with one jumper wire. For MicroPython and CircuitPython.

1. Unplug the chip: these signals would break its rules.
2. Put leddrv on the board, and your board file as wiring.py.
3. Join the two pins that the self-test names, which are the first two of PINS that wiring.py has:
   GP8 and GP7 on a Pico. Any others will do as DRIVE and SENSE below, if DRIVE has PWM.
4. Run `mpremote run selftest.py`, or copy this file to CIRCUITPY as code.py and open the console.

The drivers that are on the board move DRIVE, and SENSE measures it. The pulse timer and the edge
counter are first tried on signals made without leddrv. "right" holds to within the error that its
line gives. A steady level is watched for a few periods, which rules out neither a shorter glitch
than its line names, nor a rare one. BD1601MUV's edges are counted, but not timed. DRIVE ends low
and released.
"""

import gc
import os
import sys
import time

import wiring

import leddrv

PINS = (  # each chip's dimming pin comes first
    ("BD9206EFV", ("en", "stby")),
    ("BD6581GU", ("pwmdrv", "pwmpow", "rstb", "failsel")),
    ("BD81A44", ("pwm", "en", "fail1", "fail2")),
    ("BD1601MUV", ("en",)),
)


def wired_pins():
    """The pins that wiring.py names, once each."""
    found = []
    for chip, names in PINS:
        for name in names:
            pin = getattr(wiring, chip, {}).get(name)
            if type(pin) in (str, int) and pin not in found:
                found.append(pin)
    return found


DRIVE, SENSE = (wired_pins() + [None, None])[:2]

HZ = 1000
RIGHT, WRONG = "right", "wrong"
TOO_FAST, NO_MEANS = "too fast to measure here", "cannot be measured here"
LACKING = (ImportError, AttributeError, ValueError, RuntimeError, OSError)  # on this port or pin


class MicroPythonPins:
    """The two pins, without leddrv."""

    def __init__(self):
        import machine  # type: ignore

        self.machine, self.Pin = machine, machine.Pin
        self.drive, self.sense = self.Pin(DRIVE), self.Pin(SENSE)
        self.now, self.us_between = time.ticks_us, time.ticks_diff  # type: ignore
        self.read = self.sense.value
        self.edges = 0

    def pull(self, name):
        self.sense.init(self.Pin.IN, getattr(self.Pin, "PULL_%s" % name, None))

    def hold(self, level):
        self.drive.init(self.Pin.OUT, value=level)

    def release(self):
        self.hold(0)
        self.drive.init(self.Pin.IN, getattr(self.Pin, "PULL_DOWN", None))

    close = release

    def pulse(self, count):
        write = self.drive.value
        for _ in range(count):
            write(0)
            write(1)

    def pwm(self, duty):
        pwm = self.machine.PWM(self.drive, freq=HZ, duty_u16=duty)
        return pwm, pwm.freq()

    def width_us(self, level, stop):
        widths = [self.machine.time_pulse_us(self.sense, level, 3000) for _ in range(6)]
        return max(0, sorted(widths[1:])[2])  # the first may have begun already

    def count_edges(self, action):
        def rose(_):
            self.edges += 1

        self.edges = 0
        try:
            self.sense.irq(handler=rose, trigger=self.Pin.IRQ_RISING, hard=True)
        except TypeError:  # this port has only one kind of handler
            self.sense.irq(handler=rose, trigger=self.Pin.IRQ_RISING)
        try:
            action()
            time.sleep(0.001)
        finally:
            self.sense.irq(handler=None)
        return self.edges


class CircuitPythonPins:
    """The same. Here a pin has one owner at a time, so each instrument borrows SENSE."""

    def __init__(self):
        import board  # type: ignore
        import digitalio  # type: ignore

        self.Pull, self.IO = digitalio.Pull, digitalio.DigitalInOut
        self.drive, self.sense = getattr(board, DRIVE), getattr(board, SENSE)
        self.now = time.monotonic_ns
        self.input = self.output = None

    def us_between(self, end, start):
        return (end - start) // 1000

    def read(self):
        return self.input.value  # type: ignore

    def pull(self, name):
        self.input = self.input or self.IO(self.sense)
        self.input.switch_to_input(getattr(self.Pull, name, None))

    def hold(self, level):
        self.output = self.output or self.IO(self.drive)
        self.output.switch_to_output(bool(level))

    def release(self):
        self.hold(0)
        self.output = self.output.deinit()  # type: ignore

    def close(self):
        self.input = self.input and self.input.deinit()
        self.release()

    def pulse(self, count):
        output = self.output
        for _ in range(count):
            output.value = False  # type: ignore
            output.value = True  # type: ignore

    def pwm(self, duty):
        import pwmio  # type: ignore

        pwm = pwmio.PWMOut(self.drive, frequency=HZ, duty_cycle=duty)
        return pwm, pwm.frequency

    def width_us(self, level, stop):
        import pulseio  # type: ignore

        is_shorter = sum(self.read() == level for _ in range(40)) < 20
        self.input = self.input.deinit()  # type: ignore
        try:
            with pulseio.PulseIn(self.sense, maxlen=64) as pulses:
                time.sleep(0.001)
                pulses.clear()  # of whatever taking the pin left there
                time.sleep(0.007)
                if not len(pulses):  # an ESP32 reports only after 65 ms of quiet
                    stop()
                    time.sleep(0.08)
                pulses.pause()
                widths = sorted(pulses[index] for index in range(1, len(pulses)))
        finally:
            self.pull("DOWN")
        if len(widths) < 4:
            return 0
        return widths[len(widths) * (1 if is_shorter else 3) // 4]  # highs and lows are mixed

    def count_edges(self, action):
        import countio  # type: ignore

        self.input = self.input.deinit()  # type: ignore
        try:
            with countio.Counter(self.sense, edge=countio.Edge.RISE, pull=self.Pull.DOWN) as edges:
                edges.reset()  # taking the pin can count as edges
                action()
                time.sleep(0.001)
                return edges.count
        finally:
            self.pull("DOWN")


class SelfTest:
    """Each check returns a verdict, and what was measured."""

    def __init__(self, pins):
        self.pins = pins
        self.has_pwm = False
        self.timer_us = self.counter_us = 0  # what each instrument resolves; 0 if there is none

    def joined(self):
        """Whether SENSE follows DRIVE against a pull. Leaves DRIVE low and released."""
        try:
            for level in (0, 1, 0, 1, 0):
                self.pins.pull("DOWN" if level else "UP")
                self.pins.hold(level)
                if self.pins.read() != level:
                    return False
            return True
        finally:
            self.pins.pull("DOWN")
            self.pins.release()

    def try_timer(self):
        pwm, hz = self.pins.pwm(65536 // 16)
        self.has_pwm = True
        try:
            width = self.pins.width_us(1, lambda: setattr(pwm, "duty_cycle", 0))
        finally:
            pwm.deinit()
        if width:
            self.timer_us = round(abs(width - 1e6 / hz / 16)) + 2  # a count at each end

    def try_counter(self):
        pins, times = self.pins, []

        def burst():
            times.append(pins.now())
            pins.pulse(64)
            times.append(pins.now())

        pins.hold(0)
        if pins.count_edges(burst) == 64:
            self.counter_us = pins.us_between(times[1], times[0]) // 64 + 1

    def watch(self, ms):
        """Poll SENSE. Returns the levels seen, the times of rises, and the longest blind time."""
        read, now, us_between = self.pins.read, self.pins.now, self.pins.us_between
        start, before = now(), read()
        levels, rises, blind, us = {before}, [], 0, 0
        while us < ms * 1000:
            level, earlier, us = read(), us, us_between(now(), start)
            blind = max(blind, us - earlier)
            if level != before:
                levels.add(level)
                before = level
                if level:
                    rises.append(us)
        return levels, rises, blind

    def watch_undisturbed(self, ms):
        gc.collect()
        gc.disable()  # a collection takes several periods
        try:
            return self.watch(ms)
        finally:
            gc.enable()

    def edges_in_3_ms(self):
        return self.pins.count_edges(lambda: time.sleep(0.002)) if self.counter_us else 0

    def steady(self, level):
        names = ("low", "high")
        levels, _, blind = self.watch(3)
        edges = self.edges_in_3_ms()
        if edges or levels != {level}:
            seen = "pulses" if edges or len(levels) > 1 else "steady " + names[1 - level]
            return WRONG, "expected steady %s, measured %s" % (names[level], seen)
        if not self.counter_us and blind > 500_000 / HZ:
            return TOO_FAST, "the pin went unwatched for %d us" % blind
        unseen = self.counter_us or blind
        return RIGHT, "steady %s; a glitch under %d us could be missed" % (names[level], unseen)

    def width(self, light, level, least_us):
        if not self.timer_us:
            return NO_MEANS, "no pulse timer that works"
        time.sleep(2 / HZ)  # a new duty starts with a new period
        us = self.pins.width_us(level, light.off)
        return judge(us, self.timer_us, least_us, least_us + 2, "us")  # a PWM rounds up

    def frequency(self):
        with pwm_light() as light:
            light.duty = 0.5
            _, rises, blind = self.watch_undisturbed(20)
            if blind > 400_000 / HZ:  # USB can spoil a try
                _, rises, blind = self.watch_undisturbed(20)
        if blind > 400_000 / HZ:
            return TOO_FAST, "the pin went unwatched for %d us" % blind
        if len(rises) < 3:
            return WRONG, "expected %d Hz, measured %d rises in 20 ms" % (HZ, len(rises))
        span = rises[-1] - rises[1]  # the first may be out of step
        hz = (len(rises) - 2) * 1e6 / span
        return judge(hz, hz * blind / span, HZ * 0.97, HZ * 1.03, "Hz")  # a divider rounds

    def shortest_bd6581gu(self):
        with leddrv.BD6581GU(pwmdrv=DRIVE, frequency=HZ) as light:
            light.duty = 1e-6
            return self.width(light, 1, 50)

    def shortest_bd81a44(self):
        with bd81a44() as light:
            light.duty = 1e-6
            edges = self.edges_in_3_ms()
            verdict, text = self.width(light, 1, 1)
        if self.counter_us:
            text += "; the edge counter sees " + ("pulses" if edges else "no pulses")
        return verdict, text

    def full(self):
        with pwm_light(1) as light:
            if light.duty < 1 and not has("BD6581GU"):
                return NO_MEANS, "this port's PWM cannot stay high"
            if light.duty < 1:  # then the datasheet's shortest off time applies
                verdict, text = self.width(light, 0, 50)
                return verdict, "this port's PWM cannot stay high, so it has gaps: " + text
            time.sleep(2 / HZ)
            return self.steady(1)

    def dark_after_off(self):
        with pwm_light(1) as light:
            time.sleep(2 / HZ)
            light.off()
            if not has("BD6581GU") and not has("BD9206EFV"):
                time.sleep(2 / HZ)  # BD81A44 is dark by its EN, while its PWM ends a period
            return self.steady(0)

    def dark_after_deinit(self):
        with pwm_light(1):
            time.sleep(2 / HZ)
        result = self.steady(0)
        self.pins.pull("NONE")  # the pull-down could hide a pull-up on DRIVE
        if result[0] == RIGHT and self.pins.read():
            return WRONG, "expected steady low, measured a pull-up: fit a pull-down resistor"
        return result

    def edges(self, engine=None, phase_ns=50_000):
        """Each rising edge adds a step, and 1 follows 64. EN then stays high."""
        if not self.counter_us:
            return NO_MEANS, "no edge counter that works"
        with leddrv.BD1601MUV(en=DRIVE, engine=engine, phase_ns=phase_ns) as light:
            if light.engine == "pio" and self.counter_us * 1000 > 2 * phase_ns:
                return TOO_FAST, "the counter is proven only to an edge in %d us" % self.counter_us
            counts = [
                self.pins.count_edges(lambda step=step: setattr(light, "step", step))
                for step in (1, 20, 64, 3)
            ]
            if counts != [1, 19, 44, 3]:
                return WRONG, "expected [1, 19, 44, 3], measured %s" % counts
            if not self.pins.read():
                return WRONG, "expected high after the last edge, measured low"
        return RIGHT, "%s for steps 1, 20, 64 and 3" % counts

    def checks(self):
        if has("BD6581GU") or has("BD9206EFV") or has("BD81A44"):
            yield "frequency", self.frequency
            if has("BD6581GU"):
                yield "shortest pulse, BD6581GU", self.shortest_bd6581gu
            if has("BD81A44"):
                yield "shortest pulse, BD81A44", self.shortest_bd81a44
            yield "full", self.full
            yield "dark after off()", self.dark_after_off
            yield "dark after deinit()", self.dark_after_deinit
        if not has("BD1601MUV"):
            return
        yield "BD1601MUV edges, bitbang", lambda: self.edges("bitbang")
        if sys.platform.lower().startswith("rp2"):
            yield "BD1601MUV edges, slowed pio", lambda: self.edges("pio")
            yield "BD1601MUV edges, pio", lambda: self.edges("pio", 250)

    def run(self):
        if not self.joined():
            return "No jumper: %s does not follow %s. Nothing was measured." % (SENSE, DRIVE)
        for name, trial in (("pulse timer", self.try_timer), ("edge counter", self.try_counter)):
            try:
                trial()
            except LACKING as error:
                print("no %s: %r" % (name, error))
            self.pins.release()
        verdicts = []
        for name, check in self.checks():
            try:
                verdict, text = check()
            except (ImportError, MemoryError, NotImplementedError) as error:
                verdict, text = NO_MEANS, repr(error)
            except Exception as error:  # a board with no PWM is right to refuse the PWM chips
                verdict = WRONG if self.has_pwm or "BD1601MUV" in name else NO_MEANS
                text = "expected a signal, got %r" % error
            if not self.joined():  # an open input would pass for dark
                return "No jumper: it came loose, so the rest was not measured."
            print("%s: %s (%s)" % (name, verdict, text))
            verdicts.append(verdict)
        right, wrong = verdicts.count(RIGHT), verdicts.count(WRONG)
        return "%d right, %d wrong, %d not measured" % (right, wrong, len(verdicts) - right - wrong)


class Unwired:
    """An output that goes nowhere, for BD81A44's EN."""

    value = False


def has(chip):
    """Whether a chip's driver is on the board. `leddrv deploy --chip` leaves the others out."""
    try:
        return bool(getattr(leddrv, chip))
    except ImportError:
        return False


def bd81a44(brightness=0):
    return leddrv.BD81A44(
        en=Unwired(), pwm=DRIVE, frequency=HZ, start_duty=0, brightness=brightness
    )


def pwm_light(brightness=0):
    """A light with its PWM on DRIVE. The three drivers make that in the same way."""
    if has("BD6581GU"):
        return leddrv.BD6581GU(pwmdrv=DRIVE, frequency=HZ, brightness=brightness)
    if has("BD9206EFV"):
        return leddrv.BD9206EFV(en=DRIVE, frequency=HZ, brightness=brightness)
    return bd81a44(brightness)


def judge(measured, error, low, high, unit):
    """Right needs both a reading in range, to one unit, and an error of at most a tenth."""
    both = "expected %.0f to %.0f %s, measured %.0f +/- %.0f" % (low, high, unit, measured, error)
    if not low - error <= measured <= high + error:
        return WRONG, both
    if error > low / 10 or not low - 1 <= measured <= high + 1:
        return TOO_FAST, both
    return RIGHT, both


def main():
    runtime = sys.implementation.name
    if runtime not in ("micropython", "circuitpython"):
        print("The self-test needs a real board, with MicroPython or CircuitPython.")
        return
    if DRIVE is None or SENSE is None:
        print("wiring.py names fewer than two pins: set DRIVE and SENSE in selftest.py.")
        return
    print("board:", os.uname().machine)
    print("firmware:", runtime, os.uname().version)
    print("leddrv %s drives %s and measures on %s" % (leddrv.__version__, DRIVE, SENSE))
    pins = MicroPythonPins() if runtime == "micropython" else CircuitPythonPins()
    try:
        print(SelfTest(pins).run())
    finally:
        pins.close()


if __name__ == "__main__":
    main()
