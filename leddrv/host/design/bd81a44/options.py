"""The values that describe a BD81A44 circuit."""

from leddrv.host.design._options import COUNT, Option

OPTIONS = {
    "current and oscillator": (
        Option("--riset", "ohm", "resistor on ISET"),
        Option(
            "--current", "A", "wanted current per string, to choose RISET", instead_of="--riset"
        ),
        Option("--rrt", "ohm", "resistor on RT"),
        Option("--fosc", "Hz", "wanted oscillator frequency, to choose RRT", instead_of="--rrt"),
        Option("--channels", COUNT, "strings in use (default: 4)"),
        Option("--duty", "%", "PWM duty, for the start of a boost and the shorted-LED delay"),
    ),
    "supply and LEDs": (
        Option("--topology", "", "of the converter", choices=("boost", "buck", "buck-boost")),
        Option("--vcc", "V", "lowest supply"),
        Option("--vcc-max", "V", "highest supply (default: --vcc)"),
        Option("--vout", "V", "highest output voltage"),
        Option("--leds", COUNT, "LEDs in series"),
        Option("--vf", "V", "forward voltage of one LED; gives the output", instead_of="--vout"),
        Option("--dvf", "V", "its tolerance either way (default: 0)", zero=True),
    ),
    "overvoltage protection": (
        Option("--rovp1", "ohm", "from OVP to ground (default, where ROVP2 is chosen: 20k)"),
        Option("--rovp2", "ohm", "from the output to OVP"),
        Option("--ovp", "V", "wanted trip voltage, to choose ROVP2", instead_of="--rovp2"),
    ),
    "converter": (
        Option("--inductor", "H", "the coil"),
        Option("--efficiency", "%", "of the converter (default: 80%)"),
        Option("--rcs", "ohm", "current sense resistor"),
        Option("--cout", "F", "output capacitance"),
        Option("--ripple", "V", "highest output ripple, to choose COUT", instead_of="--cout"),
        Option("--esr", "ohm", "of the output capacitor (default: 0)", zero=True),
        Option("--cpc", "F", "capacitor on COMP"),
        Option("--rpc", "ohm", "resistor on COMP"),
        Option("--fz", "Hz", "wanted compensation zero, to choose RPC", instead_of="--rpc"),
    ),
    "start and restart": (
        Option("--css", "F", "capacitor on SS"),
        Option("--soft-start", "s", "wanted soft-start time, to choose CSS", instead_of="--css"),
        Option("--idisc", "A", "VDISC's current at a quarter of the output (default: estimated)"),
    ),
    "heat": (
        Option("--ciss-boost", "F", "gate capacitance of the low-side FET", zero=True),
        Option("--ciss-buck", "F", "gate capacitance of the high-side FET", zero=True),
        Option("--ambient", "C", "highest air temperature"),
        Option(
            "--theta-ja",
            "C/W",
            "thermal resistance. On four layers, MUV has 31.5 (the default) and EFV 25.1;"
            " on one layer, 128.5 and 107",
        ),
    ),
}

# How the hints name a value that can be given in two ways.
CURRENT = "--riset or --current"
FOSC = "--rrt or --fosc"
VOUT = "--vout (or --leds and --vf)"
