#!/usr/bin/env bash
# Makes the files in this folder. The committed ones are from sigrok-cli 0.7.2 (libsigrok 0.5.2).
set -euo pipefail
cd "$(dirname "$0")"

# BD1601MUV's EN on D1, in samples of 2.4 MHz: low for 700 us, three pulses of 5 us, high for
# 100 us, low for 300 us (which is undefined), high for 50 us. D0 stays low.
python3 - <<'END'
lengths = [1680, 12, 12, 12, 12, 240, 720, 120]
open("upic.bin", "wb").write(b"".join(bytes([i % 2 * 2]) * n for i, n in enumerate(lengths)))
END
sigrok-cli -I binary:numchannels=2:samplerate=2400000 -i upic.bin -C 0=D0,1=D1 -o upic.sr
rm upic.bin
sigrok-cli -i upic.sr -O vcd >upic.vcd
sigrok-cli -i upic.sr -O csv >upic.csv
sigrok-cli -i upic.sr -O csv:time=true:dedup=true:label=channel >upic_changes.csv

# With an analog channel, whose readings sigrok-cli prints among the rest
sigrok-cli -d demo --samples 8 -C D0,D1,A0 -O vcd >analog.vcd
sigrok-cli -d demo --samples 8 -C D0,D1,A0 -O csv >analog.csv
