"""A second copy of every pin number, in the order of the sources and not of leddrv's tables."""


def _in_order(names):
    return {str(number): name for number, name in enumerate(names.split(), 1)}


def _balls(**rows):
    return {
        f"{row}{column}": name
        for row, names in rows.items()
        for column, name in _in_order(names).items()
        if name != "-"
    }


# Chip: for each package, number: name. From the datasheets' pin tables.
PACKAGES = {
    "bd1601muv": [_in_order("NC NC EN GND NC VOUT VBAT C1P C1N C2N C2P GND LED1 LED2 LED3 LED4")],
    "bd6581gu": [
        _balls(
            A="VDET N.C. SW SENSP SENSN",
            B="N.C. - TEST ISETH GND",
            C="VBAT PWMPOW VREG ISETL PWMDRV",
            D="RSTB GND FAILSEL GND LED1",
            E="LED6 LED5 LED4 LED3 LED2",
        )
    ],
    "bd9206efv": [
        _in_order("""VREG STBY EN AGND PGND1 LED1 LED2 LED3 N.C. N.C.
            N.C. N.C. LED4 LED5 LED6 PGND2 TEST VSET N.C. VCC""")
    ],
    "bd81a44": [
        _in_order("""LEDEN1 LEDEN2 LED1 LED2 LED3 LED4 OVP ISET PGND OUTL DGND VDISC SW OUTH
            BOOT VREG EN CS VCC SS COMP RT SYNC SHDETEN GND PWM FAIL1 FAIL2"""),
        _in_order("""VCC SS COMP RT SYNC SHDETEN GND PWM FAIL1 FAIL2 LEDEN1 LEDEN2 LED1 LED2
            LED3 LED4 OVP ISET PGND OUTL DGND VDISC SW OUTH BOOT VREG EN CS"""),
    ],
}

# GPIO: header pin
PICO_HEADER = dict(
    zip(
        [*range(23), 26, 27, 28],
        [1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20]
        + [21, 22, 24, 25, 26, 27, 29, 31, 32, 34],
    )
)
PI_HEADER = dict(
    enumerate(
        [27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33]
        + [8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13]
    )
)
