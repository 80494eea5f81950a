"""For PWM hardware that drops the low bits of a duty."""


def round_duty(duty: int, per_step: int) -> int:
    """The nearest 16-bit duty that is a whole number of steps. It allocates nothing."""
    return min(65535, (duty + per_step // 2) // per_step * per_step)
