// What CircuitPython needs and Renode 1.16 lacks, after ST's RM0090 and Nordic's nRF52840 product
// specification. Only the features that CircuitPython 10 uses are modelled. Times are in ns.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using Antmicro.Renode.Core;
using Antmicro.Renode.Peripherals.Bus;
using Antmicro.Renode.Time;

namespace Antmicro.Renode.Peripherals.CircuitPython
{
    // A block of registers that read back what was written.
    public class Registers : IDoubleWordPeripheral, IKnownSize
    {
        public Registers(IMachine machine) { this.machine = machine; }
        public virtual uint ReadDoubleWord(long offset) => this[offset];
        public virtual void WriteDoubleWord(long offset, uint value) => values[offset] = value;
        public void Reset() { }
        public virtual long Size => 0x400;
        public uint this[long offset] => values.GetValueOrDefault(offset);

        protected double Now()
        {
            if(machine.SystemBus.TryGetCurrentCPU(out var cpu)) cpu.SyncTime();
            return machine.ClockSource.CurrentValue.TotalMicroseconds * 1000;
        }

        // For counters that are polled, since catching up with the processor is slow.
        protected double RoughlyNow()
        {
            if(machine.SystemBus.TryGetCurrentCPU(out var cpu) && cpu.ExecutedInstructions > next)
            {
                next = cpu.ExecutedInstructions + 300;
                cpu.SyncTime();
            }
            return machine.ClockSource.CurrentValue.TotalMicroseconds * 1000;
        }

        private ulong next;
        protected readonly IMachine machine;
        protected readonly ConcurrentDictionary<long, uint> values = new();
    }

    // For a block that is only waited for, such as an ADC that calibrates itself.
    public class AlwaysReady : Registers
    {
        public AlwaysReady(IMachine machine) : base(machine) { }
        public override uint ReadDoubleWord(long offset) => 1;
        public override long Size => 0x1000;
    }

    // A pin is high for the first part of each period, counted from the origin.
    // With a period of 0 it is steady, and High is its level.
    public record Wave(double Origin, double Period, double High)
    {
        public static Wave Steady(uint level) => new(0, 0, level & 1);
        public double NextPeriod(double now) => Origin + Math.Ceiling((now - Origin) / Period) * Period;
    }

    // Writes each change of a pin's wave, and each line from the UART, to a file.
    public class Recorder : Registers
    {
        public Recorder(IMachine machine) : base(machine) { }
        public void Open(string path) => file = new StreamWriter(path);

        public void Print(byte letter)
        {
            if(line == "") began = Now();
            line += (char)letter;
            if(letter != '\n') return;
            file.Write($"{began:F0} line {line}");
            file.Flush();
            line = "";
        }

        public void Show(int pin, double time, Wave wave)
        {
            if(wave == waves.GetValueOrDefault(pin)) return;
            waves[pin] = wave;
            file.WriteLine($"{time:F0} pin {pin} {wave.Origin} {wave.Period} {wave.High}");
        }

        public void ReadsZero(IDoubleWordPeripheral block, long register) =>
            machine.SystemBus.SetHookAfterPeripheralRead<uint>(
                block, (value, offset) => offset == register ? 0 : value);

        private readonly Dictionary<int, Wave> waves = new();
        private StreamWriter file;
        private string line = "";
        private double began;
    }

    // The serial flash chip that holds the CIRCUITPY drive.
    public class Flash : Registers
    {
        public Flash(IMachine machine) : base(machine) { }
        public void Load(string path) => File.ReadAllBytes(path).CopyTo(data, 0);
        protected void EraseSector(uint address) => Array.Fill(data, (byte)0xFF, (int)address, 4096);
        protected readonly byte[] data = new byte[2 << 20];
    }

    // Nordic's QSPI block with a P25Q16H.
    public class NrfFlash : Flash
    {
        public NrfFlash(IMachine machine) : base(machine) { }
        public override long Size => 0x1000;

        public override uint ReadDoubleWord(long offset) => offset switch
        {
            0x100 => 1, // EVENTS_READY
            0x604 => 8, // STATUS: ready
            0x638 when (this[0x634] & 0xFF) == 0x9F => 0x156085, // the JEDEC ID
            0x638 when (this[0x634] & 0xFF) == 0x35 => 2, // the second status byte: quad mode
            0x638 => 0,
            _ => this[offset],
        };

