"""`leddrv check`: a logic-analyser capture, judged by the chip's model."""
