"""ESP32-DevKitC (WROOM or WROVER), MicroPython.

All four chips can be wired at once.
19 (SDA) and 18 (SCL) stay free for I2C(0), and 0 is the BOOT button.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

# Fit 100 kOhm from EN to ground.
BD1601MUV: dict = {"en": 4}

# Either PWMPOW or PWMDRV can dim. 14 is pulled up at boot, harmless with VBAT up and RSTB low.
BD6581GU: dict = {"rstb": 27, "pwmpow": 25, "pwmdrv": 26, "failsel": 14}

BD9206EFV: dict = {"stby": 32, "en": 21}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": 33, "pwm": 13, "fail1": 22, "fail2": 23}