        public override void WriteDoubleWord(long offset, uint value)
        {
            values[offset] = value;
            var bus = machine.SystemBus;
            if(offset == 4) bus.WriteBytes(data, this[0x508], (int)this[0x504], this[0x50C]);
            if(offset == 8) bus.ReadBytes(this[0x514], (int)this[0x518]).CopyTo(data, this[0x510]);
            if(offset == 12) EraseSector(this[0x51C]);
        }
    }

    // Nordic's two GPIO ports. A pin that nothing drives counts as low, unless it is pulled up.
    public class NrfPins : Registers
    {
        public NrfPins(IMachine machine, Recorder recorder) : base(machine) { this.recorder = recorder; }
        public override long Size => 0x1000;
        public readonly Dictionary<int, Wave> Pwm = new();

        public override uint ReadDoubleWord(long offset)
        {
            if(offset != 0x510 && offset != 0x810) return this[offset];
            var first = offset == 0x510 ? 0 : 32;
            return (uint)Enumerable.Range(0, 32).Sum(n => (long)Level(first + n) << n); // IN
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            if(offset is 0x508 or 0x808) values[offset - 4] = this[offset - 4] | value; // OUTSET
            else if(offset is 0x50C or 0x80C) values[offset - 8] = this[offset - 8] & ~value; // OUTCLR
            else values[offset] = value;
            Show(Now());
        }

        public void Show(double time)
        {
            for(var pin = 0; pin < 48; pin++)
                recorder.Show(pin, time, Pwm.GetValueOrDefault(pin) ?? Wave.Steady(Level(pin)));
        }

        private uint Level(int pin)
        {
            var port = pin / 32 * 0x300;
            var config = this[port + 0x700 + pin % 32 * 4];
            if((config & 1) == 1) return this[port + 0x504] >> pin % 32 & 1;
            return (config & 12) == 12 ? 1u : 0;
        }

        private readonly Recorder recorder;
    }

    // A PWM block. New values take effect when the running period ends.
    public class NrfPwm : Registers
    {
        public NrfPwm(IMachine machine, NrfPins pins) : base(machine) { this.pins = pins; }
        public override long Size => 0x1000;

        public override void WriteDoubleWord(long offset, uint value)
        {
            values[offset] = value;
            var time = Now();
            if(this[0x500] == 0) counter = null; // ENABLE
            else if(offset == 8) // SEQSTART
            {
                time = counter?.NextPeriod(time) ?? time;
                var tick = 62.5 * (1 << (int)this[0x50C]);
                var period = tick * this[0x508];
                if(counter?.Period != period) counter = new Wave(time, period, 0);
                for(var n = 0u; n < 4; n++)
                    high[n] = tick * (machine.SystemBus.ReadWord(this[0x520] + 2 * n) & 0x7FFF);
            }
            driven.ForEach(pin => pins.Pwm.Remove(pin));
            driven.Clear();
            for(var n = 0; n < 4 && counter != null; n++)
            {
                var pin = (int)this[0x560 + 4 * n]; // PSEL, negative if disconnected
                if(pin < 0) continue;
                pins.Pwm[pin] = counter with { High = high[n] };
                driven.Add(pin);
            }
            pins.Show(time);
        }

        private readonly NrfPins pins;
        private readonly List<int> driven = new();
        private readonly double[] high = new double[4];
        private Wave counter;
    }

    // RTC2, for its first 512 s. Renode's own cannot be read by the byte, as leddrv does. Of the
    // 32768 TICK events in a second, only every 32nd is raised: CircuitPython ignores the rest.
    public class NrfClock : Registers, IBytePeripheral
    {
        public NrfClock(IMachine machine) : base(machine)
        {
            machine.ObtainManagedThread(() => Raise(0x100, 1), 1024).Start();
        }

        public override long Size => 0x1000;
        public GPIO IRQ { get; } = new GPIO();
        public byte ReadByte(long offset) => (byte)(offset == 0x504 ? Count(Now()) : this[offset]);
        public void WriteByte(long offset, byte value) => WriteDoubleWord(offset, value);

