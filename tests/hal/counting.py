"""How the ports' PWM counters divide a period, and turn a 16-bit duty into counts."""

import math


def ledc(most_bits, clock=80e6):
    return lambda hz: 2 ** min(most_bits, int(math.log2(clock / hz)))


def divided(clock, most, dividers):
    return lambda hz: next(int(clock / d / hz) for d in dividers if clock / d / hz < most)


def shift(duty, counts):
    return duty * counts >> 16


def shift_or_solid(duty, counts):
    return counts if duty == 65535 else shift(duty, counts)


def scale(duty, counts):
    return duty * counts // 65535


def nearest(duty, counts):
    return round(duty * counts / 65535)


def scale_to_top(duty, counts):
    return duty * (counts - 1) // 65535


NRF = divided(16e6, 32768, (1, 2, 4, 8, 16))
