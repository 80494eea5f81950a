"""Adafruit Feather M4 Express, CircuitPython.

All four chips can be wired at once.
SDA and SCL stay free for I2C, A0 for the DAC and A1 for a button.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

# Fit 100 kOhm from EN to ground.
BD1601MUV: dict = {"en": "D5"}

# Either PWMPOW or PWMDRV can dim: D1 (marked TX) reaches timer TCC3 and D4 reaches TCC2,
# which the other chips' pins do not.
BD6581GU: dict = {"rstb": "D6", "pwmpow": "D1", "pwmdrv": "D4", "failsel": "A4"}

BD9206EFV: dict = {"stby": "D11", "en": "D9"}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "D12", "pwm": "D10", "fail1": "A2", "fail2": "A3"}