        public override uint ReadDoubleWord(long offset) =>
            offset == 0x504 ? Count(RoughlyNow()) : this[offset];

        public override void WriteDoubleWord(long offset, uint value)
        {
            if(offset == 0x304) values[0x304] = this[0x304] | value; // INTENSET
            else if(offset == 0x308) values[0x304] = this[0x304] & ~value; // INTENCLR
            else values[offset] = value;
            if(offset != 0x540 || value <= Count(Now())) return; // CC[0]
            var wait = TimeInterval.FromMicroseconds((ulong)(value / 0.032768 - Now() / 1000) + 1);
            machine.ScheduleAction(wait, _ => { if(this[0x540] == value) Raise(0x140, 1 << 16); });
        }

        private static uint Count(double now) => (uint)(now * 32768e-9 + 0.01);

        private void Raise(long register, uint enableBit)
        {
            if((this[0x304] & enableBit) == 0) return;
            values[register] = 1;
            IRQ.Blink();
        }
    }

    // A UARTE that only sends. Renode's own forgets its pins, which CircuitPython reads back.
    public class NrfUart : Registers
    {
        public NrfUart(IMachine machine, Recorder recorder) : base(machine) { this.recorder = recorder; }
        public override long Size => 0x1000;
        public GPIO IRQ { get; } = new GPIO();

        public override void WriteDoubleWord(long offset, uint value)
        {
            values[offset] = value;
            if(offset != 8) return; // STARTTX
            Array.ForEach(machine.SystemBus.ReadBytes(this[0x544], (int)this[0x548]), recorder.Print);
            values[0x120] = 1; // EVENTS_ENDTX
            IRQ.Blink();
        }

        private readonly Recorder recorder;
    }

    // A USART that only sends.
    public class StmUart : Registers
    {
        public StmUart(IMachine machine, Recorder recorder) : base(machine) { this.recorder = recorder; }
        public override uint ReadDoubleWord(long offset) => offset == 0 ? 0xC0 : this[offset]; // SR: ready
        public GPIO IRQ { get; } = new GPIO();

        public override void WriteDoubleWord(long offset, uint value)
        {
            values[offset] = value;
            if(offset == 4) recorder.Print((byte)value); // DR
            IRQ.Set((this[0xC] & 0xC0) != 0); // TXEIE or TCIE
        }

        private readonly Recorder recorder;
    }

    // ST's SPI block with a GD25Q16C.
    public class StmFlash : Flash, IBytePeripheral
    {
        public StmFlash(IMachine machine) : base(machine) { }
        public byte ReadByte(long offset) => (byte)ReadDoubleWord(offset);
        public void WriteByte(long offset, byte value) => WriteDoubleWord(offset, value);
        public void Deselect() => count = 0;

        public override uint ReadDoubleWord(long offset) => offset == 8 ? 3 : this[offset]; // SR: ready

        public override void WriteDoubleWord(long offset, uint value) =>
            values[offset] = offset == 12 ? Exchange((byte)value) : value;

        private uint Exchange(byte sent)
        {
            var index = count++;
            if(index == 0) (command, address) = (sent, 0);
            else if(command == 0x9F) return 0x1540C8u >> 8 * (index - 1) & 0xFF; // the JEDEC ID
            else if(index <= 3) address = address << 8 | sent;
            else if(command == 0x03 || command == 0x0B && index > 4) return data[address++];
            else if(command == 0x02) data[address++] &= sent;
            if(command == 0x20 && index == 3) EraseSector(address);
            return 0;
        }

        private int count;
        private byte command;
        private uint address;
    }

    // ST's GPIO ports A to C. A pin that nothing drives counts as low, unless it is pulled up.
    public class StmPins : Registers
    {
        public StmPins(IMachine machine, Recorder recorder, StmFlash flash) : base(machine)
        {
            (this.recorder, this.flash) = (recorder, flash);
        }

        public override long Size => 0xC00;
        public readonly Dictionary<(int Timer, int Channel), Wave> Pwm = new();

