// What Renode's nRF52840 lacks, as far as the firmware uses it. The names are Nordic's.
// It is compiled as the continuation of Link.cs.

namespace Antmicro.Renode.Peripherals.Miscellaneous
{
    // Flash is plain memory here, so the controller is always ready, and only has to erase.
    public class NrfFlashController : Registers
    {
        public NrfFlashController(IMachine machine) : base(0x1000)
        {
            this.machine = machine;
        }

        public override uint ReadDoubleWord(long offset) => offset == Ready || offset == ReadyNext ? 1u : 0u;

        public override void WriteDoubleWord(long offset, uint value)
        {
            if(offset == ErasePage)
            {
                var page = new byte[4096];
                Array.Fill(page, (byte)0xFF);
                machine.SystemBus.WriteBytes(page, value);
            }
        }

        private const long Ready = 0x400, ReadyNext = 0x408, ErasePage = 0x508;
        private readonly IMachine machine;
    }

    // Reports when each channel's wave starts and stops, and nrf52840.py draws the edges.
    public class NrfPwm : Registers
    {
        public NrfPwm(IMachine machine, Link link) : base(0x1000)
        {
            this.machine = machine;
            this.link = link;
        }

        public override uint ReadDoubleWord(long offset)
        {
            if(offset == EventsStopped && link.CatchUp() >= stopsAt)
            {
                stopsAt = long.MaxValue;
                base.WriteDoubleWord(EventsStopped, 1);
            }
            return base.ReadDoubleWord(offset);
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            var before = this[offset];
            this[offset] = value;
            var now = link.CatchUp();
            if(offset == TasksSeqStart0 || offset == TasksSeqStart1)
            {
                // A running PWM takes its new values at the end of the period.
                Start(pins.Count > 0 ? EndOfPeriod(now) : now, offset == TasksSeqStart0 ? Seq0Pointer : Seq1Pointer);
            }
            else if(offset == TasksStop) // which takes effect at the end of the period
            {
                stopsAt = EndOfPeriod(now);
                Stop(stopsAt);
            }
            else if(offset == Enable && value == 0)
            {
                Stop(now);
            }
            else if(offset >= PselOut && value != before && pins.Remove(before))
            {
                link.Tell($"stop {before} {now}");
            }
        }

        private long EndOfPeriod(long now) => startedAt + (long)(Math.Ceiling((now - startedAt) / periodNs) * periodNs);

        private void Start(long time, long pointer)
        {
            var tickNs = 62.5 * (1 << (int)ReadDoubleWord(Prescaler));
            startedAt = time;
            periodNs = tickNs * ReadDoubleWord(CounterTop);
            for(uint channel = 0; channel < 4; channel++)
            {
                var pin = ReadDoubleWord(PselOut + 4 * channel);
                if(pin < 64) // or else it is not connected
                {
                    // The top bit is the level with which a period begins.
                    var compare = machine.SystemBus.ReadWord(ReadDoubleWord(pointer) + 2 * channel);
                    var firstNs = tickNs * (compare & 0x7FFF);
                    link.Tell(FormattableString.Invariant($"start {pin} {time} {periodNs} {firstNs} {compare >> 15}"));
                    pins.Add(pin);
                }
            }
        }

        private void Stop(long time)
        {
            foreach(var pin in pins)
            {
                link.Tell($"stop {pin} {time}");
            }
            pins.Clear();
        }

        private const long TasksStop = 0x004, TasksSeqStart0 = 0x008, TasksSeqStart1 = 0x00C;
        private const long EventsStopped = 0x104, Enable = 0x500, CounterTop = 0x508, Prescaler = 0x50C;
        private const long Seq0Pointer = 0x520, Seq1Pointer = 0x540, PselOut = 0x560;

        private readonly IMachine machine;
        private readonly Link link;
        private readonly HashSet<uint> pins = new HashSet<uint>();
        private long startedAt, stopsAt = long.MaxValue;
        private double periodNs = 1;
    }

    public static class NrfCorrections
    {
        // With a cable plugged in, the firmware would wait for a USB controller.
        public static void UnplugUsb(this Link link, IDoubleWordPeripheral power)
        {
            const long UsbRegStatus = 0x438;
            var bus = link.GetMachine().SystemBus;
            bus.SetHookAfterPeripheralRead<uint>(power, (value, offset) => offset == UsbRegStatus ? 0 : value);
        }

        // MicroPython's ticks_us() reads this counter, and must not see it jump.
        public static void KeepUpToDate(this Link link, IDoubleWordPeripheral rtc)
        {
            const long Counter = 0x504;
            link.GetMachine().SystemBus.SetHookAfterPeripheralRead<uint>(rtc, (value, offset) =>
            {
                if(offset != Counter)
                {
                    return value;
                }
                link.CatchUp();
                return rtc.ReadDoubleWord(Counter);
            });
        }
    }
}
