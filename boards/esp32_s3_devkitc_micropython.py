"""ESP32-S3-DevKitC-1 (any flash and PSRAM size), MicroPython.

All four chips can be wired at once.
8 (SDA) and 9 (SCL) stay free for I2C, and 0 is the BOOT button.
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

# Fit 100 kOhm from EN to ground.
BD1601MUV: dict = {"en": 4}

# Either PWMPOW or PWMDRV can dim.
BD6581GU: dict = {"rstb": 5, "pwmpow": 6, "pwmdrv": 7, "failsel": 15}

BD9206EFV: dict = {"stby": 16, "en": 17}

# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": 10, "pwm": 11, "fail1": 12, "fail2": 13}
