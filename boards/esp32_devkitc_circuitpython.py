"""ESP32-DevKitC (WROOM or WROVER), CircuitPython.

All four chips can be wired at once.
IO23 (SDA) and IO22 (SCL) stay free for I2C, and IO0 is the BOOT button.
CircuitPython pulls every unused pin up, which lights the chips.
Fit 2.2 kOhm to ground on IO4, IO27, IO32 and IO33.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

BD1601MUV: dict = {"en": "IO4"}

# Either PWMPOW or PWMDRV can dim. IO14 is pulled up at boot, harmless with VBAT up and RSTB low.
BD6581GU: dict = {"rstb": "IO27", "pwmpow": "IO25", "pwmdrv": "IO26", "failsel": "IO14"}

BD9206EFV: dict = {"stby": "IO32", "en": "IO21"}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "IO33", "pwm": "IO13", "fail1": "IO18", "fail2": "IO19"}
