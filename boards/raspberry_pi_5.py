"""Raspberry Pi 5, CPython with Blinka.

D17 means GPIO17, not header pin 17. D2 and D3 stay free for I2C, and D26 for a button.

All four chips can be wired at once, but only two get hardware PWM; a third is timed by software.
The Pi 5 has a channel for each of these pins, but the stock overlays route two at most.
Put one PWM overlay in /boot/firmware/config.txt and reboot: the line above your chip, or, for
BD81A44 and BD9206EFV together, dtoverlay=pwm-2chan,pin=12,func=4,pin2=13,func2=4
Power the chips before the board, or with it: a chip with no supply must see no high level.
"""

# Fit 100 kOhm from EN to ground.
BD1601MUV: dict = {"en": "D17"}
# For pulses timed by hardware, move EN to GPIO14 (TX), add dtoverlay=uart0-pi5 and switch the
# serial console off. TX idles high outside the program, which lights the chip.
# BD1601MUV: dict = {"en": "/dev/ttyAMA0", "engine": "uart"}

# dtoverlay=pwm,pin=18,func=2 (for power dimming: dtoverlay=pwm,pin=19,func=2)
BD6581GU: dict = {"rstb": "D22", "pwmpow": "D19", "pwmdrv": "D18", "failsel": "D23"}

# dtoverlay=pwm,pin=13,func=4
BD9206EFV: dict = {"stby": "D24", "en": "D13"}

# dtoverlay=pwm,pin=12,func=4
# Pull FAIL1 and FAIL2 up to 3.3 V, never to VREG.
BD81A44: dict = {"en": "D25", "pwm": "D12", "fail1": "D5", "fail2": "D6"}
