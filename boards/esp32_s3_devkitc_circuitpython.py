"""ESP32-S3-DevKitC-1 (any flash and PSRAM size), CircuitPython.

All four chips can be wired at once.
IO8 (SDA) and IO9 (SCL) stay free for I2C, and IO0 is the BOOT button.
CircuitPython pulls every unused pin up, which lights the chips.
Fit 2.2 kOhm to ground on IO4, IO5, IO16 and IO10.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

BD1601MUV: dict = {"en": "IO4"}

# Either PWMPOW or PWMDRV can dim.
BD6581GU: dict = {"rstb": "IO5", "pwmpow": "IO6", "pwmdrv": "IO7", "failsel": "IO15"}

BD9206EFV: dict = {"stby": "IO16", "en": "IO17"}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "IO10", "pwm": "IO11", "fail1": "IO12", "fail2": "IO13"}