        public override uint ReadDoubleWord(long offset)
        {
            if(offset % 0x400 != 0x10) return this[offset];
            var first = (int)offset / 0x400 * 16;
            return (uint)Enumerable.Range(0, 16).Sum(n => Level(first + n) << n); // IDR
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            if(offset % 0x400 != 0x18) values[offset] = value;
            else values[offset - 4] = this[offset - 4] & ~(value >> 16) | value & 0xFFFF; // BSRR
            if(Level(15) == 1) flash.Deselect();
            Show(Now());
        }

        public void Show(double time)
        {
            for(var pin = 0; pin < 48; pin++)
            {
                var alternate = Field(pin, 0, 2) == 2;
                var channel = channels.GetValueOrDefault((pin, Field(pin, 0x20, 4)));
                var wave = alternate ? Pwm.GetValueOrDefault(channel) : null;
                recorder.Show(pin, time, wave ?? Wave.Steady(Level(pin)));
            }
        }

        private uint Level(int pin) =>
            Field(pin, 0, 2) == 1 ? Field(pin, 0x14, 1) : Field(pin, 0xC, 2) & 1;

        private uint Field(int pin, int register, int width)
        {
            var bit = pin % 16 * width;
            return this[pin / 16 * 0x400 + register + bit / 32 * 4] >> bit % 32 & (1u << width) - 1;
        }

        // From a pin and its alternate function to a timer and its channel: PB6 to PB9, PC6, PC7.
        private readonly Dictionary<(int, uint), (int, int)> channels = new()
        {
            [(22, 2)] = (4, 0), [(23, 2)] = (4, 1), [(24, 2)] = (4, 2), [(25, 2)] = (4, 3),
            [(38, 2)] = (3, 0), [(39, 2)] = (3, 1),
        };
        private readonly Recorder recorder;
        private readonly StmFlash flash;
    }

    // A timer on the 84 MHz bus, in PWM mode 1. A compare value waits for the period's end.
    public class StmTimer : Registers
    {
        public StmTimer(IMachine machine, StmPins pins, int number) : base(machine)
        {
            (this.pins, this.number) = (pins, number);
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            var time = Now();
            var wasRunning = (this[0] & 1) == 1;
            values[offset] = value;
            var tick = (this[0x28] + 1) / 0.084;
            if(!wasRunning || offset == 0x14) // EGR restarts the period
                counter = new Wave(time, tick * (this[0x2C] + 1), 0);
            else if(offset >= 0x34 && offset <= 0x40) time = counter.NextPeriod(time);
            for(var n = 0; n < 4; n++)
            {
                var enabled = (this[0] & this[0x20] >> 4 * n & 1) == 1;
                var wave = counter with { High = tick * this[0x34 + 4 * n] };
                pins.Pwm[(number, n)] = enabled ? wave : null;
            }
            pins.Show(time);
        }

        private readonly StmPins pins;
        private readonly int number;
        private Wave counter;
    }

    // The calendar clock, for its first minute. CircuitPython takes all its time from the
    // subseconds, and sleeps until alarm A matches them.
    public class StmClock : Registers
    {
        public StmClock(IMachine machine) : base(machine)
        {
            machine.ObtainManagedThread(Tick, 1024).Start();
        }

        public GPIO Alarm { get; } = new GPIO();
        public GPIO Wakeup { get; } = new GPIO();

        public override uint ReadDoubleWord(long offset) => offset switch
        {
            0x00 => Count() / 32768 / 10 << 4 | Count() / 32768 % 10, // TR
            0x04 => 0x2101, // DR
            0x0C => 0x23 | this[0x0C] & 0x80 | (this[0x0C] & 0x80) >> 1 | ~this[8] >> 8 & 4 | flags, // ISR
            0x28 => 32767 - Count() % 32768, // SSR
            _ => this[offset],
        };

        public override void WriteDoubleWord(long offset, uint value)
        {
            values[offset] = value;
            if(offset == 0x0C) flags &= value;
        }

        private uint Count() => (uint)(RoughlyNow() * 32768e-9);

        private void Tick()
        {
            ticks++;
            if((this[8] & 0x4400) == 0x4400) Wakeup.Blink();
            if((this[8] & 0x1100) != 0x1100 || (this[0x44] & 0x7FFF) != 32767 - ticks % 1024 * 32) return;
            flags |= 0x100;
            Alarm.Blink();
        }

        private uint ticks, flags;
    }
}
