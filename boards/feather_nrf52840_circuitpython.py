"""Adafruit Feather nRF52840 Express, CircuitPython.

All four chips can be wired at once.
SDA and SCL stay free for I2C, and SWITCH is the button on the board.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

# Fit 100 kOhm from EN to ground.
BD1601MUV: dict = {"en": "D5"}

# Either PWMPOW or PWMDRV can dim.
BD6581GU: dict = {"rstb": "D6", "pwmpow": "A0", "pwmdrv": "A1", "failsel": "A4"}

BD9206EFV: dict = {"stby": "D11", "en": "D9"}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "D12", "pwm": "D10", "fail1": "A2", "fail2": "A3"}
