"""Raspberry Pi Pico 2 W, CircuitPython.

All four chips can be wired at once. GP16 is free for a button.
BD6581GU takes GP4 and GP5 from board.STEMMA_I2C(): use busio.I2C(board.GP21, board.GP20).
Fit 4.7 kOhm to ground on GP2, GP3, GP7 and GP11: an undriven RP2350 pin can stick near 2 V.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

BD1601MUV: dict = {"en": "GP2"}

# PWMPOW is on PWM slice 2 and PWMDRV on slice 3, so either can dim.
BD6581GU: dict = {"rstb": "GP3", "pwmpow": "GP4", "pwmdrv": "GP6", "failsel": "GP5"}

# EN is on slice 4.
BD9206EFV: dict = {"stby": "GP7", "en": "GP8"}

# PWM is on slice 6. Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "GP11", "pwm": "GP12", "fail1": "GP14", "fail2": "GP15"}
